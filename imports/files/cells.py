"""One cell's text, on its way in."""

import re
import unicodedata

from gateway import spreadsheets
from imports.files.survey import UNCALCULATED
from rulebook.errors import BadInput

_LONGEST = 2000
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))
_SPREADSHEET_ERROR = re.compile(r"#(N/A|(REF|VALUE|DIV/0|NUM|NULL|SPILL)!|NAME\?|##+)")


def cleaned(cell: str) -> str:
    if len(cell) > _LONGEST:
        raise BadInput("", f"This is far too long: {len(cell):,} characters.")
    text = unicodedata.normalize("NFC", cell.translate(_INVISIBLE)).strip()
    if not text.isprintable():
        for letter in text:
            if letter in "\r\n":
                raise BadInput("", "This has a line break in it.")
            if unicodedata.category(letter) in ("Cc", "Cf", "Cs") and letter not in "\t\u200c\u200d":
                raise BadInput("", f"This has a control character in it (U+{ord(letter):04X}).")
    if "\ufffd" in text:
        raise BadInput("", f'"{text[:80]}" lost a letter when it was saved in the wrong encoding. Type it again.')
    if text == UNCALCULATED:
        raise BadInput("", "This is a formula with no saved result. Open the workbook and save it again.")
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise BadInput("", "This is a spreadsheet's error mark, not a value.")
    return spreadsheets.restored(" ".join(text.split()))
