"""Turns an unexpected error into a log entry and a dialog, and lets the work go on."""

import logging
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal, qVersion
from PySide6.QtWidgets import QWidget

from meetpass.version import VERSION

from . import plain
from .folders import data_folder

_LOG_BYTES = 2**20
# An error in painting comes again with every frame.
_QUIET_S = 30


class Mishaps(QObject):
    _happened = Signal(str, str)

    def __init__(self, window: QWidget, protect_work: Callable[[], None]) -> None:
        super().__init__(window)
        self._window, self._protect_work = window, protect_work
        self._path = data_folder() / "meetpass.log"
        self._last_seen: dict[str, float] = {}
        self._showing = False
        # Queued, because the error may come from another thread or from the middle of painting.
        self._happened.connect(self._tell, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        sys.excepthook = self.report
        threading.excepthook = lambda a: self.report(a.exc_type, a.exc_value, a.exc_traceback)

    def report(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        """Any thread may call this."""
        details = "".join(traceback.format_exception(kind, error, trace))
        if time.monotonic() - self._last_seen.get(details, -_QUIET_S * 2) > _QUIET_S:
            self._last_seen[details] = time.monotonic()
            self._log(details)
            sys.__excepthook__(kind, error or kind(), trace)
            self._happened.emit(f"{kind.__name__}: {error}"[:300], details)

    def _log(self, details: str) -> None:
        message = f"Meetpass {VERSION}, Qt {qVersion()}, Python {sys.version.split()[0]}\n{details}"
        with suppress(OSError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            log = RotatingFileHandler(self._path, "a", _LOG_BYTES, 1, "utf-8", errors="replace")
            log.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
            log.handle(logging.makeLogRecord({"msg": message}))
            log.close()

    def _tell(self, summary: str, details: str) -> None:
        if self._showing:
            return
        self._showing = True
        try:
            self._protect_work()
            text = self.tr(
                "Something went wrong inside Meetpass. Your work is still open, and you can "
                "save it.\n\n{0}\n\nThe details are in {1}"
            )
            title = self.tr("Unexpected Error")
            box = plain.message_box(self._window, title, text.format(summary, self._path))
            box.setDetailedText(details)
            box.exec()
            box.deleteLater()
        finally:
            self._showing = False
