"""A plain question with a few answers."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QButtonGroup, QRadioButton, QWidget

from lnloss_gui.widgets.basics import Label, column, literal


@dataclass(frozen=True)
class Option:
    value: object  # anything but None, which means unanswered
    label: str  # short, as it does not wrap
    hint: str = ""


class Choice(QWidget):
    """Radio buttons under a question. It starts unanswered, and tabbing into it does not answer it."""

    chosen = Signal(object)  # the new value, only when the user changes it

    def __init__(self, question: str, options: Sequence[Option]) -> None:
        super().__init__()
        self.setAccessibleName(question)
        self._options = tuple(options)
        self._value: object = None
        self._group = QButtonGroup(self)
        layout = column(self, spacing=2)
        self.question = Label(style="strong")
        layout.addWidget(self.question)
        self.question.say(question)
        for place, option in enumerate(options):
            radio = QRadioButton(literal(option.label))
            radio.setAccessibleDescription(f"{question} {option.hint}".strip())
            self._group.addButton(radio, place)
            layout.addSpacing(4)
            layout.addWidget(radio)
            if option.hint:
                layout.addWidget(_Hint(option.hint, radio))
        self.setFocusProxy(self._group.button(0))
        self._group.idToggled.connect(self._toggled)  # the arrow keys choose without a click

    def value(self) -> object:
        """The chosen option's value, or None while unanswered."""
        return self._value

    def set_value(self, value: object) -> None:
        """Choose without signalling. None, or a value that no option has, leaves the question unanswered."""
        self._value = next((option.value for option in self._options if option.value == value), None)
        self._group.setExclusive(False)  # an exclusive group refuses to have nothing checked
        for option, radio in zip(self._options, self._group.buttons(), strict=True):
            radio.setChecked(option.value == value)
            radio.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._group.setExclusive(True)

    def button(self, value: object) -> QRadioButton:
        """The radio button of a value, to click or to disable."""
        radios = self.findChildren(QRadioButton)
        return radios[[option.value for option in self._options].index(value)]

    def _toggled(self, place: int, checked: bool) -> None:
        if checked and self._options[place].value != self._value:
            self._value = self._options[place].value
            self.chosen.emit(self._value)


class _Hint(Label):
    """Clicking the explanation is clicking the answer."""

    def __init__(self, text: str, radio: QRadioButton) -> None:
        super().__init__(text, "muted")
        self._radio = radio
        self.setContentsMargins(24, 0, 0, 0)
        self.setIndent(0)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._radio.setFocus()
            self._radio.click()
