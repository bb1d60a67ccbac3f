"""The inventory a row at a time. Only one railroad's rows are kept, so the national file takes little memory."""

import codecs
import csv
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import TextIO

from imports import limits
from imports.files.sheets import Line
from imports.files.workbooks import Workbook
from imports.fra.layouts import Layout, Row, layout_of
from imports.problems import Unreadable
from imports.progress import Progress
from rulebook import names

FILE_BYTES = 2000 * limits.MEGABYTE
FILE_ROWS = 2_000_000
ROW_CHARACTERS = 100_000
_DAMAGED_ROWS = 1000
_CODES_COUNTED = 5000
_NOT_TEXT = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"\x03")  # Zip, xls, gzip and dBASE.


@dataclass
class Inventory:
    layout: Layout
    railroad: str
    rows: list[Row] = field(default_factory=list)
    damaged: list[int] = field(default_factory=list)  # Lines whose cells do not line up with the header.
    guessed: int = 0  # The first line that was not UTF-8.
    others: int = 0  # Rows of other railroads.


def is_inventory(path: Path) -> bool:
    """Whether this text file has the inventory's header."""
    try:
        return _separator(path) is not None
    except Unreadable:
        return False


def most_bytes(name: str) -> int:
    """Only text can be streamed."""
    return limits.FILE_BYTES if name.lower().endswith(".xlsx") else FILE_BYTES


def read(path: Path, railroad: str, progress: Progress | None = None) -> Inventory:
    """With no `railroad`, the file must hold just one."""
    with closing(_lines(path, progress or Progress())) as lines:
        header, layout = _header(lines)
        found, codes = Inventory(layout, railroad.strip().upper()), Counter[str]()
        for number, cells in lines:
            if number > FILE_ROWS:
                raise Unreadable(f"It has more than {FILE_ROWS:,} lines, which is the limit.")
            if cells == header or not any(map(str.strip, cells)):
                continue
            if len(cells) < len(header) or any(map(str.strip, cells[len(header) :])):
                found.damaged.append(number)
            elif (code := cells[layout.places["railroad"]].strip().upper()[:20]) and _is_wanted(code, found, railroad):
                wanted = {fact: _mended(cells[place]) for fact, place in layout.places.items()}
                if not found.guessed and any(cell != cells[layout.places[fact]] for fact, cell in wanted.items()):
                    found.guessed = number
                found.rows.append(Row(number, wanted, layout.is_legacy))
            else:
                found.others += 1
                if code in codes or len(codes) < _CODES_COUNTED:
                    codes[code] += 1
            _check_size(found)
    if not found.rows and (found.others or found.damaged):
        raise _nothing_for(found, codes)
    return found


def _is_wanted(code: str, found: Inventory, asked: str) -> bool:
    found.railroad = found.railroad or code
    if code != found.railroad and not asked.strip():
        raise Unreadable(
            f"It holds more than one railroad, such as {found.railroad} and {code}. Give yours: --railroad CODE."
        )
    return code == found.railroad


def _check_size(found: Inventory) -> None:
    if len(found.rows) > limits.ROWS:
        raise Unreadable(f"It has more than {limits.ROWS:,} rows for {found.railroad}, which is the limit.")
    if len(found.damaged) > _DAMAGED_ROWS:
        raise Unreadable(f"Over {_DAMAGED_ROWS:,} rows do not line up with the header, from here on.", found.damaged[0])


def _nothing_for(found: Inventory, codes: Counter[str]) -> Unreadable:
    if not found.others:
        return Unreadable("No row has as many cells as the header.", found.damaged[0])
    commonest = names.listed(code or "blank" for code, _ in codes.most_common(8))
    nearest = names.nearest(found.railroad, filter(None, codes))
    hint = f" Did you mean {nearest}?" if nearest else ""
    return Unreadable(f'No row has the railroad code "{found.railroad}". The commonest in it: {commonest}.{hint}')


def _header(lines: Iterator[Line]) -> tuple[list[str], Layout]:
    for _, cells in islice(lines, limits.LINES_ABOVE_HEADER + 1):
        if layout := layout_of(cells):
            return cells, layout
    raise Unreadable(
        "This is not an FRA crossing inventory. Its header must name the crossing number, the railroad and the "
        "milepost, as in: Crossing ID, Railroad Code, Railroad Milepost Number."
    )


def _lines(path: Path, progress: Progress) -> Generator[Line, None, None]:
    size = path.stat().st_size
    if not path.is_file():
        raise Unreadable("Name one file.")
    is_workbook = path.suffix.lower() == ".xlsx"
    if size > (most := most_bytes(path.name)):
        raise Unreadable(f"It is larger than {most // limits.MEGABYTE:,} MB, which is the limit.")
    if is_workbook:
        book = Workbook(path)
        for sheet in book.sheet_names[:1]:
            yield from progress.through(f"Reading {path.name}", book.lines(sheet))
    else:
        separator = _separator(path) or ","
        with _opened(path) as file:
            rows = _split(file, separator)
            yield from progress.through(f"Reading {path.name}", rows, lambda _: file.buffer.tell() / size)


def _separator(path: Path) -> str | None:
    """The one that reveals the header."""
    for separator in ",;\t|":
        with _opened(path) as file:
            top = islice(_split(file, separator), limits.LINES_ABOVE_HEADER + 1)
            if any(layout_of(cells) for _, cells in top):
                return separator
    return None


def _opened(path: Path) -> TextIO:
    with path.open("rb") as file:
        start = file.read(4)
    if start.startswith(_NOT_TEXT):
        raise Unreadable("Only CSV files and xlsx workbooks are read. Unpack it, or save it as one of those.")
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return path.open(encoding="utf-16", errors="replace", newline="")
    return path.open(encoding="utf-8-sig", errors="surrogateescape", newline="")


def _split(file: TextIO, separator: str) -> Iterator[Line]:
    number, length = 1, 0

    def bounded() -> Iterator[str]:
        nonlocal length
        while text := file.readline(ROW_CHARACTERS + 1):
            if (length := length + len(text)) > ROW_CHARACTERS:
                detail = f"A row is longer than {ROW_CHARACTERS:,} characters, or a quotation mark is not closed."
                raise Unreadable(detail, number)
            yield text.removesuffix("\x1a")  # The end-of-file mark of DOS.

    reader = csv.reader(bounded(), delimiter=separator, skipinitialspace=True)
    for cells in reader:
        yield number, cells
        number, length = reader.line_num + 1, 0


def _mended(cell: str) -> str:
    """A cell that is not UTF-8 is read as Windows-1252, so that one old street name cannot stop the whole file."""
    raw = cell.encode("utf-8", "surrogateescape")
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("cp1252", "replace")
