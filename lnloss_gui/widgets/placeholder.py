"""What stands where results would be."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QWidget

from lnloss_gui.widgets.basics import Action, Label, button, clear, column, row


class Placeholder(QWidget):
    """A centred title, sentence and buttons, for a tab that lacks its input, is working, or was stopped."""

    def __init__(self, title: str = "", text: str = "", actions: Sequence[Action] = ()) -> None:
        super().__init__()
        self.title, self.text = Label(style="title"), _Sentence(style="muted")
        self._buttons = row()
        layout = column(self, margin=24, spacing=10)
        layout.addStretch(2)
        for label in (self.title, self.text):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout.addWidget(self.title)
        layout.addLayout(row(None, self.text, None))
        layout.addSpacing(6)
        layout.addLayout(self._buttons)
        layout.addStretch(3)
        self.show_message(title, text, actions)

    def show_message(self, title: str, text: str = "", actions: Sequence[Action] = ()) -> None:
        """The first action is the primary button."""
        self.title.setText(title)
        self.text.setText(text)
        self.setAccessibleName(title)
        clear(self._buttons)
        self._buttons.addStretch()
        for place, (label, callback) in enumerate(actions):
            self._buttons.addWidget(button(label, callback, "" if place else "primary"))
        self._buttons.addStretch()


class _Sentence(Label):
    def sizeHint(self) -> QSize:
        width = 75 * self.fontMetrics().averageCharWidth()  # a comfortable line
        return QSize(width, self.heightForWidth(width))
