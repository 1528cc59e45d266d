"""The File menu."""

from functools import partial

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from meetpass.examples import example_path

from .. import plain
from ..actions import action, fill
from ..editors.dialogs.line import NewLineDialog
from . import recent
from .files import Files
from .storage import ALL_EXAMPLES

_Key = QKeySequence.StandardKey


def example_title(name: str) -> str:
    return name.replace("-", " ").capitalize()


class FileMenu(QMenu):
    def __init__(
        self, files: Files, output: list[QAction], solutions: QAction, window: QWidget
    ) -> None:
        """`output` are the actions that print and export the diagram; `solutions` exports those."""
        super().__init__(window)
        self.setTitle(self.tr("&File"))
        self._files, self._window = files, window
        self.new = action(self, self.tr("&New…"), self._new, keys=_Key.New, icon_name="new")
        self.open = action(
            self, self.tr("&Open…"), files.choose_and_open, keys=_Key.Open, icon_name="open"
        )
        bring = action(self, self.tr("&Import…"), files.choose_and_import, keys="Ctrl+Shift+O")
        self.export = action(self, self.tr("Export &Timetable…"), keys="Ctrl+Shift+E")
        self.save = action(self, self.tr("&Save"), files.save, keys=_Key.Save, icon_name="save")
        save_as = action(self, self.tr("Save &As…"), files.save_as, keys="Ctrl+Shift+S")
        close = action(self, self.tr("&Close"), files.close, keys="Ctrl+W")
        recover = action(self, self.tr("Reco&ver Unsaved Work…"), self._recover)
        leave = action(self, self.tr("&Quit"), window.close, keys="Ctrl+Q")
        leave.setMenuRole(QAction.MenuRole.QuitRole)
        self.needing_work = [self.save, save_as, close, *output, self.export]
        fill(self, [self.new, self.open, bring])
        self._recent = self.addMenu(self.tr("Open &Recent"))
        self._recent.setToolTipsVisible(True)
        examples = self.addMenu(self.tr("Open E&xample"))
        for name, about in ALL_EXAMPLES.items():
            run = partial(files.open, example_path(name))
            examples.addAction(action(examples, example_title(name), run, tip=about))
        fill(self, [recover, None, self.save, save_as, None])
        fill(self, [*output, self.export, solutions, None, close, leave])
        self.aboutToShow.connect(self._list_recent)

    def _new(self) -> None:
        if self._files.may_leave() and (line := NewLineDialog(self._window).ask()):
            self._files.start(line)

    def _recover(self) -> None:
        if not self._files.offer_recovery():
            text = self.tr("There is no unsaved work to recover.")
            plain.warn(self._window, self.tr("Recover Work"), text)

    def _list_recent(self) -> None:
        self._recent.clear()
        paths = recent.recent_files()
        for path in paths:
            entry = action(
                self._recent, plain.menu_text(path.name), partial(self._files.open, path)
            )
            entry.setToolTip(plain.tool_tip(str(path)))
            self._recent.addAction(entry)
        fill(self._recent, [None, action(self._recent, self.tr("&Clear List"), recent.forget_all)])
        self._recent.setEnabled(bool(paths))
