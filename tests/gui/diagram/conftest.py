import pytest
from PySide6.QtGui import QColor, QPalette

from meetpass_gui.diagram import DiagramOptions, DiagramView
from tests.gui.diagram.driving import content_of
from tests.gui.diagram.lines import valley


@pytest.fixture
def show(qtbot):
    """`show(content, **options)` gives a view of it on the screen, in light colours."""
    views = []

    def shown(content, **options):
        view = DiagramView()
        views.append(view)
        qtbot.addWidget(view)
        view.setPalette(QPalette(QColor("white")))
        view.resize(1000, 600)
        view.set_options(DiagramOptions(**options))
        view.set_content(content)
        with qtbot.waitExposed(view):
            view.show()
        return view

    return shown


@pytest.fixture
def view(show):
    return show(content_of(valley()))


@pytest.fixture
def heard():
    """`heard(signal)` gives a list that collects the arguments of each emission."""

    def listen(signal):
        emissions = []
        signal.connect(lambda *arguments: emissions.append(arguments))
        return emissions

    return listen
