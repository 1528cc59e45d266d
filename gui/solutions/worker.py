"""Runs the search on a thread of its own."""

from concurrent.futures import Future
from threading import Event, Thread

from attrs import evolve
from PySide6.QtCore import QObject, Qt, QTimer, Signal

from meetpass.errors import InputError
from meetpass.line.model import Line
from meetpass.line.options import Options
from meetpass.line.result import Progress, Result
from meetpass.line.solving import Solver
from meetpass.solving.result import Milestone, extend_history

_POLL_MS = 100


class Run:
    """One solve. Its thread writes `progress`, `history` and `outcome`; the window reads them."""

    def __init__(self, line: Line, options: Options) -> None:
        self.line, self.options = line, options
        self.stop = Event()
        self.progress = Progress(seconds=0, best=None, lower_bound=0, nodes=0)
        self.history: list[Milestone] = []
        self.outcome: Future[Result] = Future()

    def search(self) -> None:
        try:
            result = Solver(self.line, self.options, self._note).run(self.stop)
            self.outcome.set_result(evolve(result, history=tuple(self.history)))
        except Exception as error:
            self.outcome.set_exception(error)

    def _note(self, progress: Progress) -> None:
        extend_history(self.history, progress)
        self.progress = progress


class Worker(QObject):
    """Its methods and signals are on the GUI thread, which looks in on the run at its own pace."""

    progressed = Signal()
    finished = Signal(object)
    failed = Signal(str)
    _ended = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.run: Run | None = None
        self._threads: list[Thread] = []
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self.progressed)
        self._ended.connect(self._collect, Qt.ConnectionType.QueuedConnection)

    def start(self, line: Line, options: Options) -> Run:
        self.abandon()
        run = self.run = Run(line, options)
        run.outcome.add_done_callback(lambda _: self._ended.emit())
        self._threads = [thread for thread in self._threads if thread.is_alive()]
        self._threads.append(Thread(target=run.search, name="solve"))
        self._threads[-1].start()
        self._timer.start()
        return run

    def stop(self) -> None:
        """End the search, and get the best so far."""
        if self.run is not None:
            self.run.stop.set()

    def abandon(self) -> None:
        """End the search, and hear no more of it."""
        self.stop()
        self.run = None
        self._timer.stop()

    def shutdown(self) -> None:
        self.abandon()
        for thread in self._threads:
            thread.join()

    def _collect(self) -> None:
        run = self.run
        if run is None or not run.outcome.done():
            return
        self.abandon()
        error = run.outcome.exception()
        if error is None:
            self.finished.emit(run.outcome.result())
        elif isinstance(error, InputError):
            self.failed.emit(str(error))
        else:
            self.failed.emit(self.tr("the search ended with an unexpected error"))
            # Raised in a slot, it reaches the application's dialog and log.
            raise error
