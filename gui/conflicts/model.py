"""Conflicts as a Qt model."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from attrs import frozen
from PySide6.QtCore import QAbstractListModel, QModelIndex, QPersistentModelIndex, Qt

from meetpass.clock import format_day_time
from meetpass.line.conflicts import Conflict, ConflictKind, describe
from meetpass.network.conflicts import NetworkConflict

from .. import plain
from ..diagram import conflict_icon, conflict_name
from ..two_lines import DETAIL_ROLE

C = TypeVar("C", Conflict, NetworkConflict)

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


@frozen
class Wording(Generic[C]):
    heading: Callable[[C], str]
    sentence: Callable[[C], str]
    sign: Callable[[C], ConflictKind]


LINE_WORDING = Wording[Conflict](
    heading=lambda conflict: f"{format_day_time(conflict.time)}  {conflict_name(conflict.kind)}",
    sentence=describe,
    sign=lambda conflict: conflict.kind,
)


def detail(conflict: Conflict | NetworkConflict) -> str:
    return f"{', '.join(conflict.trains)} · {conflict.place}"


class ConflictModel(QAbstractListModel, Generic[C]):
    def __init__(self, wording: Wording[C]) -> None:
        super().__init__()
        self.wording: Wording[C] = wording
        self.conflicts: Sequence[C] = ()

    def set_conflicts(self, conflicts: Sequence[C]) -> None:
        self.beginResetModel()
        self.conflicts = conflicts
        self.endResetModel()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.conflicts)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        conflict = self.conflicts[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            return self.wording.heading(conflict)
        if role == DETAIL_ROLE:
            return detail(conflict)
        if role == Qt.ItemDataRole.ToolTipRole:
            return plain.tool_tip(self.wording.sentence(conflict))
        is_sign = role == Qt.ItemDataRole.DecorationRole
        return conflict_icon(self.wording.sign(conflict)) if is_sign else None
