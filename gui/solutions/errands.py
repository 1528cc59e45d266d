"""Work for the pages that would take too long on the GUI thread."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

_T = TypeVar("_T")


class Errands(QObject):
    """Does each piece of work in turn on one thread, and hands its value to the GUI thread."""

    _done = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._pool = ThreadPoolExecutor(1, "errands")
        self._waiting: list[tuple[Future[Any], Callable[[Any], object]]] = []
        self._closed = False
        self._done.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def send(self, work: Callable[[], _T], receive: Callable[[_T], object]) -> None:
        if not self._closed:
            future = self._pool.submit(work)
            self._waiting.append((future, receive))
            future.add_done_callback(lambda _: self._done.emit())

    def cancel(self) -> None:
        """Nothing that was sent before will be received."""
        waiting, self._waiting = self._waiting, []
        for future, _ in waiting:
            future.cancel()

    def shutdown(self) -> None:
        self._closed = True
        self.cancel()
        self._pool.shutdown()

    def _deliver(self) -> None:
        while self._waiting and self._waiting[0][0].done():
            future, receive = self._waiting.pop(0)
            receive(future.result())
