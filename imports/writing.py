"""Tables as files that import again: CSV, a zip of those, or a workbook."""

import csv
import io
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from gateway import spreadsheets
from imports import limits
from imports.columns import Choice, Flag
from imports.files.sources import GUIDE_SHEET
from imports.records import Railway, Subdivision, Track
from imports.tables import TABLES
from imports.tables.base import Table
from imports.tables.signaling.columns import Reference

Tables = dict[Table[Any], list[list[str]]]  # Each row has the table's columns, in order.
EXAMPLE = Path(__file__).with_name("example")
_COLUMNS = [column for table in TABLES for column in table.columns]
_REFERRED_TO = {Subdivision, Track, *(column.kind for column in _COLUMNS if isinstance(column, Reference))}


def tables_of(railway: Railway) -> Tables:
    return {
        table: [list(row.values()) for each in railway[table.record].values() for row in table.written(each, railway)]
        for table in TABLES
    }


def stored_rows(table: Table[Any], named: Railway) -> Iterator[Iterable[str]]:
    """A table straight from the database. Only what later tables refer to by name is kept, in `named`."""
    for record in table.stored():
        if table.record in _REFERRED_TO:
            named[table.record][table.key(record)] = record
        yield from (row.values() for row in table.written(record, named))


def template() -> Tables:
    """A short made-up line, in the tables that every railroad needs."""
    tables: Tables = {}
    for table in TABLES:
        if (path := EXAMPLE / f"{table.name}.csv").exists():
            rows = csv.DictReader(path.read_text(encoding="utf-8").splitlines())
            tables[table] = [[row.get(column, "") for column in table.layout.columns] for row in rows]
    return tables


def guide() -> list[str]:
    """How to fill in the template, a paragraph at a time."""
    return (EXAMPLE / "guide.txt").read_text(encoding="utf-8").splitlines()


def csv_files(tables: Tables) -> dict[str, bytes]:
    return {f"{table.name}.csv": spreadsheets.content(table.layout.columns, rows) for table, rows in tables.items()}


def zipped(tables: Tables) -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in csv_files(tables).items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(tables: Tables, *, guide: Sequence[str] = ()) -> bytes:
    """Every cell is text, so that no spreadsheet drops a leading zero, rounds a milepost or runs a formula."""
    import xlsxwriter  # Most processes never write one.

    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"in_memory": True}) as book:
        if guide:
            sheet = book.add_worksheet(GUIDE_SHEET)
            sheet.set_column(0, 0, 110, book.add_format({"text_wrap": True, "valign": "top"}))
            for number, text in enumerate(guide):
                sheet.write_string(2 * number, 0, text)
        for table, rows in tables.items():
            _add_sheet(book, table, rows)
    return buffer.getvalue()


def _add_sheet(book: Any, table: Table[Any], rows: list[list[str]]) -> None:
    sheet, text = book.add_worksheet(table.name), book.add_format({"num_format": "@"})
    sheet.freeze_panes(1, 0)
    sheet.ignore_errors({"number_stored_as_text": f"A1:Z{limits.ROWS}"})
    for place, column in enumerate(table.columns):
        cells = [spreadsheets.defused(row[place]) for row in rows]
        sheet.set_column(place, place, min(40, 4 + max(map(len, [column.name, *cells]))), text)
        heading = book.add_format({"bold": column.required, "bg_color": "#eef0f3", "bottom": 1})
        sheet.write_string(0, place, column.name, heading)
        for number, cell in enumerate(cells, 1):
            if cell:
                sheet.write_string(number, place, cell, text)
        if isinstance(column, Choice | Flag):
            among = list(map(str, column.among)) if isinstance(column, Choice) else ["yes", "no"]
            sheet.data_validation(1, place, limits.ROWS, place, {"validate": "list", "source": among})
