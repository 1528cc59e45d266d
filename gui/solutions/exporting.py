"""Solutions as files for other programs."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFileDialog, QWidget

from meetpass.commands import check_output
from meetpass.errors import InputError
from meetpass.formats.any_file import write_displib_solution, write_result
from meetpass.network.displib import DisplibProblem

from .. import plain
from ..document.waiting import wait_for
from .alternatives import Alternatives
from .plans import NetworkAlternative


class SolutionExport(QObject):
    def __init__(self, alternatives: Alternatives, window: QWidget) -> None:
        super().__init__(window)
        self._alternatives, self._window = alternatives, window

    def run(self) -> None:
        result, plan = self._alternatives.result, self._alternatives.current
        if result is None or plan is None:
            return
        document = self._alternatives.document
        writers = {
            self.tr("All solutions as a result file (*.json)"): partial(write_result, result)
        }
        is_whole = plan.solution.conflict_free_until is None
        if isinstance(document.subject, DisplibProblem) and is_whole:
            assert isinstance(plan, NetworkAlternative)
            kind = self.tr("{0} as a DISPLIB solution (*.json)").format(plan.name)
            writers = {kind: partial(write_displib_solution, plan.solution), **writers}
        if (chosen := self._ask(list(writers))) is None:
            return
        path, kind = chosen
        text = self.tr("Saving {0}…").format(path.name)
        try:
            if document.path is not None:
                check_output(path, document.path, "the solutions")
            wait_for(partial(writers[kind], path), self._window, text, cancellable=False)
        except (InputError, OSError) as error:
            cause = getattr(error, "strerror", None) or error
            text = self.tr("The solutions could not be written to {0}.\n\n{1}").format(path, cause)
            plain.warn(self._window, self.tr("Export Solutions"), text)

    def _ask(self, kinds: list[str]) -> tuple[Path, str] | None:
        document = self._alternatives.document
        folder = document.path.parent if document.path else Path.cwd()
        dialog = QFileDialog(self._window, self.tr("Export Solutions"), str(folder))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilters(kinds)
        dialog.setDefaultSuffix("json")
        dialog.selectFile(plain.file_name(f"{document.subject.name} {self.tr('solution')}"))
        path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
        kind = dialog.selectedNameFilter()
        dialog.deleteLater()
        return None if path is None else (path, kind if kind in kinds else kinds[0])
