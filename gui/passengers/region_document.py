"""A region being edited. It is no line or network, so it has no conflicts and no solutions."""

from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication

from meetpass.passengers.region import Region

from ..document import Document
from ..document.subject import NO_LINE
from ..document.waiting import wait_for
from ..editors.editing import Editing


class RegionDocument(Document):
    _subject: Any

    def __init__(self, region: Region, path: Path | None, parent: QObject) -> None:
        super().__init__(NO_LINE, parent)
        self._subject, self._path = region, path
        self._saved = self._subject, None

    @property
    def region(self) -> Region:
        region: Region = self._subject
        return region


class RegionEditing(Editing):
    def work_out(self, text: str, change: Callable[[], Any], *, is_slow: bool) -> None:
        with suppress(CancelledError):
            window = QApplication.activeWindow()
            self.apply(text, wait_for(change, window, self.tr("Working…"), cancellable=True))
