"""Which files and sheets under a path hold which table."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from imports import limits
from imports.files import sheets, text
from imports.files.sheets import Layout, Line, Row
from imports.files.workbooks import Workbook
from imports.fra.reading import is_inventory
from imports.problems import Report, Source, Unreadable
from rulebook import names

GUIDE_SHEET = "Read me"
_TEXT = (".csv", ".tsv", ".txt")
_WORKBOOK = (".xlsx", ".xlsm")
SUFFIXES = _TEXT + _WORKBOOK
_OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers")


def read(paths: Sequence[Path], layouts: Sequence[Layout], report: Report) -> dict[str, list[Row] | None]:
    """The rows of each table that was found. None stands for a table whose file could not be read."""
    reader = _Reader({layout.name: layout for layout in layouts}, report)
    for path in paths:
        with reader.reporting(_shown(path)):
            if path.is_dir():
                reader.folder(path)
            else:
                path.stat()
                reader.file(path, reader.named(path.stem) or reader.mentioned(path.stem))
    if not reader.tables and not report.problems:
        wanted = names.listed(layout.name for layout in layouts)
        detail = f"There is nothing to import. Files and sheets are named {wanted}."
        report.refuse(Source(_shown(paths[0])), "", detail)
    return reader.tables


def _shown(path: Path) -> str:
    return path.name if path.is_file() else str(path)


class _Reader:
    def __init__(self, layouts: dict[str, Layout], report: Report) -> None:
        self.layouts, self.report = layouts, report
        self.tables: dict[str, list[Row] | None] = {}
        self.read_from: dict[str, str] = {}

    def named(self, name: str) -> Layout | None:
        key = sheets.heading_key(name.lower().removesuffix(".csv"))
        return next((layout for layout in self.layouts.values() if sheets.heading_key(layout.name) == key), None)

    def mentioned(self, name: str) -> Layout | None:
        """`tracks (2)` and `2025 people` can only mean one table each."""
        words = f"_{'_'.join(re.findall('[a-z]+', name.lower()))}_"
        found = [table for table in self.layouts if f"_{table}_" in words]
        return self.layouts[found.pop()] if len(found) == 1 else None

    def folder(self, path: Path) -> None:
        for child in sorted(path.iterdir()):
            if child.name.startswith((".", "~$")) or child.suffix.lower() not in SUFFIXES + _OTHER_SPREADSHEETS:
                continue
            if layout := self.named(child.stem):
                with self.reporting(child.name):
                    self.file(child, layout)
            else:
                self.skip(child.name, child.stem)

    def file(self, path: Path, layout: Layout | None) -> None:
        if layout:
            self.tables.setdefault(layout.name, None)
        if not path.is_file() or path.suffix.lower() not in SUFFIXES:
            raise Unreadable("Only CSV files and xlsx workbooks are read. Save it as one of those.")
        if path.suffix.lower() in _TEXT and is_inventory(path):
            raise Unreadable(
                "This is an FRA crossing inventory. Load it in the form for that under Settings, Territory, "
                "or with: ./run import-crossings FILE"
            )
        if path.stat().st_size > limits.FILE_BYTES:
            raise Unreadable(f"It is larger than {limits.FILE_BYTES // limits.MEGABYTE} MB, which is the limit.")
        if path.suffix.lower() in _WORKBOOK:
            self.workbook(path, layout)
        elif layout:
            self.table(path.name, layout, lambda: text.lines(path.name, path.read_bytes(), layout, self.report))
        else:
            self.skip(path.name, path.stem)

    def workbook(self, path: Path, of_file: Layout | None) -> None:
        self.report.progress.tell(f"Opening {path.name}")
        book = Workbook(path)
        layouts = {sheet: self.named(sheet) for sheet in book.sheet_names}
        if of_file and layouts and not any(layouts.values()):
            layouts[book.sheet_names[0]] = of_file
        elif of_file and of_file not in layouts.values() and of_file.name not in self.read_from:
            del self.tables[of_file.name]
        for sheet, layout in layouts.items():
            file = f"{path.name}, sheet {sheet}"
            if layout:
                self.table(file, layout, partial(book.lines, sheet))
            elif sheet != GUIDE_SHEET:
                self.skip(file, sheet)

    def table(self, file: str, layout: Layout, lines: Callable[[], Iterable[Line]]) -> None:
        with self.reporting(file):
            if layout.name in self.read_from:
                raise Unreadable(f"{self.read_from[layout.name]} also holds {layout.name}. Keep only one of them.")
            self.read_from[layout.name], self.tables[layout.name] = file, None
            told = self.report.progress.through(f"Reading {file}", lines())
            self.tables[layout.name] = sheets.rows(file, told, layout, self.report)

    def skip(self, file: str, name: str) -> None:
        if meant := sheets.misspelled(name, self.layouts):
            self.tables.setdefault(meant, None)
            self.report.refuse(Source(file), "", f"No table has this name. Did you mean {meant}?")
        else:
            self.report.note(Source(file), "Not read: no table has this name.")

    @contextmanager
    def reporting(self, file: str) -> Iterator[None]:
        try:
            yield
        except Unreadable as error:
            self.report.refuse(Source(file, error.line), "", str(error))
        except OSError as error:
            self.report.refuse(Source(file), "", f"It cannot be opened: {error.strerror}.")
