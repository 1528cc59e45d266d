"""Waits for slow work on another thread while the window goes on drawing."""

from collections.abc import Callable
from concurrent.futures import CancelledError, Future, wait
from threading import Thread
from typing import TypeVar

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QProgressDialog, QWidget

from .. import plain

_T = TypeVar("_T")
_UNNOTICED_S = 0.03
_PATIENCE_MS = 500
_POLL_MS = 5


def wait_for(job: Callable[[], _T], parent: QWidget | None, text: str, *, cancellable: bool) -> _T:
    """What `job` returns or raises; `CancelledError` if the user gave up on it.

    Input is held back meanwhile, so that the caller finds everything as it left it.
    """
    future: Future[_T] = Future()

    def run() -> None:
        try:
            future.set_result(job())
        except BaseException as error:
            future.set_exception(error)

    Thread(target=run, name="file", daemon=cancellable).start()
    if not wait([future], _UNNOTICED_S).done:
        loop = QEventLoop()
        QTimer.singleShot(_PATIENCE_MS, loop, loop.quit)
        _spin(loop, future, QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if not future.done():
        _show_progress(future, parent, text, cancellable)
    if cancellable and not future.done():
        raise CancelledError
    return future.result()


def _spin(loop: QEventLoop, future: Future[_T], flags: QEventLoop.ProcessEventsFlag) -> None:
    poll = QTimer(interval=_POLL_MS)
    poll.timeout.connect(lambda: loop.quit() if future.done() else None)
    poll.start()
    loop.exec(flags)
    poll.stop()


def _show_progress(
    future: Future[_T], parent: QWidget | None, text: str, cancellable: bool
) -> None:
    dialog, loop = QProgressDialog(parent), QEventLoop()
    dialog.setLabel(plain.label(text, wrap=True))
    dialog.setRange(0, 0)
    dialog.setWindowModality(Qt.WindowModality.ApplicationModal)
    if cancellable:
        dialog.canceled.connect(loop.quit)
    else:
        dialog.setCancelButton(None)
        dialog.rejected.connect(dialog.show, Qt.ConnectionType.QueuedConnection)
    dialog.show()
    _spin(loop, future, QEventLoop.ProcessEventsFlag.AllEvents)
    dialog.hide()
    dialog.deleteLater()
