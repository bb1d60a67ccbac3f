"""The inventory's three layouts, and what a row of any of them says."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from imports.files.cells import cleaned
from imports.files.sheets import heading_key
from rulebook import dot_numbers
from rulebook.errors import BadInput
from rulebook.mileposts import Milepost

# Each fact's headings, without case, spaces or punctuation. Where a file has two of them, the first is read.
_HEADINGS = {
    "number": ("crossingid", "crossing"),
    "railroad": ("railroadcode", "railroad"),
    "subdivision": ("railroadsubdivision", "rrsubdiv"),
    "branch": ("branchname", "branch"),
    "prefix": ("railroadmilepostprefix", "prfxmilepost"),
    "milepost": ("railroadmilepostnumber", "milepost"),
    "suffix": ("railroadmilepostsuffix", "sfxmilepost"),
    "street": ("street",),
    "highway": ("highwayname", "highway"),
    "position": ("crossingpositioncode", "crossingposition", "posxing"),
    "reason": ("reasoncode", "reasonid", "reason", "reasondescription"),
    "closed": ("crossingclosed",),
    "warning": ("warningdevicecode", "wdcode"),
    "gates": ("countroadwaygatearms", "gates"),
}
_NEEDED = {"number", "railroad", "milepost"}
_NULLS = ("#N\\A", "#N/A", "N/A", "NULL")
_WARNINGS = {
    "1": "none",
    "2": "signs",
    "3": "crossbucks",
    "4": "stop signs",
    "5": "special warning",
    "6": "highway signals or bells",
    "7": "flashers",
    "8": "gates",
    "9": "four-quadrant gates",
}


@dataclass(frozen=True)
class Layout:
    name: str
    places: dict[str, int]  # The column of each fact that the file has.
    is_legacy: bool


def layout_of(header: Sequence[str]) -> Layout | None:
    headings = [heading_key(cell) for cell in header]
    places = {
        fact: headings.index(present[0])
        for fact, known in _HEADINGS.items()
        if (present := [heading for heading in known if heading in headings])
    }
    if not places.keys() >= _NEEDED:
        return None
    if "crossingid" not in headings:
        return Layout("pre-2015", places, is_legacy=True)
    return Layout("data portal" if "railroadcode" in headings else "GCIS", places, is_legacy=False)


@dataclass(frozen=True)
class Row:
    line: int
    cells: dict[str, str]
    is_legacy: bool

    def text(self, fact: str) -> str:
        cell = self.cells.get(fact, "")
        return "" if cell.strip().upper() in _NULLS else cleaned(cell)

    def _code(self, fact: str) -> str:
        """A spreadsheet may have written 3 as `03` or `3.0`."""
        return re.sub(r"^0+(?=\d)|[.,]0+$", "", self.text(fact)).casefold()

    @property
    def dot_number(self) -> str:
        return dot_numbers.parse(self.text("number"))

    @property
    def is_closed(self) -> bool:
        by_reason = self._code("reason") in ("3" if self.is_legacy else "16", "closed")
        return by_reason or self._code("closed") in ("yes", "y", "true", "1")

    @property
    def is_grade_separated(self) -> bool:
        """A row that does not say is taken to be at grade."""
        return self._code("position") in ("2", "3", "rr under", "rr over")

    @property
    def name(self) -> str:
        return self.text("street") or self.text("highway") or f"Crossing {self.dot_number}"

    @property
    def warning(self) -> str:
        if code := self._code("warning"):
            # The portal's download may give the words in place of the code.
            return _WARNINGS.get(code, "" if code.isdigit() else code)
        return "gates" if re.fullmatch(r"[1-9]\d*", self._code("gates")) else ""

    @property
    def milepost(self) -> Milepost:
        if not (text := self.text("milepost")):
            raise BadInput("", "It has no milepost.")
        match = re.fullmatch(r"([A-Za-z]{0,3}) ?(\d{0,7})(?:[.,](\d{1,6}))?", text, re.ASCII)
        if not match or not (match[2] or match[3]):
            raise BadInput("", f'"{text}" is not a milepost.')
        letters, whole, fraction = match.groups()
        if self.is_legacy and fraction is None:
            whole, fraction = whole[:-2], whole[-2:].zfill(2)  # `027458` is MP 274.58.
        elif self.is_legacy and not int(fraction):
            raise BadInput("", f'This layout gives mileposts in hundredths with no point, so "{text}" is unclear.')
        if not (miles := Milepost.read(f"{whole or 0}.{fraction or 0}").miles):
            raise BadInput("", "Its milepost is 0, which is also how a missing one is written.")
        return Milepost((self.text("prefix") or letters).upper(), miles, self.text("suffix").upper())
