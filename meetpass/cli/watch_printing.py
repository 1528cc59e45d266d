"""What `meetpass watch` prints: a row for each piece of news, as text or as JSON."""

import json
from itertools import islice
from typing import Any

from meetpass.cli.orders import as_json
from meetpass.clock import format_duration, format_time
from meetpass.dispatch import Order, Proposal
from meetpass.dispatch.orders import describe_change
from meetpass.dispatch.watching import Watch
from meetpass.errors import quote
from meetpass.line.conflicts import describe
from meetpass.phrases import counted

_MOST_CONFLICTS = 10


class Printer:
    def __init__(self, watch: Watch, *, as_json: bool) -> None:
        self._watch, self._day, self._as_json = watch, watch.day, as_json
        self._logged = watch.day.logged
        self._troubles: dict[str, str] = {}
        self._last_plan: object = None
        self._conflicts: set[object] = set()
        watch.on_entry = self._print_log

    def say(self, kind: str, text: str, **more: Any) -> None:
        now = format_time(self._day.now, seconds=True)
        if self._as_json:
            print(json.dumps({"now": now, "kind": kind, "text": text, **more}), flush=True)
        else:
            print(f"{now}  {kind:12}  {text}", flush=True)

    def begin(self) -> None:
        day, line = self._day, self._day.timetable
        origin = "goes on from its journal" if day.is_restored else "begins"
        self.say("start", f"The day {origin}, with {counted(len(line.trains), 'train')}")
        self.in_force()

    def in_force(self) -> None:
        for order in self._day.orders:
            self._order("in force", order)

    def skip_log(self) -> None:
        self._logged = self._day.logged

    def _print_log(self) -> None:
        day = self._day
        for entry in list(islice(reversed(day.log), day.logged - self._logged))[::-1]:
            row = "" if entry.row is None or entry.verdict == "taken" else f"row {entry.row}: "
            self.say(entry.verdict, row + entry.text)
        self.skip_log()

    def news(self) -> None:
        self._print_log()
        feed, troubles = self._watch.feed, {"journal": self._day.journal_trouble}
        if feed is not None:
            troubles["waiting"] = feed.trouble and f"{feed.path}: {feed.trouble}"
            is_stuck = feed.unfinished and not feed.has_more
            troubles["half-written"] = quote(feed.unfinished) if is_stuck else ""
        for kind, text in troubles.items():
            if text and text != self._troubles.get(kind):
                self.say(kind, text)
        self._troubles = troubles

    def proposal(self, proposal: Proposal, *, asks: bool) -> None:
        conflicts = {
            (d.conflict.kind, d.conflict.trains, d.conflict.place): d for d in proposal.decisions
        }
        new = [decision for key, decision in conflicts.items() if key not in self._conflicts]
        self._conflicts = set(conflicts)
        for decision in new[:_MOST_CONFLICTS]:
            left, conflict = decision.due - proposal.situation.now, decision.conflict
            urgency = f"{format_duration(left)} to decide" if left else "decide now"
            self.say("conflict", f"{describe(conflict)} ({urgency})", seconds_left=left)
        if len(new) > _MOST_CONFLICTS:
            self.say("conflict", f"and {len(new) - _MOST_CONFLICTS} more")
        plan = proposal.note, [choice.changes for choice in proposal.choices[:1]]
        if plan == self._last_plan:
            return
        self._last_plan = plan
        if not proposal.choices:
            self.say("no plan", proposal.note)
        if proposal.choices and proposal.choices[0].changes:
            for number, choice in enumerate(proposal.choices if asks else proposal.choices[:1], 1):
                cost, changes = choice.solution.cost, counted(len(choice.changes), "change")
                words = f"Cost {cost:.2f}, {changes}" + (
                    "" if choice.keeps_order else " and a new order of trains"
                )
                self.say(f"plan {number}" if asks else "accepted", words, cost=round(cost, 6))
                for order in choice.changes:
                    self._order("order", order)

    def end(self) -> None:
        if self._watch.clock != "replay":
            for row in self._watch.waiting:
                self.say("not yet due", f"row {row.number}: {quote(row.text)}")

    def _order(self, kind: str, order: Order) -> None:
        was = "" if order.was is None else f"; {describe_change(order)}"
        self.say(kind, f"{order}{was}", order=as_json([order])[0])
