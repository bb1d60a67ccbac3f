"""CSV that any spreadsheet opens with its accents intact, and without running a cell as a formula."""

import codecs
import csv
import io
import re
import shutil
import tempfile
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

from django.http import HttpResponse
from django.utils.http import content_disposition_header

# A spreadsheet that separates at semicolons starts a new cell after each one.
_CELL_START = r'((?:^|;)[ "]*)'
_FORMULA_START = "(?=[=+@'\uff1d\uff0b\uff0d\uff20-])"


def defused(text: str) -> str:
    """Text on one line that no spreadsheet will run as a formula."""
    return re.sub(_CELL_START + _FORMULA_START, r"\1'", " ".join(text.split()))


def restored(text: str) -> str:
    """Takes off the apostrophes that `defused` added."""
    return re.sub(f"{_CELL_START}'{_FORMULA_START}", r"\1", text)


def line(cells: Iterable[object]) -> str:
    """One row with its line ending, for a file that is streamed. None is an empty cell."""
    buffer = io.StringIO()
    csv.writer(buffer).writerow("" if cell is None else defused(str(cell)) for cell in cells)
    return buffer.getvalue()


def content(header: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    text = line(header) + "".join(map(line, rows))
    return _mark(plain=text.isascii()) + text.encode()


def save(path: Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> int:
    """The same as a file, which is not touched until the last row has been read. Returns the number of rows."""
    count, plain = -1, True
    with tempfile.TemporaryFile() as spool:
        for text in map(line, chain([header], rows)):
            count, plain = count + 1, plain and text.isascii()
            spool.write(text.encode())
        spool.seek(0)
        with path.open("wb") as file:
            file.write(_mark(plain=plain))
            shutil.copyfileobj(spool, file)
    return count


def _mark(*, plain: bool) -> bytes:
    """Excel needs the byte-order mark to read accents. Plain ASCII goes without, for programs that trip on it."""
    return b"" if plain else codecs.BOM_UTF8


def download(filename: str, header: Sequence[str], rows: Iterable[Iterable[object]]) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=filename)
    return HttpResponse(content(header, rows), "text/csv; charset=utf-8", headers={"Content-Disposition": disposition})
