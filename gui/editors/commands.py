"""The commands of the Line and Train menus, and those that the diagram asks for."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction

from meetpass.errors import InputError
from meetpass.line.editing import lengthen_stop, shift_trains
from meetpass.line.editing.classes import add_class
from meetpass.line.editing.meetpoints import move_meetpoint
from meetpass.line.model import Line

from ..actions import action
from .dialogs import copies
from .dialogs.disturbances import ClosureDialog, DelayDialog, RestrictionDialog, SlowTrainDialog
from .dialogs.form import FormDialog
from .dialogs.line import MeetpointDialog, RenameLineDialog
from .dialogs.links import ConnectionDialog, TurnaroundDialog
from .dialogs.new_train import NewTrainDialog
from .table.panel import SheetPanel
from .tables import Tables

_NUDGE_S = 60


class Commands(QObject):
    def __init__(self, tables: Tables) -> None:
        super().__init__(tables)
        self._tables, self._editing = tables, tables.editing
        self._need_selection: list[QAction] = []
        self._need_trains: list[QAction] = []
        self.line_menu: list[QAction | None] = []
        self.train_menu: list[QAction | None] = []
        self._add_line_commands()
        self._add_train_commands()
        self._add_link_commands()
        self._add_disturbance_commands()
        self.train_menu += [None, self.delete_trains]
        tables.trains_selected.connect(self._update)
        self._update()

    def shift_train(self, train_id: str, seconds: int) -> None:
        """Dragging one of several selected trains moves only that one, as its preview did."""
        self._attempt(self.tr("Shift Train"), lambda line: shift_trains(line, [train_id], seconds))

    def lengthen_stop(self, train_id: str, at: str, seconds: int) -> None:
        self._attempt(
            self.tr("Change Stop"), lambda line: lengthen_stop(line, train_id, at, seconds)
        )

    def delay_train(self, train_id: str | None = None, at: str | None = None) -> None:
        dialog = DelayDialog(self._tables, self._line, train_id or self._train_id(), at)
        self._add_with(dialog, self._tables.disturbances)

    def close_segment(self, segment: int | None = None, time: int | None = None) -> None:
        place = self._segment_and_time() if segment is None or time is None else (segment, time)
        self._add_with(ClosureDialog(self._tables, self._line, *place), self._tables.disturbances)

    @property
    def _line(self) -> Line:
        return self._editing.line

    def _action(
        self, text: str, short: str, icon: str, run: Callable[[], object], keys: str | None = None
    ) -> QAction:
        def finish_and_run() -> None:
            self._tables.finish_editing()
            run()

        made = action(self, text, finish_and_run, keys=keys, icon_name=icon)
        made.setIconText(short or made.iconText())
        return made

    def _deleter(self, panel: SheetPanel, text: str) -> QAction:
        made = self._action(text, self.tr("Delete"), "delete", panel.view.delete_rows)

        def update() -> None:
            made.setEnabled(bool(panel.view.selected_rows()))

        panel.view.selectionModel().selectionChanged.connect(update)
        panel.model.modelReset.connect(update)
        update()
        return made

    def _add_line_commands(self) -> None:
        tables, make = self._tables, self._action
        insert = make(self.tr("&Insert Meetpoint…"), self.tr("Insert"), "add", self._insert)
        up = make(self.tr("Move Meetpoint &Up"), self.tr("Move Up"), "up", partial(self._move, -1))
        down = make(
            self.tr("Move Meetpoint &Down"), self.tr("Move Down"), "down", partial(self._move, 1)
        )
        delete = self._deleter(tables.meetpoints, self.tr("D&elete Meetpoints"))
        for move in (up, down):
            move.setEnabled(False)
            delete.enabledChanged.connect(move.setEnabled)
        new_class = make(self.tr("Add &Class"), "", "add", self._add_class)
        rename = make(self.tr("Re&name Line…"), "", "", self._rename)
        tables.meetpoints.add_commands([insert, up, down, delete])
        tables.classes.add_commands(
            [new_class, self._deleter(tables.classes, self.tr("Delete Classes"))]
        )
        self.line_menu += [rename, None, insert, up, down, delete, None, new_class, None]

    def _add_train_commands(self) -> None:
        tables, make = self._tables, self._action
        self.add_train = make(self.tr("&Add Train…"), "", "train", self._add_train, "Ctrl+T")
        with_dialog = [
            make(text, "", icon, partial(self._change_trains, dialog), keys)
            for text, icon, dialog, keys in (
                (self.tr("&Duplicate…"), "duplicate", copies.DuplicateDialog, "Ctrl+D"),
                (self.tr("Re&verse…"), "reverse", copies.ReverseDialog, "Ctrl+Shift+B"),
                (self.tr("&Shift…"), "shift", copies.ShiftDialog, "Ctrl+Shift+M"),
                (self.tr("&Repeat…"), "repeat", copies.RepeatDialog, "Ctrl+Shift+D"),
            )
        ]
        nudges = [
            make(self.tr("One Minute &Earlier"), "", "", partial(self._nudge, -1), "Ctrl+,"),
            make(self.tr("One Minute &Later"), "", "", partial(self._nudge, 1), "Ctrl+."),
        ]
        self.delete_trains = self._deleter(tables.trains, self.tr("Delete Trai&ns"))
        self._need_selection += [*with_dialog, *nudges]
        tables.trains.add_commands([self.add_train, *with_dialog, self.delete_trains])
        tables.trains.hide_labels([*with_dialog, self.delete_trains])
        tables.trains.view.new_row_requested.connect(self.add_train.trigger)
        self.train_menu += [self.add_train, *with_dialog, None, *nudges, None]

    def _add_link_commands(self) -> None:
        tables = self._tables
        for panel, dialog, text, deletion in (
            (
                tables.turnarounds,
                TurnaroundDialog,
                self.tr("Add &Turnaround…"),
                self.tr("Delete Turnarounds"),
            ),
            (
                tables.connections,
                ConnectionDialog,
                self.tr("Add &Connection…"),
                self.tr("Delete Connections"),
            ),
        ):
            add = self._action(text, "", "add", partial(self._add_for_train, dialog, panel))
            panel.add_commands([add, self._deleter(panel, deletion)])
            panel.view.new_row_requested.connect(add.trigger)
            self._need_trains.append(add)
            self.train_menu.append(add)

    def _add_disturbance_commands(self) -> None:
        panel, make = self._tables.disturbances, self._action
        self.delay = make(self.tr("Dela&y Train…"), "", "delay", self.delay_train)
        slow = make(
            self.tr("Slo&w Train…"),
            "",
            "slow",
            partial(self._add_for_train, SlowTrainDialog, panel),
        )
        self.close = make(self.tr("Close &Segment…"), "", "closure", self.close_segment)
        restrict = make(self.tr("&Restrict Speed…"), "", "restriction", self._restrict)
        delete = self._deleter(panel, self.tr("Delete Disturbances"))
        panel.add_commands([self.delay, slow, self.close, restrict, delete])
        panel.view.new_row_requested.connect(
            lambda: panel.offer([self.delay, slow, self.close, restrict])
        )
        self._tables.segments.add_commands([self.close, restrict])
        self._need_trains += [self.delay, slow]
        self.train_menu += [None, self.delay, slow]
        self.line_menu += [self.close, restrict]

    def _update(self) -> None:
        selected = bool(self._tables.trains.view.selected_rows())
        for command in self._need_selection:
            command.setEnabled(selected)
        for command in self._need_trains:
            command.setEnabled(bool(self._line.trains))

    def _train_id(self) -> str | None:
        train = self._tables.current_train()
        return train.id if train else None

    def _segment_and_time(self) -> tuple[int, int]:
        train = self._tables.current_train() or next(iter(self._line.trains), None)
        time = train.calls[0].departure // 3600 * 3600 if train else 8 * 3600
        return self._tables.segments.view.current_row() or 0, time

    def _attempt(self, name: str, change: Callable[[Line], Line]) -> bool:
        try:
            self._editing.apply(name, change(self._line))
        except InputError as error:
            self._editing.refused.emit(str(error))
            return False
        return True

    def _add_with(self, dialog: FormDialog, panel: SheetPanel) -> None:
        if dialog.change(self._editing):
            self._tables.bring_up(panel, [len(panel.model.items) - 1])

    def _add_for_train(self, dialog: Callable[..., FormDialog], panel: SheetPanel) -> None:
        self._add_with(dialog(self._tables, self._line, self._train_id()), panel)

    def _add_train(self) -> None:
        like = self._tables.current_train() or next(reversed(self._line.trains), None)
        self._add_with(NewTrainDialog(self._tables, self._line, like), self._tables.trains)

    def _restrict(self) -> None:
        dialog = RestrictionDialog(self._tables, self._line, *self._segment_and_time())
        self._add_with(dialog, self._tables.disturbances)

    def _change_trains(self, kind: type[copies.TrainsDialog]) -> None:
        dialog = kind(self._tables, self._line, self._tables.selected_trains())
        if dialog.change(self._editing):
            self._tables.select_trains(train.id for train in dialog.outcome(self._line))

    def _nudge(self, sign: int) -> None:
        ids = self._tables.selected_trains()
        self._attempt(
            self.tr("Shift Trains"), lambda line: shift_trains(line, ids, sign * _NUDGE_S)
        )
        if set(self._tables.selected_trains()) != set(ids):
            self._tables.select_trains(ids)

    def _insert(self) -> None:
        panel = self._tables.meetpoints
        row = panel.view.current_row()
        dialog = MeetpointDialog(self._tables, self._line, 1 if row is None else row + 1)
        if dialog.change(self._editing):
            self._tables.bring_up(panel, [dialog.position.currentIndex()])

    def _move(self, step: int) -> None:
        panel = self._tables.meetpoints
        row = panel.view.selected_rows()[0]
        if self._attempt(self.tr("Move Meetpoint"), lambda x: move_meetpoint(x, row, row + step)):
            self._tables.bring_up(panel, [row + step])

    def _add_class(self) -> None:
        panel = self._tables.classes
        if self._attempt(self.tr("Add Class"), lambda line: add_class(line, self.tr("New class"))):
            self._tables.bring_up(panel, [len(self._line.classes) - 1])
            panel.view.edit(panel.view.currentIndex())

    def _rename(self) -> None:
        RenameLineDialog(self._tables, self._line).change(self._editing)
