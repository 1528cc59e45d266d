"""The light and dark palettes, and the icon set. The icons' tones suit both palettes."""

from functools import cache
from pathlib import Path
from typing import Any, Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPainter, QPalette
from PySide6.QtWidgets import QApplication, QToolTip

Theme = Literal["light", "dark", "system"]

_Role = QPalette.ColorRole

# Each role's colour in the light and in the dark theme.
_COLOURS = {
    _Role.Window: ("#f2f3f5", "#2a2d32"),
    _Role.WindowText: ("#1c2026", "#e4e7eb"),
    _Role.Base: ("#ffffff", "#1d1f23"),
    _Role.AlternateBase: ("#f6f8fa", "#23262b"),
    _Role.Text: ("#1c2026", "#e4e7eb"),
    _Role.PlaceholderText: ("#69727e", "#929ba7"),
    _Role.Button: ("#f2f3f5", "#34383e"),
    _Role.ButtonText: ("#1c2026", "#e4e7eb"),
    _Role.BrightText: ("#ffffff", "#ffffff"),
    _Role.Highlight: ("#1f6fc2", "#2c6cb0"),
    _Role.HighlightedText: ("#ffffff", "#ffffff"),
    _Role.Accent: ("#1f6fc2", "#4d9be6"),
    _Role.Link: ("#1761ae", "#6fb3f2"),
    _Role.LinkVisited: ("#1761ae", "#6fb3f2"),
    _Role.ToolTipBase: ("#ffffff", "#3a3f46"),
    _Role.ToolTipText: ("#1c2026", "#e4e7eb"),
    _Role.Light: ("#ffffff", "#4a4f57"),
    _Role.Midlight: ("#e6e8ec", "#3e434a"),
    _Role.Mid: ("#c3c8cf", "#4d535c"),
    _Role.Dark: ("#9aa1ab", "#17191c"),
    _Role.Shadow: ("#6d747e", "#0d0e10"),
}
_DISABLED_TEXT = ("#9aa1ab", "#737b86")
_DISABLED_ICON = QColor(128, 134, 142, 95)
_BUTTON_SIZES = (16, 20)


@cache
def icon(name: str) -> QIcon:
    """The icon in resources/icons/`name`.svg."""
    drawing = QIcon(str(resource(f"icons/{name}.svg")))
    # Qt's own disabled look is brighter than the enabled one in the dark theme.
    for size in _BUTTON_SIZES:
        faded = drawing.pixmap(size)
        with QPainter(faded) as painter:
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceIn)
            painter.fillRect(faded.rect(), _DISABLED_ICON)
        drawing.addPixmap(faded, QIcon.Mode.Disabled)
    return drawing


def resource(name: str) -> Path:
    """A file of the resources, which lie inside this package once installed, else beside it."""
    package = Path(__file__).parent
    installed = package / "resources"
    return (installed if installed.is_dir() else package.parent / "resources") / name


def apply_theme(theme: Theme) -> None:
    """Give the whole application that theme. `system` is the desktop's choice at this moment."""
    hints = QGuiApplication.styleHints()
    schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
    hints.setColorScheme(schemes.get(theme, Qt.ColorScheme.Unknown))
    dark = theme == "dark" or (theme == "system" and hints.colorScheme() == Qt.ColorScheme.Dark)
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("fusion")
    palette = QPalette()
    for role, colours in _COLOURS.items():
        palette.setColor(role, QColor(colours[dark]))
    for role in (_Role.Text, _Role.WindowText, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(_DISABLED_TEXT[dark]))
    QApplication.setPalette(palette)
    # The stubs ask for bytes, but Qt takes the name of a class as text.
    kinds: tuple[Any, ...] = ("QCheckBox", "QRadioButton")
    for kind in kinds:
        QApplication.setPalette(with_visible_boxes(palette), kind)
    QToolTip.setPalette(palette)


def with_visible_boxes(palette: QPalette) -> QPalette:
    """The style outlines a check box in a darker window colour, which is lost in the dark."""
    changed = QPalette(palette)
    if is_dark(palette):
        changed.setColor(_Role.Window, QColor("#9aa3af"))
    return changed


def is_dark(palette: QPalette) -> bool:
    return palette.color(_Role.Base).lightness() < 128


def error_colour(palette: QPalette) -> QColor:
    """For text that says what is wrong."""
    return QColor("#ff8f87" if is_dark(palette) else "#b8261f")
