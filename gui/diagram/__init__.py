"""The graphical timetable: on the screen, as a thumbnail and on paper."""

from .content import DiagramContent, DiagramOptions, Mark, PaperOptions
from .export import export_diagram
from .flows import export_with_dialog, print_with_dialog
from .occupancy import OccupancyView
from .printable import Printable
from .sheet import printable_diagram
from .signs import conflict_icon, conflict_name
from .style import train_colour
from .thumbnail import render_thumbnail
from .view import DiagramView

__all__ = [
    "DiagramContent",
    "DiagramOptions",
    "DiagramView",
    "Mark",
    "OccupancyView",
    "PaperOptions",
    "Printable",
    "conflict_icon",
    "conflict_name",
    "export_diagram",
    "export_with_dialog",
    "print_with_dialog",
    "printable_diagram",
    "render_thumbnail",
    "train_colour",
]
