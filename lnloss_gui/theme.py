"""The look of the window, light or dark.

Style a widget by its `role` property (see `set_role`), never by a style sheet of its own. A widget that paints itself
reads `colours()` as it paints; a change of theme sends it a StyleChange event.
"""

from dataclasses import asdict, dataclass
from importlib.resources import files
from string import Template
from typing import ClassVar, Literal

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QColor, QFont, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QWidget

ThemeName = Literal["system", "light", "dark"]
THEMES: tuple[ThemeName, ...] = ("system", "light", "dark")


@dataclass(frozen=True)
class Colours:
    dark: bool
    window: str
    surface: str  # cards, tables, charts and inputs
    subtle: str  # table headers and hovering
    line: str  # dividers and grid lines
    border: str  # the outline of a control
    text: str
    muted: str
    disabled: str
    accent: str  # behind white text
    accent_hover: str
    link: str  # the accent as text or a focus ring
    selection: str
    problem: str
    problem_fill: str
    warning_fill: str
    info_fill: str


LIGHT = Colours(
    dark=False, window="#F3F5F8", surface="#FFFFFF", subtle="#EDF1F5", line="#DFE4EA", border="#B4BDC9",
    text="#1C2530", muted="#5A6675", disabled="#9AA4B1", accent="#1667A8", accent_hover="#11558C", link="#1667A8",
    selection="#DCEBF8", problem="#B3261E", problem_fill="#FCE9E7", warning_fill="#FDF3D9", info_fill="#E4F0FA",
)  # fmt: skip
DARK = Colours(
    dark=True, window="#171B21", surface="#20262E", subtle="#2A313B", line="#333C48", border="#536071",
    text="#E5E9EF", muted="#A0ABB9", disabled="#687382", accent="#2673B5", accent_hover="#3184CA", link="#74B9F0",
    selection="#25425E", problem="#FF8A80", problem_fill="#45262A", warning_fill="#3E351C", info_fill="#1F3448",
)  # fmt: skip

_ICONS = files("lnloss_resources") / "icons"


def colours() -> Colours:
    """The colours now in force."""
    return _Keeper.applied or LIGHT


def icon(name: str = "lnloss") -> QIcon:
    """The application's icon, or a glyph: more, up, down, info, warning or problem."""
    return QIcon(str(_ICONS / f"{name}.svg"))


def scaled(font: QFont, factor: float = 1.0, *, bold: bool = False) -> QFont:
    """A larger, smaller or heavier copy of a font."""
    copy = QFont(font)
    copy.setPointSizeF(font.pointSizeF() * factor)
    if bold:
        copy.setWeight(QFont.Weight.DemiBold)
    return copy


def set_role(widget: QWidget, role: str) -> None:
    """Restyle a widget: a button as "primary" or "link", a frame as "card", a line edit as "invalid"; "" resets."""
    if widget.property("role") != role:
        widget.setProperty("role", role)
        if widget.testAttribute(Qt.WidgetAttribute.WA_WState_Polished):
            widget.style().unpolish(widget)
            widget.style().polish(widget)
            QApplication.sendEvent(widget, QEvent(QEvent.Type.StyleChange))  # or it keeps the old padding


def apply_theme(app: QApplication, name: ThemeName) -> None:
    """Set the look and the icon. Call it before making widgets, and again whenever the user chooses another theme."""
    keeper = app.findChild(_Keeper) or _Keeper(app)
    keeper.name = name
    schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
    app.styleHints().setColorScheme(schemes.get(name, Qt.ColorScheme.Unknown))  # title bars follow this
    keeper.refresh()


class _Keeper(QObject):
    """Remembers the choice, and follows the system when that is the choice."""

    applied: ClassVar[Colours | None] = None  # kept here, as every painted cell asks for it

    def __init__(self, app: QApplication) -> None:
        super().__init__(app)
        self.name: ThemeName = "system"
        self._app = app
        _Keeper.applied = None
        app.setStyle("Fusion")
        app.setWindowIcon(icon())
        app.styleHints().colorSchemeChanged.connect(self.refresh)

    def refresh(self) -> None:
        system_is_dark = self._app.styleHints().colorScheme() == Qt.ColorScheme.Dark
        wanted = DARK if self.name == "dark" or (self.name == "system" and system_is_dark) else LIGHT
        if wanted is _Keeper.applied:
            return
        self._app.setStyleSheet("")  # Qt takes four times as long to go straight from one sheet to another
        _Keeper.applied = wanted
        self._app.setPalette(_palette(wanted))
        size = self._app.font().pointSizeF()
        sheet = Template((files("lnloss_resources") / "theme.qss").read_text(encoding="utf-8"))
        sizes = {"title": f"{size * 1.6:.1f}pt", "heading": f"{size * 1.25:.1f}pt", "lead": f"{size * 1.1:.1f}pt"}
        self._app.setStyleSheet(sheet.substitute(asdict(wanted), icons=str(_ICONS).replace("\\", "/"), **sizes))


def _palette(theme: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.surface), QColor(theme.window))
    lettering = (role.WindowText, role.Text, role.ButtonText)
    for colour, roles in (
        (theme.surface, (role.Base, role.ToolTipBase)),
        (theme.subtle, (role.AlternateBase,)),
        (theme.text, (*lettering, role.ToolTipText)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.accent, (role.Highlight, role.Accent)),
        ("#FFFFFF", (role.HighlightedText,)),
        (theme.link, (role.Link, role.LinkVisited)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in lettering:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.disabled))
    return palette
