"""What an import gives."""

import datetime
from collections import defaultdict

from attrs import frozen

from meetpass.line.model import Line


@frozen(kw_only=True, eq=False, repr=False)
class Imported:
    line: Line
    assumptions: tuple[str, ...]
    """Whatever was chosen, inferred or not taken over, a sentence each."""
    left_out: tuple[tuple[str, str], ...]
    """Each train of the file that is not in the line, with the reason."""
    format: str
    trains_in_file: int
    ends: tuple[str, str]
    """As `origin` and `destination` would name them."""
    day: datetime.date | str | None
    """A date, a weekday, or None when the file's trains run every day."""
    timetable: str
    why_tracks: tuple[str, ...]
    why_capacity: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Imported {self.line!r}, {len(self.left_out)} left out>"

    def left_out_by_reason(self) -> dict[str, list[str]]:
        """The rarest reasons first, since they are the ones that surprise."""
        groups = defaultdict(list)
        for train, reason in self.left_out:
            groups[reason].append(train)
        return dict(sorted(groups.items(), key=lambda group: len(group[1])))
