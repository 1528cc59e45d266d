"""Where the meetpoints lie: in km, and in the usual running time that fills in missing times."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from statistics import median

from meetpass.exchange.building.paths import STATED, Path
from meetpass.exchange.building.selection import Selection
from meetpass.exchange.source import OnProgress, hop
from meetpass.limits import MAX_KM

_LEAST_RUN_S = 10


def kilometres(selection: Selection, on_progress: OnProgress) -> list[float | None]:
    source, corridor = selection.atlas.source, selection.corridor
    stations = [source.stations[station] for station in corridor]
    kms = [station.stated.km if station.stated else station.km for station in stations]
    if not any(km is not None for km in kms) and not any(station.stated for station in stations):
        links = [source.links.get(hop(*pair)) for pair in pairwise(corridor)]
        lengths = [link.km for link in links if link is not None and link.km is not None]
        if source.measure is not None:
            lengths, origin = source.measure(corridor, selection.runs, on_progress)
            if origin:
                selection.notes.append(f"The km are from {origin}.")
        if len(lengths) == len(links) and any(lengths):
            kms = [round(km, 3) for km in accumulate(lengths, initial=0.0)]
        else:
            selection.notes.append("The file gives no km, so the line is drawn by running times.")
    if any(abs(km or 0) > MAX_KM for km in kms):
        selection.notes.append(f"The file's km are past the limit of {MAX_KM:,}, and are not used.")
        return [None] * len(kms)
    return kms


def running_times(paths: Sequence[Path], kms: Sequence[float | None]) -> list[float]:
    """From the first meetpoint to each, for a train that does not wait."""
    seen: list[list[float]] = [[] for _ in kms[1:]]
    skips = []
    for path in paths:
        before, left = path.first, path.times[1]
        for n, u in enumerate(path.meetpoints):
            stated = [path.times[e] for e in (2 * n, 2 * n + 1) if path.state[e] == STATED]
            if stated and n:
                low, high = sorted((before, u))
                if high == low + 1:
                    seen[low].append(stated[0] - left)
                else:
                    skips.append((low, high, stated[0] - left))
                before, left = u, stated[-1]
    lengths = [abs(b - a) if a is not None and b is not None else 0 for a, b in pairwise(kms)]
    # A time from departure to departure may hold a wait, so the quicker ones count.
    usual = [sorted(times)[len(times) // 4] if times else None for times in seen]
    for low, high, seconds in skips:
        unknown = [k for k in range(low, high) if usual[k] is None]
        shares = lengths[low:high] if unknown and all(lengths[low:high]) else [1] * (high - low)
        for k in unknown:
            seen[k].append(seconds * shares[k - low] / sum(shares))
    times = [
        time if time is not None else median(others or [_LEAST_RUN_S])
        for time, others in zip(usual, seen, strict=True)
    ]
    return list(accumulate((max(time, _LEAST_RUN_S) for time in times), initial=0.0))
