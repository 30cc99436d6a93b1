"""The only errors that lnloss raises on purpose."""

from dataclasses import dataclass


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy, in words that suit the window and the command line.

    `setting` names the setting that would mend it, as its command-line option without dashes (`limit-is`). The
    command line appends the option, and the window points at the control.
    """

    def __init__(self, message: str, setting: str | None = None) -> None:
        super().__init__(message)
        self.setting = setting


@dataclass(frozen=True)
class Answer:
    value: str
    label: str


class Question(InputError):
    """The input can be read in several ways, and a guess could be silently wrong."""

    def __init__(self, message: str, setting: str, answers: tuple[Answer, ...]) -> None:
        super().__init__(message, setting)
        self.answers = answers

    def __reduce__(self) -> tuple[type["Question"], tuple[str, str | None, tuple[Answer, ...]]]:
        return Question, (str(self), self.setting, self.answers)


class Cancelled(Exception):
    """The user pressed Stop, or a newer request replaced this one."""
