"""A box for a list of sample sizes."""

import re

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit

from lnloss_gui.theme import set_role


def parse_sizes(text: str) -> tuple[int, ...] | None:
    """None if the text is no list of whole numbers, or if it could be two lists, as 100,250 could."""
    words = re.split(r"[,;]?\s+|;", text.lower().strip(" ,;"))
    if not all(re.fullmatch(r"[1-9][0-9]{0,11}k?", word) for word in words):
        return None
    return tuple(sorted({int(word.replace("k", "000")) for word in words}))


class SizesField(QLineEdit):
    edited = Signal()  # on Enter or on leaving, and at the first key, from which on the old list no longer holds

    def __init__(self) -> None:
        super().__init__(maxLength=200)
        self._value: tuple[int, ...] | None = None
        self.typing = False
        self.textEdited.connect(self._typed)
        self.editingFinished.connect(self.commit)

    @property
    def valid(self) -> bool:
        return self._value is not None

    def value(self) -> tuple[int, ...] | None:
        return self._value

    def set_value(self, sizes: tuple[int, ...]) -> None:
        self._value, self.typing = sizes, False
        self.setText(", ".join(map(str, sizes)))
        set_role(self, "")

    def commit(self) -> None:
        if not self.typing:
            return
        self._value, self.typing = parse_sizes(self.text()), False
        if self._value is None:
            set_role(self, "invalid")
        else:
            self.set_value(self._value)
        self.edited.emit()

    def _typed(self) -> None:
        if not self.typing:
            self.typing = True
            self.edited.emit()
