"""Warnings and problems, shown in place rather than in a dialog."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QSizePolicy, QWidget

from lnloss_gui import theme
from lnloss_gui.widgets.basics import Action, Label, button, clear, column, row

_SHOWN_AT_FIRST = 3
_GRAVEST_FIRST = ("problem", "warning", "info")


@dataclass(frozen=True)
class Message:
    text: str
    tone: Literal["problem", "warning", "info"] = "warning"
    remedies: Sequence[Action] = ()


class NoticeBar(QWidget):
    """A stack of messages, gravest first, hidden while empty. A long stack folds, so that results keep their room."""

    def __init__(self) -> None:
        super().__init__()
        self.messages: tuple[Message, ...] = ()
        self._unfolded = False
        self._rows = column(self, spacing=4)
        self.setAccessibleName("Messages")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Minimum)
        self.hide()

    def show_messages(self, messages: Sequence[Message]) -> None:
        self.messages = tuple(sorted(messages, key=lambda message: _GRAVEST_FIRST.index(message.tone)))
        clear(self._rows)
        spare = len(self.messages) - _SHOWN_AT_FIRST
        for message in self.messages[: None if self._unfolded or spare < 2 else _SHOWN_AT_FIRST]:
            self._rows.addWidget(_notice(message))
        if spare >= 2:
            self._fold = button("Show fewer" if self._unfolded else f"Show {spare} more", self._toggle, "link")
            self._rows.addWidget(self._fold, alignment=Qt.AlignmentFlag.AlignLeft)
        self.setVisible(bool(messages))

    def _toggle(self) -> None:
        self._unfolded = not self._unfolded
        self.show_messages(self.messages)
        self._fold.setFocus()


def _notice(message: Message) -> QFrame:
    frame = QFrame()
    theme.set_role(frame, f"{message.tone}-notice")
    frame.setAccessibleName(f"{message.tone.capitalize()}: {message.text}")
    glyph = QLabel()
    glyph.setPixmap(theme.icon(message.tone).pixmap(16))
    remedies = [button(*remedy) for remedy in message.remedies]
    # One remedy sits beside the sentence. Several would squeeze it, so they go beneath.
    line = row(glyph, Label(message.text), *(remedies if len(remedies) == 1 else ()), spacing=10)
    line.setStretch(1, 1)
    layout = column(frame, spacing=6)
    layout.setContentsMargins(10, 7, 8, 7)
    layout.addLayout(line)
    if len(remedies) > 1:
        beneath = row(*remedies, None)
        beneath.setContentsMargins(26, 0, 0, 0)
        layout.addLayout(beneath)
    return frame
