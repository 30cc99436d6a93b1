"""Labels, buttons, boxes and panels that keep users' text as text and keep the layout still."""

import html
from collections.abc import Callable, Iterable
from typing import Literal

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QDoubleSpinBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QListView,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from lnloss_gui.theme import set_role

Style = Literal["title", "heading", "strong", "lead", "body", "muted", "problem", "callout"]
Action = tuple[str, Callable[[], object]]  # a button's label, and what it does


def literal(text: str) -> str:
    """Text for a button, menu item or tab, where & would mark a shortcut."""
    return text.replace("&", "&&")


def tip(text: str) -> str:
    """Text for setToolTip, which wraps it and reads none of it as markup."""
    return f"<p style='white-space:pre-wrap'>{html.escape(text)}</p>" if text else ""


class Label(QLabel):
    """Plain text that wraps. A long word is cut off rather than allowed to widen the window."""

    def __init__(self, text: str = "", style: Style = "body") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setText(text)
        set_role(self, style)

    def say(self, text: str) -> None:
        """Set the text, and take up no room while it is empty. The label must already be in a layout."""
        self.setText(text)
        self.setVisible(bool(text))

    def minimumSizeHint(self) -> QSize:
        return super().minimumSizeHint().boundedTo(QSize(60, 10_000))


def button(text: str, clicked: Callable[[], object], role: Literal["", "primary", "link"] = "") -> QPushButton:
    """A push button whose callback takes no arguments."""
    made = QPushButton(literal(text))
    made.setAutoDefault(True)  # Enter presses it while it has the focus
    made.clicked.connect(lambda: clicked())
    set_role(made, role)
    return made


def column(parent: QWidget | None = None, *, margin: int = 0, spacing: int = 8) -> QVBoxLayout:
    """A vertical layout, installed on `parent` if there is one."""
    layout = QVBoxLayout(parent) if parent else QVBoxLayout()
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    return layout


def row(*widgets: QWidget | None, spacing: int = 8) -> QHBoxLayout:
    """Widgets side by side. None is a gap that stretches."""
    layout = QHBoxLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(spacing)
    for widget in widgets:
        if widget is None:
            layout.addStretch()
        else:
            layout.addWidget(widget)
    return layout


def clear(layout: QLayout) -> None:
    """Remove and delete every widget in a layout. It is safe from within a click on one of them."""
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


def _place(layout: QBoxLayout, part: QWidget | QLayout, index: int = -1) -> None:
    if isinstance(part, QLayout):
        layout.insertLayout(index, part)
    else:
        layout.insertWidget(index, part)


class Section(QFrame):
    """A card with an optional title. `body` is its vertical layout."""

    def __init__(self, title: str = "") -> None:
        super().__init__()
        set_role(self, "card")
        self.setAccessibleName(title)
        self.body = column(self, margin=12)
        if title:
            self.body.addWidget(Label(title, "heading"))

    def add(self, *parts: QWidget | QLayout) -> None:
        for part in parts:
            _place(self.body, part)

    def add_field(self, name: str, control: QWidget, hint: str = "") -> QWidget:
        """Add a control under its name, which screen readers announce. Hide the widget returned to hide them both."""
        field = QWidget()
        layout = column(field, spacing=3)
        layout.addWidget(Label(name))
        layout.addWidget(control)
        if hint:
            layout.addWidget(Label(hint, "muted"))
        for widget in (control, control.focusProxy() or control):
            widget.setAccessibleName(name)
        self.body.addWidget(field)
        return field


class ScrollColumn(QScrollArea):
    """A column that scrolls up and down, with its contents kept to the top."""

    def __init__(self, *, margin: int = 0, spacing: int = 10) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        page = QWidget()
        set_role(page, "page")
        page.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.body = column(page, margin=margin, spacing=spacing)
        self.body.addStretch(1)
        self.setWidget(page)

    def add(self, *parts: QWidget | QLayout) -> None:
        for part in parts:
            _place(self.body, part, self.body.count() - 1)


def scrolling(content: QWidget) -> ScrollColumn:
    """A page that `content` fills, and which scrolls only when it cannot shrink further."""
    page = ScrollColumn()
    page.body.insertWidget(0, content, 1000)
    return page


def on_screen(window: QWidget, width: int, height: int) -> QSize:
    """A size for a window, cut down if need be to leave room for its frame on a small or magnified screen."""
    return QSize(width, height).boundedTo(window.screen().availableSize() * 0.94)


class OptionsPanel(ScrollColumn):
    """A tab's left column, of fixed width. `add` Sections to it."""

    def __init__(self, width: int = 320) -> None:
        super().__init__()
        self.setFixedWidth(width)
        self.setAccessibleName("Options")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)


class ComboBox(QComboBox):
    """Ignores the wheel unless focused, and is never widened by its items. `activated` signals the user's choices."""

    def __init__(self, items: Iterable[tuple[str, object]] = ()) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setMaxVisibleItems(16)
        self.setView(QListView())
        self._values: list[object] = []  # kept here, as Qt would turn a tuple into a list and an enum into a string
        self.set_items(items)

    def set_items(self, items: Iterable[tuple[str, object]]) -> None:
        """Replace the (label, value) pairs, keeping the chosen value if it is still among them."""
        pairs, chosen = list(items), self.value()
        self.clear()
        self._values = [value for _, value in pairs]
        self.addItems([label for label, _ in pairs])
        if chosen in self._values:
            self.set_value(chosen)

    def value(self) -> object:
        return self._values[self.currentIndex()] if 0 <= self.currentIndex() < len(self._values) else None

    def set_value(self, value: object) -> None:
        """Choose the item with this value, or none if there is no such item."""
        self.setCurrentIndex(self._values.index(value) if value in self._values else -1)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 24, 600))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if _wanted(self, event):
            super().wheelEvent(event)


class SpinBox(QSpinBox):
    """Whole numbers. Ignores the wheel unless focused, and signals a typed value only once it is complete."""

    def __init__(self, low: int = 0, high: int = 1_000_000) -> None:
        super().__init__(minimum=low, maximum=high)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setKeyboardTracking(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if _wanted(self, event):
            super().wheelEvent(event)


class DoubleSpinBox(QDoubleSpinBox):
    """A SpinBox with decimals."""

    def __init__(self, low: float, high: float, decimals: int = 2, step: float = 0.1) -> None:
        super().__init__(decimals=decimals, singleStep=step)
        self.setRange(low, high)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setKeyboardTracking(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if _wanted(self, event):
            super().wheelEvent(event)


def _wanted(control: QWidget, event: QWheelEvent) -> bool:
    """Scrolling a panel must not change the settings that pass under the pointer."""
    event.setAccepted(control.hasFocus())
    return control.hasFocus()
