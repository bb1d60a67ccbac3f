"""Finds the header among a file's rows and names the cells below it."""

import difflib
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from imports import limits
from imports.problems import Report, Source, Unreadable
from rulebook import names

Line = tuple[int, list[str]]


@dataclass(frozen=True)
class Layout:
    """The columns that one kind of file has."""

    name: str
    columns: tuple[str, ...]
    required: tuple[str, ...]

    def found_in(self, cells: Iterable[str]) -> set[str]:
        headings = set(map(heading_key, cells))
        return {column for column in self.columns if heading_key(column) in headings}


@dataclass(frozen=True)
class Row:
    source: Source
    cells: dict[str, str]  # Only the columns that the file has.
    overflow: list[str]  # Cells to the right of the header's last.


def heading_key(text: str) -> str:
    return re.sub(r"[\W_]", "", text).casefold()


def misspelled(text: str, among: Iterable[str]) -> str | None:
    """The name that this is a slip of the finger away from. Stricter than a suggestion, since it refuses a file."""
    typed = heading_key(text)
    close = {heading_key(name): name for name in among if abs(len(heading_key(name)) - len(typed)) <= 1}
    matches = difflib.get_close_matches(typed, close, n=1, cutoff=0.8)
    return close[matches[0]] if matches else None


def rows(file: str, lines: Iterable[Line], layout: Layout, report: Report) -> list[Row]:
    filled = _filled(lines)
    number, header = _header(filled, layout)
    places = _places(Source(file, number), header, layout, report)
    found: list[Row] = []
    for number, cells in filled:
        if len(found) == limits.ROWS:
            raise Unreadable(f"It has more than {limits.ROWS:,} rows, which is the limit.")
        if cells != header:  # Printed lists repeat the header on every page.
            named = {column: cells[place] if place < len(cells) else "" for column, place in places.items()}
            found.append(Row(Source(file, number), named, cells[len(header) :]))
    return found


def _filled(lines: Iterable[Line]) -> Iterator[Line]:
    for number, cells in lines:
        if number > limits.LINES:
            raise Unreadable(f"It has more than {limits.LINES:,} lines, which is the limit.")
        if "".join(cells).strip():
            if len(cells) > limits.COLUMNS and "".join(cells[limits.COLUMNS :]).strip():
                raise Unreadable(f"It has more than {limits.COLUMNS} columns, which is the limit.", number)
            yield number, cells[: limits.COLUMNS]


def _header(lines: Iterator[Line], layout: Layout) -> Line:
    best: Line = (0, [])
    for line in islice(lines, limits.LINES_ABOVE_HEADER + 1):
        found = layout.found_in(line[1])
        if found and found.issuperset(layout.required):
            return line
        if len(found) > len(layout.found_in(best[1])):
            best = line
    number, cells = best
    if not cells:
        wanted = names.listed(layout.required or layout.columns)
        raise Unreadable(f"There is no header. The first row should name the columns: {wanted}.")
    others = [cell.strip()[:80] for cell in cells if not layout.found_in([cell])]
    missing = [column for column in layout.required if column not in layout.found_in(cells)]
    hints = [f' Is "{near}" meant to be {column}?' for column in missing if (near := names.nearest(column, others))]
    raise Unreadable(f"The header has no column named {' or '.join(missing)}.{''.join(hints)}", number)


def _places(source: Source, header: Sequence[str], layout: Layout, report: Report) -> dict[str, int]:
    known = {heading_key(column): column for column in layout.columns}
    absent = set(layout.columns) - layout.found_in(header)
    places: dict[str, int] = {}
    ignored = []
    for place, cell in enumerate(header):
        column, shown = known.get(heading_key(cell)), cell.strip()[:80]
        if column in places:
            raise Unreadable(f"The header has {column} twice, and it is not clear which to read.", source.line)
        if column:
            places[column] = place
        elif meant := misspelled(shown, absent):
            report.refuse(source, shown, f"There is no such column. Did you mean {meant}?")
        elif shown:
            ignored.append(f'"{shown}"')
    if ignored:
        report.note(source, f"Columns not read: {names.listed(ignored)}.")
    return places
