"""Works the main window through its menus, keys and mouse."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox, QComboBox, QWidget

from meetpass_gui.main_window import MainWindow
from tests.gui.dialog_watch import press

LEFT = Qt.MouseButton.LeftButton
_KEYS = {"\n": Qt.Key.Key_Return, "\t": Qt.Key.Key_Tab, "\x1b": Qt.Key.Key_Escape}


def bare(text):
    return text.replace("&&", "\0").replace("&", "").replace("\0", "&").rstrip("…")


def entry(menu, text):
    """The action of that text, or else the first that starts with it."""
    entries = {bare(action.text()): action for action in menu.actions()}
    found = entries.get(text) or next((a for t, a in entries.items() if t.startswith(text)), None)
    assert found is not None, f"no {text!r} among {list(entries)}"
    return found


def type_into(widget, character):
    if character in _KEYS:
        QTest.keyClick(widget, _KEYS[character])
    elif character.isascii():
        QTest.keyClicks(widget, character)
    else:
        event = QKeyEvent(QEvent.Type.KeyPress, 0, Qt.KeyboardModifier.NoModifier, character)
        QApplication.sendEvent(widget, event)


def field(dialog, name):
    return next(w for w in dialog.findChildren(QWidget) if w.accessibleName() == name)


def fill_in(dialog, values):
    """Set the fields of a dialog, which are known by their accessible names."""
    for name, value in values.items():
        widget = field(dialog, name)
        if isinstance(widget, QComboBox):
            assert widget.findText(value) >= 0, f"{name} does not offer {value!r}"
            widget.setCurrentText(value)
        elif isinstance(widget, QCheckBox):
            widget.setChecked(value)
        else:
            widget.selectAll()
            QTest.keyClick(widget, Qt.Key.Key_Backspace)
            for character in value:
                type_into(widget, character)


class User:
    def __init__(self, qtbot, dialogs):
        self.qtbot, self.dialogs = qtbot, dialogs
        self.window = MainWindow()
        self.window.resize(1366, 730)
        self.window.show()
        self.document, self.workspace = self.window.document, self.window.workspace
        self.tables = self.workspace.tables
        self.return_to_window()

    @property
    def line(self):
        return self.document.line

    @property
    def notices(self):
        return " ".join(self.window.notices.texts())

    def leave(self):
        self.window.shut_down(keep_recovery=False)
        self.window.hide()
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def return_to_window(self):
        """There is no window manager to do this after a dialog."""
        QApplication.processEvents()
        if self.window.isVisible() and not self.window.isActiveWindow():
            self.window.activateWindow()
            self.qtbot.waitUntil(self.window.isActiveWindow)

    def menu(self, *path):
        """Click through the menu bar."""
        self.return_to_window()
        menu = self.window.menuBar()
        for depth, text in enumerate(path, 1):
            action = entry(menu, text)
            assert action.isEnabled(), f"{text!r} is disabled"
            QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
            if depth < len(path):
                self.qtbot.waitUntil(
                    lambda m=menu: QApplication.activePopupWidget() not in (m, None)
                )
                menu = QApplication.activePopupWidget()
        self.return_to_window()

    def keys(self, *shortcuts):
        for shortcut in shortcuts:
            self.return_to_window()
            QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(shortcut))
        self.return_to_window()

    def type(self, text):
        """Line breaks are Enter, tabs are Tab."""
        for character in text:
            type_into(QApplication.focusWidget(), character)
            QApplication.processEvents()
        self.return_to_window()

    def answer(self, button, values=None):
        """Fill in the next dialog and press that button."""

        def answer(dialog):
            fill_in(dialog, values or {})
            press(dialog, button)

        self.dialogs.expect(answer)

    def click_tab(self, tabs, title):
        index = next(n for n in range(tabs.count()) if tabs.tabText(n).startswith(title))
        QTest.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(index).center())

    def click(self, panel, row, title, modifier=Qt.KeyboardModifier.NoModifier):
        """A cell of a table, by the row as it is shown and the title of the column."""
        self.return_to_window()
        if not panel.isVisible():
            tab = "Trains" if panel is self.tables.calls else panel.model.sheet.title
            self.click_tab(self.tables, tab)
        index = panel.model.index(row, column_of(panel, title))
        panel.view.scrollTo(index)
        panel.view.setFocus()
        point = panel.view.visualRect(index).center()
        QTest.mouseClick(panel.view.viewport(), LEFT, modifier, point)

    def enter(self, panel, row, title, text):
        self.click(panel, row, title)
        self.type(f"{text}\n")

    def paste(self, panel, row, title, text):
        self.click(panel, row, title)
        QApplication.clipboard().setText(text)
        self.keys("Ctrl+V")


def column_of(panel, title):
    return [column.title for column in panel.model.sheet.columns].index(title)


def column(panel, title):
    """The texts of a column as they are shown."""
    return [panel.model.text(row, column_of(panel, title)) for row in range(len(panel.model.order))]


def complaint(panel):
    return panel.view.balloon.text() if panel.view.balloon.isVisible() else ""
