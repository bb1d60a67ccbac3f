"""A streaming look inside a workbook, before the reader that holds whole sheets in memory is let near it."""

import re
import zipfile
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from xml.parsers import expat

from imports import limits
from imports.problems import Unreadable

UNCALCULATED = "#UNCALCULATED!"
Faults = dict[tuple[int, int], str]  # By row and column, from 1.
_TEXT_IN_MEMORY = 1000 * limits.MEGABYTE


@dataclass
class _Part:
    """What one XML file in the workbook holds."""

    row: int = 0
    column: int = 0
    height: int = 0
    width: int = 0
    cell_type: str = ""
    shared_cells: int = 0
    text_length: int = 0
    longest_text: int = 0
    in_value: bool = False
    faults: Faults = field(default_factory=dict)
    sheet_ids: dict[str, str] = field(default_factory=dict)
    targets: dict[str, str] = field(default_factory=dict)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        self.in_value = tag == "v"
        if tag == "c":
            self.cell_type = attributes.get("t", "")
            self._move_to(attributes.get("r", ""))
        elif tag in ("v", "is"):
            self._count_cell()
            if self.cell_type == "str" or tag == "is":
                self.faults.pop((self.row, self.column), None)
        elif tag == "f":
            self._count_cell()
            self.faults[self.row, self.column] = UNCALCULATED
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif tag == "si":
            self.text_length = 0
        elif tag == "sst" and int(attributes.get("uniqueCount", 0)) > limits.WORKBOOK_CELLS:
            raise Unreadable(f"It has more than {limits.WORKBOOK_CELLS:,} cells, which is the limit.")
        elif tag == "sheet":
            self.sheet_ids |= {attributes.get("name", ""): v for k, v in attributes.items() if k.endswith(":id")}
        elif tag == "Relationship":
            self.targets[attributes.get("Id", "")] = PurePosixPath(attributes.get("Target", "")).name

    def text(self, text: str) -> None:
        self.text_length += len(text)
        self.longest_text = max(self.longest_text, self.text_length)
        if self.in_value and self.cell_type == "e":
            self.faults[self.row, self.column] = "#VALUE!"
        elif self.in_value and text.strip():
            self.faults.pop((self.row, self.column), None)

    def _move_to(self, reference: str) -> None:
        if not reference:
            self.column += 1
            return
        match = re.fullmatch(r"([A-Z]{1,3})(\d{1,9})", reference.upper())
        if not match:
            raise ValueError(reference)
        self.row, self.column = int(match[2]), 0
        for letter in match[1]:
            self.column = self.column * 26 + ord(letter) - ord("A") + 1

    def _count_cell(self) -> None:
        self.shared_cells += self.cell_type == "s"
        self.height, self.width = max(self.height, self.row), max(self.width, self.column)
        # The reader fills in the whole rectangle, so one far cell in a tiny file could take all memory.
        if self.height * self.width > limits.WORKBOOK_CELLS:
            raise Unreadable(
                f"A sheet reaches to row {self.height:,} and column {self.width:,}. "
                f"The limit is {limits.WORKBOOK_CELLS:,} cells, counting the empty ones between."
            )


def survey(path: Path) -> dict[str, Faults]:
    """Refuse a workbook that is too large. Returns each sheet's failed formulas, which the reader gives as blanks."""
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        # zipfile never yields more than the declared size, and fails on a member that holds more.
        if len(members) > limits.WORKBOOK_PARTS or sum(m.file_size for m in members) > limits.UNPACKED_BYTES:
            raise Unreadable(
                f"It unpacks to more than {limits.UNPACKED_BYTES // limits.MEGABYTE} MB "
                f"or {limits.WORKBOOK_PARTS:,} parts, which is the limit."
            )
        parts = {member.filename: _read(archive, member) for member in members}
    longest = max((p.longest_text for name, p in parts.items() if "sharedstrings" in name.lower()), default=0)
    if longest * sum(part.shared_cells for part in parts.values()) > _TEXT_IN_MEMORY:
        raise Unreadable("It has very long text among very many cells. Remove the long text, or save sheets as CSV.")
    targets = parts["xl/_rels/workbook.xml.rels"].targets
    faults = {PurePosixPath(name).name: part.faults for name, part in parts.items() if part.faults}
    return {sheet: faults.get(targets[id_], {}) for sheet, id_ in parts["xl/workbook.xml"].sheet_ids.items()}


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> _Part:
    part = _Part()
    content = archive.read(member)
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = part.start, part.text
    parser.EntityDeclHandler = _refuse_entities
    try:
        parser.Parse(content, True)
    except expat.ExpatError:
        # Pictures and printer settings are not XML. A sheet that is only partly XML has not been measured.
        if member.filename.lower().endswith((".xml", ".rels")) or b"sheetData" in content:
            raise
    return part


def _refuse_entities(*declaration: object) -> None:
    raise ValueError("No spreadsheet program declares XML entities, and they can expand without bound.")
