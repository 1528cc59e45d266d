"""The tracks of the generated area: six lines and two yards, two throats, and the platforms."""

from random import Random

from attrs import frozen

from meetpass.network.parts import Section

STATION = "Central"
PLATFORMS = 20
SETUP_S = 20

_BLOCKS, _HALT = 8, 4
_LADDERS = 5
"""The rows of points that a train crosses in a throat."""


@frozen
class Corridor:
    """`lane` is the platform in line with its first track."""

    name: str
    is_west: bool
    lane: int
    tracks: int
    is_yard: bool = False


CORRIDORS = {
    corridor.name: corridor
    for corridor in (
        Corridor("A", True, 1, 4),
        Corridor("B", True, 8, 4),
        Corridor("C", True, 14, 2),
        Corridor("X", True, 17, 2, is_yard=True),
        Corridor("D", False, 0, 4),
        Corridor("Y", False, 6, 2, is_yard=True),
        Corridor("E", False, 10, 4),
        Corridor("F", False, 17, 2),
    )
}


def _track(corridor: Corridor, is_eastbound: bool, is_fast: bool) -> int:
    """Of four tracks, the fast ones lie in the middle."""
    inner = is_fast and corridor.tracks == 4
    return inner if is_eastbound else corridor.tracks - 1 - inner


class Tracks:
    def __init__(self, random: Random) -> None:
        self._block_s = {
            name: [40 + int(35 * random.random()) for _ in range(1 if c.is_yard else _BLOCKS)]
            for name, c in CORRIDORS.items()
        }
        self._made: dict[str, tuple[tuple[float, ...], Section]] = {}

    def straight_platform(self, origin: Corridor, goal: Corridor, is_fast: bool) -> float:
        return sum(c.lane + _track(c, origin.is_west, is_fast) for c in (origin, goal)) / 2

    def path(self, origin: Corridor, goal: Corridor, platform: int, is_fast: bool) -> list[Section]:
        inwards, outwards = (
            self._from_the_station(corridor, _track(corridor, origin.is_west, is_fast), platform)
            for corridor in (origin, goal)
        )
        at_platform = Section(f"P{platform + 1}", 45, station=STATION)
        return [*inwards[::-1], self._keep((0, 0, platform), at_platform), *outwards]

    def sections(self, names: set[str]) -> list[Section]:
        """From west to east."""
        return [section for _, section in sorted(map(self._made.__getitem__, names))]

    def _from_the_station(self, corridor: Corridor, track: int, platform: int) -> list[Section]:
        name, lane = f"{corridor.name}{track + 1}", corridor.lane + track
        side, sign = ("W", -1) if corridor.is_west else ("E", 1)
        lanes = [round(platform + (lane - platform) * k / _LADDERS) for k in range(_LADDERS + 1)]
        points = [
            f"{side}{row + 1}.{crossed + 1}"
            for row in range(_LADDERS)
            for crossed in range(min(lanes[row : row + 2]), max(lanes[row : row + 2]) + 1)
        ]
        throat = Section(f"{name}-P{platform + 1}", 45 + 2 * abs(lane - platform), points=points)
        sections = [self._keep((sign, lane, platform), throat)]
        for block, run_s in enumerate(self._block_s[corridor.name]):
            halt = f"{corridor.name} halt" if block == _HALT else None
            section = Section(f"{name}.{block + 1}", run_s, station=halt)
            sections.append(self._keep((2 * sign, lane, sign * block), section))
        return sections

    def _keep(self, position: tuple[float, ...], section: Section) -> Section:
        return self._made.setdefault(section.name, (position, section))[1]
