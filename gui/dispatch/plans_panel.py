"""Beside the diagram: the alternatives with their three qualities, and the picked one's orders."""

from collections.abc import Callable
from html import escape

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QFont, QGuiApplication, QTextDocument
from PySide6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from meetpass.clock import format_day_time
from meetpass.dispatch import Order, Stability

from .. import plain
from ..actions import action
from ..solutions.tables import RIGHT, Column, Rows, Table
from .bar import button_for
from .board import Board, Plan
from .words import DispatchWords

_ROWS_SHOWN, _MOST_ORDERS = 4, 1000


def wrapping_list(name: str) -> QListWidget:
    widget = QListWidget()
    widget.setAccessibleName(name)
    widget.setWordWrap(True)
    widget.setSpacing(2)
    widget.setTextElideMode(Qt.TextElideMode.ElideNone)
    widget.setResizeMode(QListWidget.ResizeMode.Adjust)
    widget.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return widget


class PlansPanel(QWidget):
    order_chosen = Signal(object)

    def __init__(self, board: Board, accept: QAction, printing: QAction) -> None:
        super().__init__()
        self._board, self._words = board, DispatchWords(self)
        self._listed: list[Order] = []
        self.status = plain.label(wrap=True)
        self.rows = Rows(self._columns())
        self.table = Table(self.rows, self.tr("Alternatives"))
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        header = self.table.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        height = _ROWS_SHOWN * self.table.verticalHeader().defaultSectionSize()
        self.table.setFixedHeight(height + header.sizeHint().height() + 4)
        self.heading = plain.label()
        self.orders = wrapping_list(self.tr("Orders"))
        self.copy = action(self, self.tr("Copy"), self._copy, icon_name="copy")
        self.accept = button_for(accept)
        buttons, layout = QHBoxLayout(), QVBoxLayout(self)
        buttons.addWidget(self.accept)
        buttons.addStretch()
        buttons.addWidget(button_for(self.copy))
        buttons.addWidget(button_for(printing))
        layout.setContentsMargins(4, 0, 6, 4)
        for widget in (self.table, self.heading, self.orders, self.status):
            layout.addWidget(widget)
        layout.addLayout(buttons)
        self.table.selectionModel().selectionChanged.connect(self._pick)
        self.orders.itemClicked.connect(self._choose)
        self.orders.itemActivated.connect(self._choose)
        board.changed.connect(self._show)
        board.filled.connect(self._show)

    def _columns(self) -> list[Column[Plan]]:
        knock_on = self.tr("Stability: minutes of delay that trains pass on, over 1,000 samples")
        tight = self.tr("Complexity: meets and passes with less than a minute to spare")
        tracks = self.tr("Stops at which passengers find their train on another track")
        figures: list[tuple[str, Callable[[Plan], str], str]] = [
            (self.tr("Cost"), lambda p: f"{p.solution.cost:.2f}" if p.solution else "", ""),
            (self.tr("Knock-on"), self._of_study(lambda s: f"{s.knock_on:.1f}"), knock_on),
            (self.tr("Tight"), self._of_study(lambda s: str(s.tight)), tight),
            (self.tr("Tracks"), self._of_study(lambda s: str(len(s.track_changes))), tracks),
        ]
        columns = [Column(title, text, align=RIGHT, tip=tip) for title, text, tip in figures]
        return [Column(self.tr("Plan"), lambda plan: plan.name), *columns]

    def _of_study(self, text: Callable[[Stability], str]) -> Callable[[Plan], str]:
        def cell(plan: Plan) -> str:
            if plan.study is not None:
                return text(plan.study)
            recent = self._board.recent_study if plan in self._board.plans[:1] else None
            return "…" if recent is None else f"≈{text(recent)}"

        return cell

    def _pick(self) -> None:
        if (row := self.table.selected_row()) is not None:
            self._board.pick(self.rows.rows[row])

    def _choose(self) -> None:
        if 0 <= (row := self.orders.currentRow()) < len(self._listed):
            self.order_chosen.emit(self._listed[row])

    def _show(self) -> None:
        plans, plan = self._board.plans, self._board.picked
        if self.rows.rows != plans:
            self.rows.set_rows(plans)
        if plan is not None:
            self.table.selectRow(plans.index(plan))
        self.table.horizontalHeader().resizeSections()
        self.table.viewport().update()
        orders, is_live = self._orders(), plan is not None and plan.choice is not None
        changes = sum(order.change != "same" for order in orders)
        heading = self.tr("Orders: {0}").format(sum(o.change != "cancelled" for o in orders))
        if is_live and changes:
            heading += self.tr(" · changes since the accepted plan: {0}").format(changes)
        self.heading.setText(heading)
        self.copy.setEnabled(bool(orders))
        texts = [plain.breakable(self._text(order)) for order in orders[:_MOST_ORDERS]]
        if len(orders) > _MOST_ORDERS:
            texts.append(self.tr("Copy or print them to see the rest."))
        self._listed = orders[:_MOST_ORDERS]
        if texts == [self.orders.item(n).text() for n in range(self.orders.count())]:
            return
        position = self.orders.verticalScrollBar().value()
        self.orders.clear()
        self.orders.addItems(texts)
        bold = QFont(self.font())
        bold.setWeight(QFont.Weight.DemiBold)
        for row, order in enumerate(self._listed):
            item: QListWidgetItem = self.orders.item(row)
            if is_live and order.change != "same":
                item.setFont(bold)
        self.orders.verticalScrollBar().setValue(position)

    def _orders(self) -> list[Order]:
        """What has changed comes first, since that is what must be passed on."""
        plan = self._board.picked
        return sorted(plan.orders or () if plan else (), key=lambda order: order.change == "same")

    def _text(self, order: Order) -> str:
        plan, text = self._board.picked, self._words.order(order)
        if plan is None or plan.choice is None or order.change in ("same", "cancelled"):
            return text
        return f"{self._words.change(order)}: {text}"

    def _title(self) -> str:
        if (plan := self._board.picked) is None:
            return ""
        line = plan.timetable.line
        now = "" if line.now is None else format_day_time(line.now)
        return " · ".join(filter(None, (self.tr("Orders"), line.name, plan.name, now)))

    def _copy(self) -> None:
        rows = [f"{n}. {self._text(order)}" for n, order in enumerate(self._orders(), 1)]
        QGuiApplication.clipboard().setText("\n".join([self._title(), *rows]))

    def paper(self) -> QTextDocument:
        rows = "".join(f"<li><p>{escape(self._text(order))}</p></li>" for order in self._orders())
        none = f"<p>{escape(self.tr('No train has to wait.'))}</p>"
        document = QTextDocument()
        document.setHtml(
            f"<h2>{escape(self._title())}</h2>" + (f"<ol>{rows}</ol>" if rows else none)
        )
        return document
