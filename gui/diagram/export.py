"""The diagram as a PDF, SVG or PNG file."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QCoreApplication, QIODevice, QPointF, QRectF
from PySide6.QtGui import QImage, QImageWriter, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from meetpass.errors import InputError, quote
from meetpass.formats.atomic import write_atomically
from meetpass.formats.text import FilePath
from meetpass.version import VERSION

from .content import PaperOptions
from .pages import UNITS_AN_INCH, Pages, Progress, page_layout
from .printable import Printable

SUFFIXES = (".pdf", ".svg", ".png")

_MOST_PIXELS = 40e6


def suffix_of(path: FilePath) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        words = QCoreApplication.translate(
            "Diagram", "cannot export a diagram as {0}; end the name with .pdf, .svg or .png"
        )
        raise InputError(words.format(quote(Path(path).name)))
    return suffix


def export_diagram(
    chart: Printable,
    path: FilePath,
    paper: PaperOptions | None = None,
    progress: Progress | None = None,
) -> bool:
    """Write the file in the format of its suffix; False if `progress` stopped it first.

    A PDF is split over pages; SVG and PNG are one sheet. Any thread may call it, once there is a
    `QGuiApplication`. Raises `InputError` or `OSError`, and then leaves any old file whole.
    """
    suffix = suffix_of(path)
    pages = Pages(chart, paper)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if suffix == ".svg":
        _write_svg(pages, buffer)
    elif suffix == ".png":
        _write_png(pages, buffer)
    elif not _write_pdf(pages, buffer, progress):
        return False
    if progress and not progress(1, 1):
        return False
    write_atomically(path, bytes(buffer.data().data()))
    return True


def _write_pdf(pages: Pages, buffer: QBuffer, progress: Progress | None) -> bool:
    writer = QPdfWriter(buffer)
    writer.setPageLayout(page_layout(pages.paper))
    writer.setTitle(pages.title)
    writer.setCreator(f"Meetpass {VERSION}")
    return pages.print_on(writer, progress)


def _write_svg(pages: Pages, buffer: QBuffer) -> None:
    # The default profile, SVG Tiny, has no clipping.
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    generator.setOutputDevice(buffer)
    generator.setResolution(UNITS_AN_INCH)
    generator.setSize(pages.single_size().toSize())
    generator.setViewBox(QRectF(QPointF(), pages.single_size()))
    generator.setTitle(pages.title)
    generator.setDescription(QCoreApplication.translate("Diagram", "Graphical timetable"))
    with QPainter(generator) as painter:
        pages.paint_single(painter)


def _write_png(pages: Pages, buffer: QBuffer) -> None:
    size = pages.single_size()
    scale = min(2, (_MOST_PIXELS / (size.width() * size.height())) ** 0.5)
    image = QImage((size * scale).toSize(), QImage.Format.Format_RGB32)
    image.fill(0xFFFFFFFF)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        pages.paint_single(painter)
    writer = QImageWriter(buffer, b"png")
    if not writer.write(image):
        raise OSError(writer.errorString())
