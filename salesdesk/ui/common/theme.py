"""Colours, light and dark. Read `colours()` when painting; never keep the result."""

from dataclasses import asdict, dataclass
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from salesdesk.model.scenario import Scenario
from salesdesk.support.folders import RESOURCES
from salesdesk.ui.common.class_colours import colour_numbers


@dataclass(frozen=True)
class Colours:
    window: str
    card: str
    line: str
    shade: str
    text: str
    muted: str
    accent: str
    on_accent: str
    accent_wash: str
    risk: str
    """For risk and errors alone, and never without a word or a sign."""
    risk_wash: str
    series: tuple[str, ...]
    """For classes and for plotted series. Safe for colour-blind eyes, and without red."""


LIGHT = Colours(
    window="#f2f4f7",
    card="#ffffff",
    line="#d6dbe3",
    shade="#eceff3",
    text="#1b2330",
    muted="#5d6879",
    accent="#1f5fbf",
    on_accent="#ffffff",
    accent_wash="#e4edfb",
    risk="#c0272d",
    risk_wash="#fcebeb",
    series=("#d98e00", "#3d9bd6", "#009e73", "#c271a0", "#7466c9", "#8c7a3b", "#5f7d8c"),
)
DARK = Colours(
    window="#15191f",
    card="#1f252e",
    line="#38414e",
    shade="#181d24",
    text="#e7ebf1",
    muted="#9ca8b8",
    accent="#74a9f7",
    on_accent="#0e1622",
    accent_wash="#233650",
    risk="#ff8a86",
    risk_wash="#43262a",
    series=("#e9ab34", "#56b4e9", "#35bd97", "#d991ba", "#a196ee", "#c2ad66", "#8fb0c0"),
)

_current, _sheet = LIGHT, ""


def colours() -> Colours:
    return _current


def series_colour(index: int, scheme: Colours | None = None) -> str:
    series = (scheme or _current).series
    return series[index % len(series)]


def class_colour(scenario: Scenario, name: str, scheme: Colours | None = None) -> str:
    """Grey for a class that the shop no longer has."""
    names = [customer_class.name for customer_class in scenario.classes]
    if name not in names:
        return (scheme or _current).muted
    return series_colour(colour_numbers(scenario.classes)[names.index(name)], scheme)


def faded(colour: str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def scaled_font(factor: float, *, bold: bool = False) -> QFont:
    font = QApplication.font()
    font.setPointSizeF(font.pointSizeF() * factor)
    font.setBold(bold)
    return font


def apply_theme(choice: str = "system") -> None:
    """`choice` is "light", "dark" or "system". Widgets then get a PaletteChange event."""
    global _current, _sheet
    system_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    _current = DARK if choice == "dark" or (choice == "system" and system_dark) else LIGHT
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    points = app.font().pointSizeF()
    sizes = {"small": 0.92, "heading": 1.12, "title": 1.5, "hero": 2.0}
    fields = asdict(_current) | {name: f"{points * by:.1f}pt" for name, by in sizes.items()}
    fields["icons"] = (RESOURCES / "icons").as_posix()
    _sheet = Template((RESOURCES / "window.qss").read_text(encoding="utf-8")).substitute(fields)
    app.setPalette(_palette(_current))
    for window in app.topLevelWidgets():
        if window.styleSheet():
            style_window(window)


def style_window(window: QWidget) -> None:
    """For a window without a parent. Its children and dialogs inherit the look.

    A sheet on the application would restyle a widget at each new parent while a page is built.
    """
    window.setStyleSheet(_sheet)


def _palette(scheme: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(scheme.card), QColor(scheme.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for colour, roles in (
        (scheme.text, texts),
        (scheme.card, (role.Base, role.ToolTipBase)),
        (scheme.shade, (role.AlternateBase,)),
        (scheme.muted, (role.PlaceholderText,)),
        (scheme.accent, (role.Highlight, role.Link, role.Accent)),
        (scheme.on_accent, (role.HighlightedText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded(scheme.muted, 0.7))
    return palette
