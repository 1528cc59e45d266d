"""Notices when another program changes the open file."""

from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal

from .storage import Stamp, stamp_of

_SETTLE_MS = 200


class DiskWatch(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.stamp: Stamp = None
        """Of the file as it was last read or written here."""
        self._path: Path | None = None
        self._reported: Stamp = None
        self._settle = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._settle.timeout.connect(self._look)
        self._watcher = QFileSystemWatcher(self)
        self._watcher.fileChanged.connect(self._look_soon)
        self._watcher.directoryChanged.connect(self._look_soon)

    def watch(self, path: Path | None, stamp: Stamp) -> None:
        self._path, self.stamp, self._reported = path, stamp, stamp
        if watched := [*self._watcher.files(), *self._watcher.directories()]:
            self._watcher.removePaths(watched)
        self._look_soon()

    def overwritten(self) -> bool:
        """Whether the file holds something that was neither read nor written here."""
        return self._path is not None and stamp_of(self._path) not in (self.stamp, None)

    def _look_soon(self) -> None:
        if not self._settle.isActive():
            self._settle.start()

    def _look(self) -> None:
        if self._path is None:
            return
        # A file that is replaced drops out of the watcher. Its folder tells when it is back.
        self._watcher.addPaths([str(p) for p in (self._path, self._path.parent) if p.exists()])
        stamp = stamp_of(self._path)
        if stamp != self._reported:
            self._reported = stamp
            self.changed.emit()
