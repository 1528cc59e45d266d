"""Costs, delays and times as text."""

from attrs import frozen

from meetpass.clock import format_day_time, format_duration


def minutes_text(seconds: int) -> str:
    """Decimal minutes. A delay never reads as none."""
    if seconds >= 6000:
        return f"{seconds / 60:.0f}"
    return f"{max(seconds / 60, 0.1):.1f}" if seconds else "0"


def lateness_text(seconds: int) -> str:
    """`+4` or `+4.5`, in minutes."""
    return "+" + minutes_text(seconds).removesuffix(".0")


def percent_text(share: float) -> str:
    """Only nothing reads as nothing."""
    return f"{share:.0%}" if share >= 0.1 or not share else f"{max(share, 0.001):.1%}"


@frozen
class Figures:
    on_clock: bool = True
    """Times of day and minutes. Otherwise they are the bare numbers of the file."""

    def cost(self, cost: float) -> str:
        if not self.on_clock and cost == round(cost):
            return f"{cost:.0f}"
        return f"{cost:.{2 if cost < 1000 else 1 if cost < 10_000 else 0}f}"

    def delay(self, seconds: int) -> str:
        return minutes_text(seconds) if self.on_clock else str(seconds)

    def brief_delay(self, seconds: int) -> str:
        """Four characters where five would not do, as in `132k` and `1.5M`."""
        if len(text := self.delay(seconds)) <= 5:
            return text
        number = int(text)
        return f"{number / 1e3:.0f}k" if number < 999_500 else f"{number / 1e6:.1f}M"

    def duration(self, seconds: int) -> str:
        return format_duration(seconds) if self.on_clock else str(seconds)

    def time(self, time: int) -> str:
        return format_day_time(time) if self.on_clock else str(time)

    def rough_time(self, time: int) -> str:
        return self.time(time // 60 * 60 if self.on_clock else time)

    def span(self, start: int, end: int) -> str:
        return self.time(start) if start == end else f"{self.time(start)} – {self.time(end)}"
