"""Reads a file and builds its previews on another thread, one at a time."""

from concurrent.futures import CancelledError, Future
from pathlib import Path
from threading import Event, Thread

from attrs import evolve, frozen
from PySide6.QtCore import QObject, QTimer, Signal

from meetpass.errors import InputError
from meetpass.exchange.building.assembly import build
from meetpass.exchange.building.selection import Atlas
from meetpass.exchange.choices import Choices, Reading
from meetpass.exchange.imported import Imported
from meetpass.exchange.reading import read_source
from meetpass.exchange.recognising import recognise
from meetpass.line.conflicts import Conflict, find_conflicts

_POLL_MS = 20


@frozen(eq=False)
class Preview:
    atlas: Atlas | None
    """None when the file could not be read."""
    imported: Imported | None = None
    conflicts: list[Conflict] | None = None
    failure: str = ""
    may_be_a_sheet: bool = False


class _Attempt:
    """Holds nothing of Qt, so it may outlive the dialog."""

    def __init__(self, path: Path, reading: Reading, choices: Choices, atlas: Atlas | None) -> None:
        self.reading, self.share = reading, 0.0
        self.cancelled = Event()
        self.future: Future[Preview] = Future()
        Thread(target=self._run, args=(path, choices, atlas), name="import", daemon=True).start()

    def _note(self, share: float) -> None:
        if self.cancelled.is_set():
            raise CancelledError
        self.share = share

    def _run(self, path: Path, choices: Choices, atlas: Atlas | None) -> None:
        try:
            atlas = atlas or Atlas(read_source(path, self.reading, self._note))
            # Where the command would ask for a corridor, the dialog shows a likely one.
            if atlas.corridors and atlas.source.is_feed and choices.origin is None:
                origin, destination = atlas.ends(atlas.corridors[0])
                choices = evolve(choices, origin=origin, destination=destination)
            imported = build(atlas, choices, self._note)
            self.future.set_result(Preview(atlas, imported, find_conflicts(imported.line)))
        except InputError as error:
            is_sheet = recognise(path) == "table" or path.suffix.lower() == ".xlsx"
            self.future.set_result(Preview(atlas, failure=str(error), may_be_a_sheet=is_sheet))
        except CancelledError:
            self.future.set_result(Preview(atlas))
        except BaseException as error:
            self.future.set_exception(error)


class Worker(QObject):
    """A new request cancels the one before. The signals come on the GUI thread."""

    progressed = Signal(float)
    finished = Signal(object)

    def __init__(self, path: Path, parent: QObject) -> None:
        super().__init__(parent)
        self._path = path
        self._attempt: _Attempt | None = None
        self._wanted: tuple[Reading, Choices] | None = None
        self._atlas: Atlas | None = None
        self._read_as: Reading | None = None
        self._poll = QTimer(self, interval=_POLL_MS)
        self._poll.timeout.connect(self._look)

    @property
    def is_busy(self) -> bool:
        return self._poll.isActive()

    def request(self, reading: Reading, choices: Choices) -> None:
        self.cancel()
        self._wanted = reading, choices
        self._poll.start()
        self._look()

    def cancel(self) -> None:
        self._poll.stop()
        if self._attempt is not None:
            self._attempt.cancelled.set()

    def _look(self) -> None:
        attempt = self._attempt
        if attempt is not None and not attempt.future.done():
            self.progressed.emit(attempt.share)
            return
        self._attempt = None
        self._poll.stop()
        if attempt is not None:
            preview = attempt.future.result()
            self._atlas, self._read_as = preview.atlas, attempt.reading
            if self._wanted is None:
                self.finished.emit(preview)
        if self._wanted is not None:
            (reading, choices), self._wanted = self._wanted, None
            atlas = self._atlas if reading == self._read_as else None
            self._attempt = _Attempt(self._path, reading, choices, atlas)
            self._poll.start()
