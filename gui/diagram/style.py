"""The diagram's colours and fonts, and the pen of each kind of train."""

from attrs import frozen
from PySide6.QtCore import QCoreApplication, Qt
from PySide6.QtGui import QColor, QFont, QFontInfo, QFontMetricsF, QPainterPath, QPalette, QPen

from meetpass.line.model import Line
from meetpass.line.parts import Train

from ..theme import is_dark

Dashes = tuple[float, ...]

CONFLICT_RED = "#d92d20"
PLAN_DASHES: Dashes = (3, 3)
RIVAL_DASHES: Dashes = (5, 2)
RIVAL_WIDTH = 1.8

# No red and no amber: those are for conflicts and for waiting.
HUES = ("#0072b2", "#009e73", "#a6611a", "#8e5bc2", "#c2498f", "#00939e", "#6b8e23", "#667085")
# Widths and dashes in pixels, from the most important kind of train to the least.
_STROKES: tuple[tuple[float, Dashes], ...] = (
    (2.4, ()),
    (1.4, ()),
    (1.5, (9, 3)),
    (1.5, (11, 3, 2, 3)),
    (2.4, (14, 4)),
    (1.8, (2, 2.5)),
    (1.5, (11, 3, 2, 3, 2, 3)),
    (2.4, (5, 3)),
)


@frozen
class TrainStyle:
    name: str
    colour: str
    width: float
    dashes: Dashes


def style_key(train: Train) -> str | int:
    return train.train_class or min(train.priority, len(_STROKES))


def train_styles(line: Line) -> dict[str | int, TrainStyle]:
    """The style for each `style_key`: the classes by priority, then the bare priorities."""
    styles: dict[str | int, TrainStyle] = {}
    for rank, kind in enumerate(sorted(line.classes, key=lambda kind: kind.priority)):
        turn = rank % len(_STROKES)
        styles[kind.name] = TrainStyle(kind.name, kind.colour or HUES[turn], *_STROKES[turn])
    for priority in range(1, len(_STROKES) + 1):
        name = QCoreApplication.translate("Diagram", "Priority {0}").format(priority)
        turn = (len(line.classes) + priority - 1) % len(_STROKES)
        more = "+" if priority == len(_STROKES) else ""
        styles[priority] = TrainStyle(name + more, HUES[turn], *_STROKES[turn])
    return styles


def train_colour(line: Line, train: Train, palette: QPalette) -> QColor:
    """The colour in which the diagram draws that train."""
    return legible(train_styles(line)[style_key(train)].colour, is_dark(palette))


def legible(name: str, dark: bool) -> QColor:
    """The colour, made lighter or darker until it can be read on the background."""
    colour = QColor(name)
    towards = QColor("white" if dark else "black")
    for _ in range(40):
        light = 0.3 * colour.redF() + 0.59 * colour.greenF() + 0.11 * colour.blueF()
        if light >= 0.56 if dark else light <= 0.52:
            break
        colour = mixed(colour.lighter(108) if dark else colour, towards, 0.04)
    return colour


def mixed(base: QColor, other: QColor, share: float) -> QColor:
    return QColor.fromRgbF(
        base.redF() + (other.redF() - base.redF()) * share,
        base.greenF() + (other.greenF() - base.greenF()) * share,
        base.blueF() + (other.blueF() - base.blueF()) * share,
    )


def faded(colour: QColor, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def pen(colour: QColor, width: float = 1, dashes: Dashes = ()) -> QPen:
    """A pen with flat ends, its dashes measured in pixels."""
    result = QPen(colour, width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap)
    result.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    if dashes:
        result.setDashPattern([length / width for length in dashes])
    return result


class Face:
    """A font sized in pixels, so that it measures the same on every device."""

    def __init__(self, base: QFont, pixels: float, bold: bool = False) -> None:
        self.font = QFont(base)
        self.font.setPixelSize(round(pixels))
        self.font.setBold(bold)
        self.font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
        self._metrics = QFontMetricsF(self.font)
        self._widths: dict[str, float] = {}
        self._outlines: dict[str, QPainterPath] = {}
        self.height = self._metrics.height()
        self.cap = self._metrics.capHeight()

    def width(self, text: str) -> float:
        if text not in self._widths:
            self._widths[text] = self._metrics.horizontalAdvance(text)
        return self._widths[text]

    def outline(self, text: str) -> QPainterPath:
        if text not in self._outlines:
            path = self._outlines[text] = QPainterPath()
            path.setFillRule(Qt.FillRule.WindingFill)
            path.addText(0, 0, self.font, text)
        return self._outlines[text]

    def elided(self, text: str, room: float) -> str:
        if self.width(text) <= room + 0.5:
            return text
        return self._metrics.elidedText(text, Qt.TextElideMode.ElideRight, room)


class Look:
    """Colours from a palette and faces from a font. Each thread needs its own."""

    def __init__(self, palette: QPalette, font: QFont, *, paper: bool = False) -> None:
        self.paper = paper
        """Whether this is for a file or a printer, where quality counts and speed does not."""
        self.dark = is_dark(palette)
        self.ground = palette.color(QPalette.ColorGroup.Active, QPalette.ColorRole.Base)
        self.ink = palette.color(QPalette.ColorGroup.Active, QPalette.ColorRole.Text)
        self.quiet = self.tone(0.66)
        self.accent = QColor("#6fb3f2" if self.dark else "#1f6fc2")
        self.conflict = QColor("#ff5c52" if self.dark else CONFLICT_RED)
        self.waiting = QColor("#ffe27a" if self.dark else "#ffc233")
        self.restriction = QColor("#e09a4a" if self.dark else "#c96a00")
        self.mark = QColor("#d9a0ff" if self.dark else "#8a2bc9")
        size = 11 if paper else max(11, QFontInfo(font).pixelSize())
        self.text = Face(font, size)
        self.strong = Face(font, size, bold=True)
        self.small = Face(font, size * 0.86)
        self.number = Face(font, size * 0.86, bold=True)
        self.tiny = Face(font, size * 0.74)
        self.heading = Face(font, size * 1.6, bold=True)
        self._colours: dict[str, QColor] = {}

    @classmethod
    def for_paper(cls) -> "Look":
        palette = QPalette(QColor("white"), QColor("white"))
        palette.setColor(QPalette.ColorRole.Base, QColor("white"))
        palette.setColor(QPalette.ColorRole.Text, QColor("#14171c"))
        return cls(palette, QFont(), paper=True)

    def tone(self, share: float) -> QColor:
        """That far from the background to the text's colour."""
        # Faint lines stand out more on a dark ground than on a light one.
        return mixed(self.ground, self.ink, share * 0.8 if self.dark and share < 0.5 else share)

    def colour(self, style: TrainStyle) -> QColor:
        if style.colour not in self._colours:
            self._colours[style.colour] = legible(style.colour, self.dark)
        return self._colours[style.colour]

    def lettering(self, style: TrainStyle) -> QColor:
        """Small text needs more contrast than a line does."""
        return mixed(self.colour(style), self.ink, 0.22)
