"""Delimited text in any common encoding, with any common separator."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from imports import limits
from imports.files.sheets import Layout, Line
from imports.problems import Report, Source, Unreadable

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SEPARATORS = ",;\t|"
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
# Western words have an accent here and there. A run of them is another code page; 0xA0 is only a no-break space.
_OTHER_ALPHABET = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}|(?:[\x81-\x83][\x40-\x7e]){2}")
_SAVE_AGAIN = 'Save it again as "CSV UTF-8".'


def lines(file: str, content: bytes, layout: Layout, report: Report) -> Iterator[Line]:
    text = _decoded(file, content, report).removesuffix("\x1a")  # The end-of-file mark of DOS.
    # Excel separates with whatever suits the locale, so the separator is the one that reveals the header.
    separator = max(_SEPARATORS, key=lambda candidate: _headings(text[:200_000], candidate, layout))
    # Stray spaces after a closing quote would fail the strict reading, which is there to catch an unclosed one.
    text = re.sub(rf'(?<![^{separator}\r\n]) *+("(?:[^"]++|"")*+") *', r"\1", text)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        too_long = "field limit" in str(error)
        cause = "A cell is far too long, or a quotation mark" if too_long else "A quotation mark"
        raise Unreadable(f"{cause} is not closed at the end of its cell.", number) from None


def _headings(text: str, separator: str, layout: Layout) -> int:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    best = 0
    try:
        for cells in islice(filter(any, reader), limits.LINES_ABOVE_HEADER + 1):
            best = max(best, len(layout.found_in(cells)))
    except csv.Error:
        pass  # The full reading reports it, with its line.
    return best


def _decoded(file: str, content: bytes, report: Report) -> str:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise Unreadable(f"This is a workbook with the name of a text file. {_SAVE_AGAIN}")
    declared = next((encoding for mark, encoding in _MARKS.items() if content.startswith(mark)), None)
    start = content[:400]
    if not declared and start.count(0) > len(start) / 4:
        declared = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return content.decode(declared or "utf-8")
    except UnicodeDecodeError as error:
        line = len(content[: error.start + 1].splitlines())
    if declared or _UTF8_LETTER.search(content):
        raise Unreadable(f"The text is damaged, or mixes two encodings. {_SAVE_AGAIN}", line)
    text = content.decode("cp1252", "replace")
    if "\ufffd" in text or _OTHER_ALPHABET.search(content):
        raise Unreadable(f"The text is not UTF-8, UTF-16 or Windows-1252. {_SAVE_AGAIN}", line)
    # A file does not say which code page it is in, so the guess is shown.
    sample = next(word for word in re.split(r'[ \t\r\n,;"]', text) if not word.isascii())
    report.note(Source(file, line), f'Read as Windows-1252. If "{sample[:40]}" looks wrong: {_SAVE_AGAIN}')
    return text
