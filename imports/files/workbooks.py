"""The sheets of an xlsx workbook, with each cell as the text that a CSV file would have."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time
from pathlib import Path

from python_calamine import CalamineWorkbook

from imports.files.sheets import Line
from imports.files.survey import survey
from imports.problems import Unreadable


class Workbook:
    def __init__(self, path: Path) -> None:
        self._path = path
        with _damage_reported():
            self._faults = survey(path)
        self.sheet_names = list(self._faults)

    def lines(self, sheet: str) -> Iterator[Line]:
        with _damage_reported(), CalamineWorkbook.from_path(self._path) as book:
            grid = book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        faults: dict[int, dict[int, str]] = {}
        for (row, column), fault in self._faults[sheet].items():
            faults.setdefault(row, {})[column] = fault
        for number in sorted({*range(1, len(grid) + 1), *faults}):
            cells = list(map(_text, grid[number - 1])) if 0 < number <= len(grid) else []
            for column, fault in faults.get(number, {}).items():
                cells += [""] * (column - len(cells))
                cells[column - 1 : column] = [fault]
            yield number, cells


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except (Unreadable, PermissionError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine's Rust code is not an Exception.
        raise Unreadable("This is not an xlsx workbook, or it is damaged or has a password. Save it again.") from error


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.13g}"  # A sum such as 10.1 + 0.05 is stored a hair away from what the sheet shows.
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return str(value)
