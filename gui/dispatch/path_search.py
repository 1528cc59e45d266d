"""Runs the search for a path behind a dialog that shows its progress, and offers what it finds."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event

from PySide6.QtCore import QEventLoop, QObject, Qt, QTimer
from PySide6.QtWidgets import QProgressDialog, QWidget

from meetpass.clock import format_day_time, format_duration
from meetpass.dispatch import Slot, find_path
from meetpass.line.model import Line
from meetpass.line.parts import Train

from .. import plain

_MOST_NAMED = 8


class PathSearch(QObject):
    def run(self, parent: QWidget, line: Line, train: Train, latest: int) -> Train | None:
        """The train with its path, if the user takes it. Raises `InputError`."""
        title, self._was_stopped = self.tr("Find a Path"), False
        slot = self._search(parent, line, train, latest)
        if slot is None:
            if not self._was_stopped:
                plain.warn(parent, title, self.tr("No path was found that leaves in this window."))
            return None
        answers = (
            (self.tr("&Add the Train"), plain.Role.AcceptRole),
            (self.tr("Cancel"), plain.Role.RejectRole),
        )
        return None if plain.ask(parent, title, self._describe(slot), *answers) else slot.train

    def _search(self, parent: QWidget, line: Line, train: Train, latest: int) -> Slot | None:
        stop, loop, timer, shares = Event(), QEventLoop(), QTimer(interval=30), [0.0]
        dialog = QProgressDialog(self.tr("Trying departures…"), self.tr("Stop"), 0, 101, parent)
        dialog.setWindowModality(Qt.WindowModality.WindowModal)
        dialog.canceled.connect(stop.set)

        def look() -> None:
            if job.done():
                loop.quit()
            elif not stop.is_set():
                dialog.setValue(int(100 * shares[-1]))

        timer.timeout.connect(look)
        with ThreadPoolExecutor(1, "path") as pool:
            job = pool.submit(find_path, line, train, latest, on_progress=shares.append, stop=stop)
            timer.start()
            QTimer.singleShot(500, timer, loop.quit)
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
            if not job.done():
                dialog.show()
                loop.exec()
            self._was_stopped = stop.is_set() or not job.done()
            # The loop also ends when the application quits.
            stop.set()
        timer.stop()
        dialog.reset()
        dialog.deleteLater()
        return job.result()

    def _describe(self, slot: Slot) -> str:
        first, last = slot.train.calls[0], slot.train.calls[-1]
        times = format_day_time(first.departure), format_day_time(last.arrival)
        text = self.tr("{0} leaves {1} at {3} and reaches {2} at {4}.")
        parts = [text.format(slot.train.id, first.at, last.at, *times)]
        if slot.waiting_s:
            parts.append(
                self.tr("It waits {0} on the way.").format(format_duration(slot.waiting_s))
            )
        late = [f"{train} +{format_duration(s)}" for train, s in slot.delayed.items()]
        if late:
            names = ", ".join(late[:_MOST_NAMED]) + ("…" if len(late) > _MOST_NAMED else "")
            parts.append(
                self.tr("It adds {0:.2f} min of weighted delay: {1}.").format(slot.harm, names)
            )
        else:
            parts.append(self.tr("It delays no other train."))
        if not slot.is_proved:
            parts.append(self.tr("This is the best of {0} departures tried.").format(slot.tried))
        return "\n\n".join(parts)
