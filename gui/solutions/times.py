"""A plan as a working timetable: a column for each train, rows for the meetpoints."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor, QFont

from meetpass.clock import format_duration, format_time
from meetpass.line.calls import ARRIVAL, DEPARTURE
from meetpass.line.holds import holds
from meetpass.line.timetable import Timetable

from .. import plain
from ..figures import lateness_text
from .tables import LEFT, ROOT, Index, Role

_CHANGED, _HELD = QColor(240, 175, 40, 38), QColor(240, 175, 40, 120)
_LONGEST_NAME = 24
_ROLES = {Role.TEXT, Role.TIP, Role.FONT, Role.BACKGROUND, Role.COPY}


class TimesModel(QAbstractTableModel):
    _timetable: Timetable

    def __init__(self) -> None:
        super().__init__()
        self._trains: list[int] = []
        self._events: list[tuple[int, int]] = []
        self._has_seconds = False
        self._bold = QFont()
        self._bold.setWeight(QFont.Weight.DemiBold)

    def show(self, timetable: Timetable, *, outbound: bool, only_changed: bool) -> None:
        table, times = timetable.line.call_table, timetable.times
        wanted = table.outbound == outbound
        if only_changed:
            changed = table.train[(times != table.planned).any(axis=1)]
            wanted &= np.isin(np.arange(len(wanted)), changed)
        trains = np.flatnonzero(wanted)
        rows = np.flatnonzero(wanted[table.train])
        places = np.unique(table.meetpoint[rows]).tolist()[:: 1 if outbound else -1]
        self.beginResetModel()
        self._timetable, self._held = timetable, holds(timetable)
        self._trains = trains[np.argsort(times[table.first[trains], DEPARTURE])].tolist()
        self._events = [(place, side) for place in places for side in (ARRIVAL, DEPARTURE)][1:-1]
        self._has_seconds = bool((times[rows] % 60).any())
        self.endResetModel()

    def widest_text(self) -> str:
        """As wide as any cell's."""
        times, planned = self._timetable.times, self._timetable.line.call_table.planned
        latest, late = int(times.max(initial=0)), int((times - planned).max(initial=0))
        return f"{self._time(latest // 60 * 60)}  {lateness_text(late // 60 * 60)}.0"

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._events)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._trains)

    def data(self, index: Index, role: int = Role.TEXT) -> Any:
        if role not in _ROLES or (event := self._event(index.row(), index.column())) is None:
            return None
        time = int(self._timetable.times[event])
        late = time - int(self._timetable.line.call_table.planned[event])
        if role == Role.COPY or (role == Role.TEXT and not late):
            return self._time(time)
        if role == Role.TEXT:
            return f"{self._time(time)}  {lateness_text(late)}"
        held = int(self._held[event])
        if role == Role.BACKGROUND and late:
            return _HELD if held else _CHANGED
        if role == Role.FONT and held:
            return self._bold
        if role == Role.TIP and late:
            tip = self.tr("Planned {0}, now {1} later.").format(
                format_time(time - late), format_duration(late)
            )
            if held:
                tip += "\n" + self.tr("It loses {0} here.").format(format_duration(held))
            return plain.tool_tip(tip)
        return None

    def headerData(self, section: int, side: Qt.Orientation, role: int = Role.TEXT) -> Any:
        if role == Role.ALIGNMENT:
            return LEFT
        if role not in (Role.TEXT, Role.TIP, Role.COPY):
            return None
        line = self._timetable.line
        if side == Qt.Orientation.Horizontal:
            name, text = line.trains[self._trains[section]].id, "{0}"
        else:
            place, event = self._events[section]
            name = line.meetpoints[place].name
            text = self.tr("{0} arr.") if event == ARRIVAL else self.tr("{0} dep.")
            if role == Role.TEXT and len(name) > _LONGEST_NAME:
                name = name[: _LONGEST_NAME - 1] + "…"
        return plain.tool_tip(name) if role == Role.TIP else text.format(name)

    def _time(self, time: int) -> str:
        return format_time(time, seconds=self._has_seconds)

    def _event(self, row: int, column: int) -> tuple[int, int] | None:
        """The call and its side. No train arrives at its first call or leaves its last."""
        table, train = self._timetable.line.call_table, self._trains[column]
        place, side = self._events[row]
        first, last = int(table.first[train]), int(table.first[train + 1]) - 1
        call = first + (place - int(table.meetpoint[first])) * (1 if table.outbound[train] else -1)
        return (call, side) if (first, DEPARTURE) <= (call, side) <= (last, ARRIVAL) else None
