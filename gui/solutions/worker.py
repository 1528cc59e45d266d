"""Runs the search on a thread of its own."""

from concurrent.futures import Future
from threading import Event, Thread
from typing import Any, Generic, TypeVar

from attrs import asdict, evolve
from PySide6.QtCore import QObject, Qt, QTimer, Signal

from meetpass.decision.methods import IndicatorOptions, solve_any
from meetpass.errors import InputError
from meetpass.line.model import Line
from meetpass.line.options import Options
from meetpass.line.result import Result
from meetpass.network.options import NetworkOptions
from meetpass.network.result import NetworkResult
from meetpass.solving.result import Milestone, ProgressOf, extend_history

from ..document.subject import AnyResult, Subject

AnyOptions = Options | NetworkOptions | IndicatorOptions

_POLL_MS = 100
_T = TypeVar("_T")


class Job(Generic[_T]):
    """Work for the worker's thread, which writes `outcome`."""

    def __init__(self) -> None:
        self.stop = Event()
        self.outcome: Future[_T] = Future()

    def work(self) -> _T:
        raise NotImplementedError

    def carry_out(self) -> None:
        try:
            self.outcome.set_result(self.work())
        except Exception as error:
            self.outcome.set_exception(error)


class Run(Job[AnyResult]):
    """One solve. Its thread writes `progress` and `history`; the window reads them."""

    def __init__(self, subject: Subject, options: AnyOptions) -> None:
        super().__init__()
        self.subject, self.options = subject, options
        self.progress = ProgressOf[Any](seconds=0, best=None, lower_bound=0, nodes=0)
        self.history: list[Milestone] = []

    def work(self) -> AnyResult:
        result = solve_any(self.subject, asdict(self.options, recurse=False), self._note, self.stop)
        return evolve(result, history=tuple(self.history))

    def result_so_far(self) -> AnyResult | None:
        if (progress := self.progress).best is None:
            return None
        figures: dict[str, Any] = {
            "objective": self.options.objective,
            "weights": tuple(self.options.weights),
            "status": "feasible",
            "lower_bound": progress.lower_bound,
            "seconds": progress.seconds,
            "solutions": (progress.best,),
        }
        if isinstance(self.subject, Line):
            return Result(**figures)
        return NetworkResult(instance=self.subject, **figures)

    def _note(self, progress: ProgressOf[Any]) -> None:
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
        self.run: Job[Any] | None = None
        self._threads: list[Thread] = []
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self.progressed)
        self._ended.connect(self._collect, Qt.ConnectionType.QueuedConnection)

    def start(self, subject: Subject, options: AnyOptions) -> Run:
        self.launch(run := Run(subject, options))
        return run

    def launch(self, run: Job[Any]) -> None:
        self.abandon()
        self.run = run
        run.outcome.add_done_callback(lambda _: self._ended.emit())
        self._threads = [thread for thread in self._threads if thread.is_alive()]
        self._threads.append(Thread(target=run.carry_out, name="solve"))
        self._threads[-1].start()
        self._timer.start()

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
