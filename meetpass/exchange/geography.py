"""Distances on the earth, in km."""

import math
from collections.abc import Sequence

import numpy as np

from meetpass.exchange.source import Station

_KM_PER_DEGREE = 111.195
_BESIDE_KM = 1.0


def crow_flies(one: Station, other: Station) -> float | None:
    if one.position is None or other.position is None:
        return None
    (north, east), (north_2, east_2) = one.position, other.position
    across = ((east - east_2 + 180) % 360 - 180) * math.cos(math.radians(north + north_2) / 2)
    return _KM_PER_DEGREE * math.hypot(north - north_2, across)


def along_shape(
    shape: Sequence[tuple[float, float]], places: Sequence[tuple[float, float]]
) -> list[float]:
    """How far along the shape each place is, or NaN for one that is not beside it."""
    points = np.array(shape)
    steps = np.diff(points, axis=0) * _KM_PER_DEGREE
    narrowing = np.column_stack((np.ones(len(steps)), np.cos(np.radians(points[:-1, 0]))))
    steps *= narrowing
    lengths = np.hypot(*steps.T)
    starts = np.cumsum(lengths) - lengths
    marks = []
    for place in places:
        offsets = (np.array(place) - points[:-1]) * narrowing * _KM_PER_DEGREE
        shares = ((offsets * steps).sum(axis=1) / (lengths**2).clip(min=1e-12)).clip(0, 1)
        apart = np.hypot(*(offsets - steps * shares[:, None]).T)
        k = int(apart.argmin())
        marks.append(float(starts[k] + shares[k] * lengths[k]) if apart[k] < _BESIDE_KM else np.nan)
    return marks
