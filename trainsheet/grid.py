"""Station times as they are printed: stations down the page, a few trains across it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from rulebook.mileposts import PER_MILE
from rulebook.territory import Subdivision
from trainsheet.models import Line
from trainsheet.sheet import Sheet

TRAINS_ACROSS = 5


@dataclass(frozen=True)
class Row:
    place: str
    milepost: str
    miles: str  # From the row above.
    cells: list[list[Line]]


@dataclass(frozen=True)
class Grid:
    subdivision: Subdivision
    columns: list[tuple[str, str]]  # Train and direction.
    rows: list[Row]


def grids(sheet: Sheet) -> Iterator[Grid]:
    for subdivision in sheet.subdivisions:
        lines = [line for line in sheet.station_times if line.subdivision_id == subdivision.id]
        columns = list(dict.fromkeys((line.trains[0], line.direction) for line in lines))
        for start in range(0, len(columns), TRAINS_ACROSS):
            yield _grid(subdivision, columns[start : start + TRAINS_ACROSS], lines)


def _grid(subdivision: Subdivision, columns: list[tuple[str, str]], lines: list[Line]) -> Grid:
    cells = defaultdict(list)
    for line in lines:
        if (column := (line.trains[0], line.direction)) in columns:
            cells[line.position or 0, line.place, column].append(line)
    reported = {(position, place) for position, place, _ in cells}
    between = set()
    for column in columns:
        run = [position for position, _, whose in cells if whose == column]
        between |= {
            (each.position, each.name) for each in subdivision.stations if min(run) <= each.position <= max(run)
        }
    rows: list[Row] = []
    above = 0
    for position, place in sorted(reported | between):
        miles = f"{(position - above) / PER_MILE:.1f}" if rows else ""
        rows.append(Row(place, subdivision.scale.label(position), miles, [cells[position, place, c] for c in columns]))
        above = position
    return Grid(subdivision, columns, rows)
