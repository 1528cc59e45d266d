"""A copy of unsaved work, kept up to date for the day the application does not close in order."""

import json
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from attrs import field, frozen
from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from meetpass.formats.atomic import write_atomically
from meetpass.line.result import Result

from ..folders import data_folder
from .disk_watch import DiskWatch
from .document import Document
from .storage import Stamp, stamp_of, unwritable_delays, with_delays, write_work
from .subject import Subject

# Long enough for the window to draw an edit first.
_DELAY_MS = 250


@frozen
class Origin:
    """What recovered work is called, and the file that it came from."""

    name: str = ""
    path: Path | None = None
    stamp: Stamp = None
    delays: dict[int, int] = field(factory=dict)
    """Those of a DISPLIB problem, which its file has no place for."""


class Slot:
    """A recovery file, which is an ordinary file, and the lock of the process that owns it."""

    def __init__(self, file: Path) -> None:
        self.file = file
        self._origin = file.with_suffix(".origin")
        self._lock = QLockFile(str(file.with_suffix(".lock")))
        # Never stale by age, only when its process is gone.
        self._lock.setStaleLockTime(0)

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def write(self, subject: Subject, result: Result | None, origin: Origin) -> None:
        self.file.parent.mkdir(parents=True, exist_ok=True)
        self.claim()
        known = self.origin()
        if known.path != origin.path or (known.delays and known.name != origin.name):
            # A kill between the two files must not pair one work with the origin of another.
            self.empty()
        if known != origin:
            path = origin.path and str(origin.path)
            entries = [origin.name, path, origin.stamp, *origin.delays.items()]
            write_atomically(self._origin, json.dumps(entries))
        write_work(self.file, with_delays(subject, {}, origin.name), result)

    def origin(self) -> Origin:
        try:
            name, path, stamp, *rest = json.loads(self._origin.read_bytes())
            delays = {int(train): int(delay) for train, delay in rest}
            return Origin(str(name), path and Path(path), stamp and (stamp[0], stamp[1]), delays)
        except (OSError, ValueError, TypeError, LookupError):
            return Origin()

    def empty(self) -> None:
        with suppress(OSError):
            for file in (self.file, self._origin, *self.file.parent.glob(f".{self.file.stem}.*")):
                file.unlink(missing_ok=True)


def _folder() -> Path:
    return data_folder() / "recovery"


def _new_slot() -> Slot:
    return Slot(_folder() / f"{uuid.uuid4().hex}.json")


class Recovery(QObject):
    """Its methods run on the GUI thread. Files are written on a thread of its own, in order."""

    written = Signal(str)
    """After each attempt: why it failed, or nothing."""

    def __init__(self, document: Document, disk: DiskWatch, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._disk = document, disk
        self._slot = _new_slot()
        self._writer = ThreadPoolExecutor(1, "recovery")
        self._request = 0
        self._closed = False
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._update)
        document.state_changed.connect(self._update_soon)

    def orphans(self) -> list[Slot]:
        """The recovery files of processes that are gone, newest first. Each is now locked."""
        files = [file for file in _folder().glob("*.json") if file != self._slot.file]
        files.sort(key=lambda file: stamp_of(file) or (0, 0), reverse=True)
        return [slot for slot in map(Slot, files) if slot.claim() and slot.file.exists()]

    def take_over(self, slot: Slot) -> None:
        """Go on in the file from which the open work was recovered, so that it never has none."""
        old, self._slot = self._slot, slot
        self._writer.submit(old.empty).result()
        old.release()

    def flush(self) -> None:
        """Bring the file up to date before returning."""
        if not self._closed:
            self._update()
            self._writer.submit(int).result()

    def close(self, *, keep: bool) -> None:
        """With `keep`, unsaved work stays to be offered at the next start."""
        if self._closed:
            return
        if keep:
            self.flush()
        self._closed = True
        self._timer.stop()
        self._request += 1
        self._writer.shutdown()
        if not keep:
            self._slot.empty()
        self._slot.release()

    def _update_soon(self) -> None:
        if self._closed:
            return
        if not self._document.modified:
            self._update()
        elif not self._timer.isActive():
            self._timer.start()

    def _update(self) -> None:
        self._timer.stop()
        self._request += 1
        document, slot, request = self._document, self._slot, self._request
        subject, result, modified = document.subject, document.kept_result, document.modified
        origin = Origin(subject.name, document.path, self._disk.stamp, unwritable_delays(subject))

        def write() -> None:
            if request != self._request:
                return
            if not modified:
                slot.empty()
                slot.release()
                return
            try:
                slot.write(subject, result, origin)
            except Exception as error:
                self.written.emit(getattr(error, "strerror", None) or repr(error))
            else:
                self.written.emit("")

        self._writer.submit(write)
