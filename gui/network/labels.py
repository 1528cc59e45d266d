"""The names of trains: inside bars that are large enough, or else beside them where it is free."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from meetpass.network.operations import Ints

from ..diagram.drawing import Brushwork
from ..diagram.frame import Floats
from ..diagram.room import Room
from ..diagram.style import mixed
from .bars import InView, centres, train_colour
from .chart import BlockChart

_WIDEST_NAME = 150
_MOST_INSIDE, _MOST_PLACES = 300, 600


def _label(work: Brushwork, chart: BlockChart, train: int) -> str:
    """A long name is cut short; its delay never is."""
    name = chart.trains[train]
    return work.look.number.elided(name, _WIDEST_NAME) + chart.labels[train][len(name) :]


def paint_names_inside(work: Brushwork, chart: BlockChart, seen: InView, taken: Floats) -> Ints:
    """Gives the trains that got a name. None is written where one of the boxes `taken` lies."""
    face, boxes = work.look.number, seen.boxes
    rows = np.flatnonzero(boxes[:, 2] - boxes[:, 0] >= face.width("0") + 4)
    if chart.is_route or seen.height < face.cap + 3 or len(rows) > _MOST_INSIDE:
        return rows[:0]
    named = []
    leaves = work.frame.t(chart.bars.end[seen.rows[rows]].astype(float))
    solid = np.column_stack((boxes[rows, :2], np.minimum(boxes[rows, 2], leaves), boxes[rows, 3]))
    for train, (t0, p0, t1, p1) in zip(seen.trains[rows].tolist(), solid.tolist(), strict=True):
        text, p = face.elided(chart.trains[train], _WIDEST_NAME), (p0 + p1) / 2
        half = face.width(text) / 2 + 2
        near = taken[(taken[:, 1] < p) & (p < taken[:, 3])]
        for t in ((t0 + t1) / 2, t0 + half + 1, t1 - half - 1) if 2 * half <= t1 - t0 else ():
            is_free = not ((near[:, 0] < t + half) & (t - half < near[:, 2])).any()
            if is_free and p1 - p0 >= face.cap + 2:
                work.text(QPointF(t, p), text, face, work.look.ground)
                named.append(train)
                break
    return np.array(named, dtype=np.int64)


def paint_names_beside(
    work: Brushwork, chart: BlockChart, seen: InView, room: Room, skip: Ints
) -> None:
    face = work.look.number
    spans, trains = seen.boxes, seen.trains
    if chart.is_route:
        spans, trains = seen.lines.pairs, seen.lines.train
    rows = np.flatnonzero(~np.isin(trains, skip))
    rows = rows[np.lexsort((spans[rows, 0], trains[rows]))][:: 1 + 2 * len(rows) // _MOST_PLACES]
    if not len(rows):
        return
    numbers, owner = np.unique(trains[rows], return_inverse=True)
    texts = [_label(work, chart, train) for train in numbers.tolist()]
    width = np.array([face.width(text) + 4 for text in texts])[owner]
    left, right, middle = spans[rows, 0], spans[rows, 2], spans[rows, 1::2].mean(axis=1)
    centre = np.column_stack((left - width / 2 - 3, middle, right + width / 2 + 3, middle))
    centre, owner, width = centre.reshape(-1, 2), owner.repeat(2), width.repeat(2)
    level = np.tile([1.0, 0.0], (len(owner), 1))
    for n in room.place(owner, centre, level, width, face.cap + 5):
        colour = mixed(train_colour(numbers[owner[n]], work.look.dark), work.look.ink, 0.22)
        work.text(QPointF(*centre[n]), texts[owner[n]], face, colour)


def paint_name_tags(
    work: Brushwork, chart: BlockChart, seen: InView, trains: list[int]
) -> list[QRectF]:
    """Selected trains are always named, on a tag before the first bar in view that has room."""
    tags: list[QRectF] = []
    for train in trains:
        own = seen.lines.of(train).pairs if chart.is_route else seen.boxes[seen.trains == train]
        own, text = own[own[:, 0].argsort()], _label(work, chart, train)
        colour = mixed(train_colour(train, work.look.dark), work.look.ink, 0.22)
        for t, middle in zip(own[:, 0].tolist(), centres(own), strict=True):
            centre = QPointF(t - work.look.small.width(text) / 2 - 9, middle.y())
            if not any(map(work.chip_rect(centre, text, work.frame.plot).intersects, tags)):
                tags.append(work.chip(centre, text, colour, work.frame.plot))
                break
    return tags
