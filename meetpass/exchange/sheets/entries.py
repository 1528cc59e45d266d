"""What each layout finds in a sheet: trains with their cells, not yet read as times."""

from typing import NamedTuple

from attrs import Factory, define

from meetpass.exchange.sheets.headings import Event
from meetpass.exchange.sheets.sheet import Sheet


class Cell(NamedTuple):
    sheet: Sheet
    row: int
    column: int

    @property
    def text(self) -> str:
        return self.sheet.rows[self.row][self.column]

    @property
    def place(self) -> str:
        return self.sheet.cell(self.row, self.column)


@define
class Entry:
    """A train at a station."""

    station: str
    times: list[tuple[Event | None, Cell]] = Factory(list)
    facts: dict[str, Cell] = Factory(dict)


@define
class Listing:
    """A train, with its entries in the order of the sheet, which may not be that of its running."""

    name: str
    place: str
    entries: list[Entry] = Factory(list)
    facts: dict[str, Cell] = Factory(dict)
    title: str = ""
    is_scattered: bool = False
    """Whether other trains' rows stand between its own."""


@define
class Findings:
    layout: str
    listings: list[Listing] = Factory(list)
    routes: list[list[Entry]] = Factory(list)
    """The stations of each printed table, with what it says of them."""
    notes: list[str] = Factory(list)
    likelihood: float = 0
