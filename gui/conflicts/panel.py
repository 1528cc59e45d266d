"""The conflicts of what the diagram shows, in order of time."""

from collections.abc import Sequence
from typing import Generic

from PySide6.QtCore import QItemSelectionModel, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QLineEdit, QSizePolicy, QTableView, QVBoxLayout, QWidget

from .. import plain
from ..theme import icon
from ..two_lines import TwoLineDelegate, entry_height
from .model import C, ConflictModel, Wording, detail


class ConflictPanel(QWidget, Generic[C]):
    conflict_selected = Signal(object)
    """By the user, not by `select`."""
    conflict_activated = Signal(object)

    def __init__(self, wording: Wording[C]) -> None:
        super().__init__()
        self._all: Sequence[C] = ()
        self._quiet = False
        self.model: ConflictModel[C] = ConflictModel(wording)
        self.summary = plain.label(wrap=True)
        self.filter = QLineEdit()
        self.filter.setPlaceholderText(self.tr("Filter by train, place or kind"))
        self.filter.setAccessibleName(self.tr("Filter conflicts"))
        self.filter.setClearButtonEnabled(True)
        self.filter.addAction(icon("filter"), QLineEdit.ActionPosition.LeadingPosition)
        self.filter.textChanged.connect(self._list)
        # A list view would lay out every row; a table of fixed rows costs the same at any length.
        self.view = view = QTableView()
        view.setModel(self.model)
        view.setAccessibleName(self.tr("Conflicts"))
        view.setItemDelegate(TwoLineDelegate(view))
        view.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        view.setShowGrid(False)
        view.setAlternatingRowColors(True)
        view.setTabKeyNavigation(False)
        view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        view.horizontalHeader().hide()
        view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(entry_height(self.fontMetrics()))
        view.selectionModel().selectionChanged.connect(self._announce)
        view.activated.connect(lambda: self.conflict_activated.emit(self.selected()))
        self.explanation = plain.label(wrap=True)
        self.explanation.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.explanation.hide()
        layout = QVBoxLayout(self)
        for widget in (self.summary, self.filter, view, self.explanation):
            layout.addWidget(widget)
        self.setFocusProxy(view)

    def set_conflicts(self, conflicts: Sequence[C], summary: str) -> None:
        """The selected conflict stays selected if it is still there."""
        self._all = conflicts
        self.summary.setText(summary)
        self._list()

    def selected(self) -> C | None:
        indexes = self.view.selectedIndexes()
        return self.model.conflicts[indexes[0].row()] if indexes else None

    def select(self, conflict: C | None) -> None:
        if conflict in self._all and conflict not in self.model.conflicts:
            self.filter.clear()
        self._quiet = True
        if conflict is not None and conflict in self.model.conflicts:
            self._go_to(self.model.conflicts.index(conflict))
        else:
            self.view.clearSelection()
        self._quiet = False

    def step(self, by: int) -> None:
        """Select the next or the previous conflict, going round at the ends."""
        if count := self.model.rowCount():
            start = self.view.currentIndex().row() if self.selected() else -1 if by > 0 else 0
            self._go_to((start + by) % count)

    def _go_to(self, row: int) -> None:
        only = QItemSelectionModel.SelectionFlag.ClearAndSelect
        self.view.selectionModel().setCurrentIndex(self.model.index(row), only)

    def _list(self) -> None:
        selected, words = self.selected(), self.filter.text().casefold().split()

        def matches(conflict: C) -> bool:
            text = f"{self.model.wording.heading(conflict)} {detail(conflict)}".casefold()
            return all(word in text for word in words)

        self.model.set_conflicts(list(filter(matches, self._all)) if words else self._all)
        if selected is not None:
            self.select(selected if selected in self.model.conflicts else None)
            if self.selected() is None:
                self._announce()

    def _announce(self) -> None:
        self._explain()
        if not self._quiet:
            self.conflict_selected.emit(self.selected())

    def _explain(self) -> None:
        conflict = self.selected()
        text = f"{self.model.wording.sentence(conflict)}." if conflict else ""
        self.explanation.setText(plain.breakable(text))
        self.explanation.setVisible(conflict is not None)
