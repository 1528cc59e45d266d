"""Orders, reasons, meets and pins in words."""

from PySide6.QtCore import QObject

from meetpass.clock import format_day_time, format_duration
from meetpass.dispatch import Link, Meeting, Order
from meetpass.dispatch.knowledge import Verdict
from meetpass.dispatch.watching import Clock
from meetpass.line.model import Line
from meetpass.line.pins import is_pass
from meetpass.line.present import MeetPin, NoDelayPin, NoHoldPin, Pin
from meetpass.line.waits import Cause


class DispatchWords(QObject):
    """An object only for the sake of `tr`."""

    def clocks(self) -> dict[Clock, str]:
        return {
            "hand": self.tr("By hand"),
            "wall": self.tr("Wall clock"),
            "reports": self.tr("By the reports"),
            "replay": self.tr("Replay"),
        }

    def verdict(self, verdict: Verdict) -> str:
        return {
            "taken": self.tr("Taken"),
            "late": self.tr("Late"),
            "out of order": self.tr("Out of order"),
            "corrected": self.tr("Corrected"),
            "repeated": self.tr("Repeated"),
            "refused": self.tr("Refused"),
            "decided": self.tr("Decided"),
        }[verdict]

    def order(self, order: Order) -> str:
        text = self.tr("Hold {0} at {1} until {2} {3} (+{4})")
        if order.change == "cancelled" and order.kind == "hold":
            text = self.tr("Cancel the hold of {0} at {1} (was until {2})")
        elif order.change == "cancelled":
            text = self.tr("Cancel the slow running of {0} to {1} (was until {2})")
        elif order.kind == "slow":
            text = self.tr("Slow {0} to reach {1} at {2} {3} (+{4})")
        until, reason = format_day_time(order.until), self._reason(order.cause, order.others)
        return text.format(order.train, order.at, until, reason, format_duration(order.seconds))

    def change(self, order: Order) -> str:
        if order.was is not None:
            return self.tr("Changed from {0}").format(format_day_time(order.was))
        words = {"new": self.tr("New"), "cancelled": self.tr("Cancelled")}
        return words.get(order.change, "")

    def _reason(self, cause: Cause, others: tuple[str, ...]) -> str:
        return {
            "meet": self.tr("for {0}"),
            "pass": self.tr("for {0} to pass"),
            "following": self.tr("behind {0}"),
            "connection": self.tr("for the connection from {0}"),
            "turnaround": self.tr("for its vehicle from {0}"),
            "closure": self.tr("for the closure"),
            "speed_restriction": self.tr("for the speed restriction"),
            "capacity": self.tr("for {0} to free a track"),
            "safety": self.tr("for the safety interval after {0}"),
            "other": self.tr("to keep its place in the order"),
        }[cause].format(self.tr(" and ").join(others))

    def link(self, link: Link) -> str:
        where = self.tr("on {0} ({1})") if link.on_segment else self.tr("at {0} ({1})")
        reason = ""
        if link.cause == "on_time" and link.seconds:
            text = self.tr("{0} is only {2} late {1}: the timetable leaves no room for both")
        elif link.cause == "on_time":
            text = self.tr("{0} is on time {1}: the timetable leaves no room for both")
        elif link.cause == "delay":
            text = self.tr("{0} is delayed by {2} {1}")
        elif link.cause == "slow_train":
            text = self.tr("{0} runs slowly and loses {2}, starting {1}")
        elif link.cause == "late_running":
            text = self.tr("{0} lost {2} {1}, with no other train in its way")
        else:
            reason, text = self._reason(link.cause, link.others), self.tr("{0} waits {2} {1} {3}")
            text = self.tr("{0} loses {2} {1} {3}") if link.on_segment else text
        where = where.format(link.place, format_day_time(link.time))
        return text.format(link.train, where, format_duration(link.seconds), reason)

    def meeting(self, meeting: Meeting) -> str:
        return self._at(meeting.kind == "pass").format(meeting.train, meeting.other, meeting.at)

    def _at(self, is_a_pass: bool) -> str:
        return self.tr("{0} passes {1} at {2}") if is_a_pass else self.tr("{0} meets {1} at {2}")

    def pin(self, line: Line, pin: Pin) -> str:
        if isinstance(pin, NoDelayPin):
            return self.tr("{0} is not delayed").format(pin.train)
        if isinstance(pin, NoHoldPin):
            return self.tr("{0} is not held at {1}").format(pin.train, pin.at)
        if isinstance(pin, MeetPin):
            return self._at(is_pass(line, pin)).format(pin.train, pin.other, pin.at)
        if pin.between is None:
            return self.tr("{0} goes before {1}").format(pin.train, pin.other)
        return self.tr("{0} goes before {1} on {2}-{3}").format(pin.train, pin.other, *pin.between)
