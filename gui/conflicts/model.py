"""Conflicts as a Qt model."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QPersistentModelIndex, Qt

from meetpass.clock import format_day_time
from meetpass.line.conflicts import Conflict, describe

from .. import plain
from ..diagram import conflict_icon, conflict_name
from ..two_lines import DETAIL_ROLE

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


def heading(conflict: Conflict) -> str:
    return f"{format_day_time(conflict.time)}  {conflict_name(conflict.kind)}"


def detail(conflict: Conflict) -> str:
    return f"{', '.join(conflict.trains)} · {conflict.place}"


class ConflictModel(QAbstractListModel):
    def __init__(self) -> None:
        super().__init__()
        self.conflicts: Sequence[Conflict] = ()

    def set_conflicts(self, conflicts: Sequence[Conflict]) -> None:
        self.beginResetModel()
        self.conflicts = conflicts
        self.endResetModel()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.conflicts)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        conflict = self.conflicts[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            return heading(conflict)
        if role == DETAIL_ROLE:
            return detail(conflict)
        if role == Qt.ItemDataRole.ToolTipRole:
            return plain.tool_tip(describe(conflict))
        return conflict_icon(conflict.kind) if role == Qt.ItemDataRole.DecorationRole else None
