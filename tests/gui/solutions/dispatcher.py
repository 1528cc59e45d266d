"""Works the solutions of the main window with mouse and keys."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.gui.user import LEFT, fill_in


def cells(table):
    model = table.model()
    columns = [c for c in range(model.columnCount()) if not table.isColumnHidden(c)]
    return [[model.index(row, c).data() for c in columns] for row in range(model.rowCount())]


def click_row(view, row):
    point = view.visualRect(view.model().index(row, 0)).center()
    QTest.mouseClick(view.viewport(), LEFT, pos=point)


def choose(box, start):
    """With the arrow keys."""
    wanted = box.findText(start, Qt.MatchFlag.MatchStartsWith)
    assert wanted >= 0, f"{start!r} is not offered"
    while box.currentIndex() != wanted:
        QTest.keyClick(box, Qt.Key.Key_Down if box.currentIndex() < wanted else Qt.Key.Key_Up)


class Dispatcher:
    def __init__(self, user):
        self.user, self.document, self.workspace = user, user.document, user.workspace
        self.feature = user.workspace.solutions
        self.panel = self.feature.panel
        user.click_tab(user.workspace.side, "Solutions")

    @property
    def rows(self):
        return cells(self.panel.table)

    @property
    def drawn(self):
        return self.workspace.diagram.content()

    @property
    def staleness(self):
        return self.panel.staleness.label.text() if self.panel.staleness.isVisible() else ""

    def wait(self, condition):
        self.user.qtbot.waitUntil(condition, timeout=30_000)

    def press(self, button):
        QApplication.processEvents()
        assert button.isVisible()
        assert button.isEnabled()
        QTest.mouseClick(button, LEFT, pos=button.rect().center())

    def set_options(self, values):
        fill_in(self.panel.form, values)

    def solve(self, options=None):
        self.set_options(options or {})
        self.press(self.panel.solve_button)
        self.wait_for_the_end()

    def wait_for_the_end(self):
        self.wait(lambda: self.feature.alternatives.run is None)
        QApplication.processEvents()

    def open_page(self, title):
        self.user.click_tab(self.workspace.pages, title)
        return self.workspace.pages.currentWidget()
