"""The line's axis: names, km and a strip of track, with a rule across the plot for each name."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QSizeF, Qt

from .chart import Chart
from .drawing import Brushwork
from .frame import Floats, Frame, rows_of_four
from .style import Look, pen

_STRIP, _LEADER = 42, 8
_LOOP_REACH = 11
_FURTHEST_NUDGE = 13
_SLANT = 50
_RULE_TONES = (0.11, 0.2, 0.38, 0.38)


def _spread(chart: Chart, frame: Frame, gap: float) -> list[int]:
    """The meetpoints in view that have `gap` pixels to themselves, the larger ones first."""
    p = frame.p(chart.along)
    seen = np.flatnonzero((p >= frame.p_min) & (p <= frame.p_max))
    taken = bytearray(int(frame.p_max + gap) + 2)
    chosen = []
    for u in seen[np.argsort(-chart.ranks[seen], kind="stable")].tolist():
        first, last = int(p[u]), int(p[u] + gap)
        if not any(taken[first:last]):
            taken[first:last] = b"\1" * (last - first)
            chosen.append(u)
    return chosen


def _nudged(wanted: Floats, gap: float) -> Floats:
    """The nearest places to those `wanted`, which rise, that are at least `gap` apart."""
    steps = np.arange(len(wanted)) * gap
    pools: list[tuple[float, int]] = []
    for place in (wanted - steps).tolist():
        total, count = place, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            before, more = pools.pop()
            total, count = total + before, count + more
        pools.append((total, count))
    means: Floats = np.repeat([total / n for total, n in pools], [n for _, n in pools])
    return means + steps


def _name_places(chart: Chart, frame: Frame, gap: float) -> dict[int, float]:
    """Where each name goes. Close ones are nudged apart; where that is not enough, some go."""
    p = frame.p(chart.along)
    named = sorted(_spread(chart, frame, 0), key=p.__getitem__)
    if len(named) * gap > 1.5 * (frame.p_max - frame.p_min):
        named = sorted(_spread(chart, frame, gap), key=p.__getitem__)
    while True:
        wanted = p[named]
        places = _nudged(wanted, gap)
        astray = np.abs(places - wanted) > min(gap * 0.9, _FURTHEST_NUDGE)
        if not astray.any():
            return dict(zip(named, places.tolist(), strict=True))
        # Of the names pressing on the first one astray, the least important cramped one goes.
        row = np.cumsum(np.diff(places, prepend=-np.inf) > gap + 0.01)
        room = np.minimum(np.diff(wanted, prepend=-np.inf), np.diff(wanted, append=np.inf))
        elsewhere = row != row[astray.argmax()]
        del named[np.lexsort((room, chart.ranks[named], room >= gap, elsewhere))[0]]


def _is_crowded(chart: Chart, frame: Frame) -> bool:
    return abs(frame.per_line) < 7 * len(chart.along)


def paint_rules(work: Brushwork, chart: Chart) -> None:
    frame = work.frame
    shown = np.array(_spread(chart, frame, 20 if _is_crowded(chart, frame) else 3), dtype=int)
    for rank, tone in enumerate(_RULE_TONES):
        p = frame.p(chart.along[shown[chart.ranks[shown] == rank]])
        width = 1.5 if rank >= 2 else 1
        work.rules(frame.rules(p, of_time=False), pen(work.look.tone(tone), width))


class LineAxis:
    """Measured for a diagram of one size, so that it stays put under zooming and panning."""

    def __init__(self, chart: Chart, look: Look, size: QSizeF) -> None:
        self._chart, self._look = chart, look
        meetpoints = chart.line.meetpoints
        self._faces = [look.strong if rank >= 2 else look.text for rank in chart.ranks.tolist()]
        self._kms = ["" if m.km is None else f"{m.km:.1f}" for m in meetpoints]
        self._km_width = max(look.small.width(km) for km in self._kms)
        swapped = chart.options.swapped
        room = min(size.height() * 0.2, 130) if swapped else min(size.width() * 0.18, 200)
        named = list(zip(self._faces, meetpoints, strict=True))
        self._names = [face.elided(meetpoint.name, room) for face, meetpoint in named]
        widths = [face.width(name) for face, name in zip(self._faces, self._names, strict=True)]
        widest = max(widths)
        self._gap = look.text.cap + 4.5
        self._slanted = False
        self.overhang = 0.0
        """How far the names of a swapped diagram reach past the plot's right edge."""
        km_depth, name_depth = self._km_width + 8, widest
        if swapped:
            km_depth = look.small.height + 2
            closest = np.diff(chart.along).min() * (size.width() - 160)
            self._slanted = bool(closest < widest + 8)
            self._gap, name_depth, self.overhang = widest + 4, look.text.height, widest / 2 - 16
            if self._slanted:
                sine, cosine = math.sin(math.radians(_SLANT)), math.cos(math.radians(_SLANT))
                self._gap = (look.text.cap + 4) / sine
                name_depth, self.overhang = widest * sine + 6, widest * cosine - 8
        self._km_depth = km_depth if self._km_width else 0
        self.depth = math.ceil(_STRIP + self._km_depth + name_depth + 10)

    def paint(self, work: Brushwork) -> None:
        frame, look = work.frame, self._look
        p = frame.p(self._chart.along)
        crowded = _is_crowded(self._chart, frame)
        loops = _spread(self._chart, frame, 20 if crowded else 8)
        if crowded and self._gap <= 20:
            named = {u: float(p[u]) for u in loops}
        else:
            named = _name_places(self._chart, frame, self._gap)
        t = frame.t_min - _STRIP
        leaders = [(t + 1, q, t + _LEADER + 2, p[u]) for u, q in named.items() if abs(q - p[u]) > 2]
        work.lines(rows_of_four(leaders), pen(look.tone(0.5), 0.8))
        for u, q in named.items():
            colour = look.ink if self._chart.ranks[u] else look.quiet
            at, face = frame.point(t - self._km_depth - 2, q), self._faces[u]
            if not frame.swapped:
                work.text(at, self._names[u], face, colour, align=1)
            elif self._slanted:
                work.turned_text(at - QPointF(1, 2), -_SLANT, self._names[u], face, colour, 0)
            else:
                work.text(at - QPointF(0, look.text.height / 2), self._names[u], face, colour)
        if self._km_width:
            self._paint_km(work, named)
        with work.clipped(frame.rect(t, frame.p_min - 5, frame.t_min, frame.p_max + 5)):
            self._paint_track(work, p)
            self._paint_loops(work, loops, p)

    def _paint_km(self, work: Brushwork, named: dict[int, float]) -> None:
        frame, look = work.frame, self._look
        t, align, heading = frame.t_min - _STRIP - 2, 1.0, frame.p_min - look.small.cap
        if frame.swapped:
            named = {
                u: named[u] for u in _spread(self._chart, frame, self._km_width + 5) if u in named
            }
            t, align = t - look.small.cap / 2, 0.5
            heading = frame.p_min - look.small.width("km") - 4
        for u, q in named.items():
            work.text(frame.point(t, q), self._kms[u], look.small, look.quiet, align)
        clear = (self._km_width + look.small.width("km")) / 2 if frame.swapped else look.small.cap
        heading = min(heading, min(named.values(), default=math.inf) - clear - 4)
        work.text(frame.point(t, heading), "km", look.small, look.quiet, align)

    def _paint_track(self, work: Brushwork, p: Floats) -> None:
        frame = work.frame
        double = np.array([segment.tracks == 2 for segment in self._chart.line.segments])
        ends = p.copy()
        for end, way in ((0, -1), (-1, 1)):
            if (self._chart.line.meetpoints[end].capacity or 1) > 1:
                ends[end] += math.copysign(_LOOP_REACH + 2, way * frame.per_line)
        ends = ends.clip(frame.p_min - 5, frame.p_max + 5)
        t = np.full(len(double), _track_t(frame))
        main = np.column_stack((t, ends[:-1], t, ends[1:]))
        seen = main[:, 1] != main[:, 3]
        work.rules(main[seen & double], pen(self._look.tone(0.62), 6))
        work.rules(main[seen & double], pen(self._look.ground, 2))
        work.rules(main[seen & ~double], pen(self._look.tone(0.62), 2))

    def _paint_loops(self, work: Brushwork, shown: list[int], p: Floats) -> None:
        """A tick for a halt, sidings for loops, and a box where there is no limit."""
        frame, look, t = work.frame, self._look, _track_t(work.frame)
        colour = look.tone(0.62)
        gaps = np.abs(np.diff(p))
        reaches = np.minimum(np.append(gaps, np.inf), np.insert(gaps, 0, np.inf)) * 0.42
        sidings = []
        for u in shown:
            tracks, reach = (
                self._chart.line.meetpoints[u].capacity,
                min(max(reaches[u], 4), _LOOP_REACH),
            )
            if tracks is None:
                box = frame.rect(t - 6.5, p[u] - 3.5, t + 6.5, p[u] + 3.5)
                work.painter.setPen(pen(colour, 1.5))
                work.painter.setBrush(look.ground)
                work.painter.drawRoundedRect(box, 3, 3, Qt.SizeMode.AbsoluteSize)
                continue
            if tracks == 1:
                sidings.append((t - 5, p[u], t + 5, p[u]))
            for side in (6.5, -6.5)[: tracks - 1]:
                a, b, c, d = (p[u] + reach * share for share in (-1, -0.45, 0.45, 1))
                sidings += [(t, a, t + side, b), (t + side, b, t + side, c), (t + side, c, t, d)]
            count = str(tracks) if tracks < 100 else "99+"
            work.text(frame.point(t + 15.5, p[u]), count, look.tiny, look.quiet)
        work.polylines(rows_of_four(sidings), pen(colour, 1.3))


def _track_t(frame: Frame) -> float:
    return frame.t_min - _STRIP + _LEADER + 10
