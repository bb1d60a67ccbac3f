"""A small line for every test here.

MP 0      10    11       20        50       60       70        90    100
Alder ---- Birch ---- Mill Road ----+-------- CTC ---+== Main 2 ==+--- Fir
          \\siding/                   \\ Branch, B0 to B12
"""

import itertools
import zipfile
from xml.sax.saxutils import escape

import pytest

from imports.problems import ImportRefused
from imports.services import export_territory, import_territory

FILES = {
    "subdivisions": """name,prefix,equations,from_mp,to_mp,increasing,time_zone,desk,radio_blocking
Line,,,0.0,100.0,north,America/Anchorage,North,yes
Branch,B,,B0.0,B12.0,east,America/Anchorage,North,no
""",
    "tracks": """subdivision,name,kind,from_mp,to_mp,method,signaled,max_mph
Line,Main,main,0.0,60.0,TWC,no,49
Line,Main,main,60.0,100.0,CTC,yes,60
Line,Birch Siding,siding,10.0,11.0,TWC,no,10
Line,Main 2,main,70.0,90.0,CTC,yes,60
Branch,Main,main,B0.0,B12.0,TWC,no,25
""",
    "stations": """subdivision,name,mp,siding
Line,Alder,0.0,
Line,Birch,10.5,Birch Siding
Line,Fir,100.0,
""",
    "switches": """subdivision,name,kind,track,mp,clearance_mp,other_track,other_subdivision,other_mp,other_clearance_mp,control_point
Line,SSS Birch,hand,Main,10.0,10.05,Birch Siding,,,,
Line,NSS Birch,hand,Main,11.0,10.95,Birch Siding,,,,
Line,Dogwood Jct,hand,Main,50.0,50.05,Main,Branch,B0.0,B0.05,
Line,CP 70,dual_control,Main,70.0,70.05,Main 2,,,,
Line,CP 90,dual_control,Main,90.0,89.95,Main 2,,,,
""",  # noqa: E501
    "crossings": """subdivision,dot_number,name,mp,warning,police_name,police_phone
Line,000001G,Mill Road,20.0,gates,Town Police,907-555-0100
""",
    "people": """username,name,initials,role,craft
dana,Dana Whitlock,DW,dispatcher,
jose,José Peña,JP,employee,track
""",
    "trains": "name\nARR 4001\n",
    "railroad": "name,after_arrival\nTest Railroad,no\n",
}


class Files:
    """Writes files into fresh folders and imports them."""

    def __init__(self, root):
        self.texts = dict(FILES)
        self._folders = (root / str(number) for number in itertools.count())

    def folder(self, **contents):
        folder = next(self._folders)
        folder.mkdir()
        for name, content in contents.items():
            (folder / f"{name}.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return folder

    def edit(self, name, old, new):
        assert old in self.texts[name]
        self.texts[name] = self.texts[name].replace(old, new)

    def add(self, name, *rows):
        self.texts[name] += "".join(f"{row}\n" for row in rows)

    def load(self, path=None, **contents):
        """Import this path, or only these files, or else the whole line."""
        return import_territory(path=path or self.folder(**(contents or self.texts)))

    def refused(self, path=None, **contents):
        with pytest.raises(ImportRefused) as refusal:
            self.load(path, **contents)
        return [str(problem) for problem in refusal.value.problems]

    def exported(self):
        folder = self.folder()
        export_territory(folder=folder)
        return {file.stem: file.read_bytes() for file in folder.iterdir()}

    def workbook(self, sheets, name="territory.xlsx"):
        """A sheet is rows of values, or the XML of its rows."""
        path = self.folder() / name
        numbered = list(enumerate(sheets, 1))
        listed = "".join(f'<sheet name="{sheet}" sheetId="{n}" r:id="r{n}"/>' for n, sheet in numbered)
        kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
        links = "".join(
            f'<Relationship Id="r{n}" Type="{kind}/worksheet" Target="worksheets/s{n}.xml"/>' for n, _ in numbered
        )
        root = f'<Relationship Id="r" Type="{kind}/officeDocument" Target="xl/workbook.xml"/>'
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
            book.writestr("_rels/.rels", f"<Relationships>{root}</Relationships>")
            book.writestr("xl/workbook.xml", f'<workbook xmlns:r="{kind}"><sheets>{listed}</sheets></workbook>')
            book.writestr("xl/_rels/workbook.xml.rels", f"<Relationships>{links}</Relationships>")
            for n, sheet in numbered:
                rows = sheets[sheet] if isinstance(sheets[sheet], str) else self.xml(sheets[sheet])
                book.writestr(f"xl/worksheets/s{n}.xml", f"<worksheet><sheetData>{rows}</sheetData></worksheet>")
        return path

    def xml(self, rows):
        return "".join(
            f'<row r="{n}">{"".join(_cell(f"{chr(65 + i)}{n}", value) for i, value in enumerate(row))}</row>'
            for n, row in enumerate(rows, 1)
        )


def _cell(reference, value):
    if isinstance(value, bool):
        return f'<c r="{reference}" t="b"><v>{int(value)}</v></c>'
    if isinstance(value, float):
        return f'<c r="{reference}"><v>{value!r}</v></c>'
    return f'<c r="{reference}" t="inlineStr"><is><t>{escape(value)}</t></is></c>' if value else ""


@pytest.fixture
def files(db, tmp_path):
    return Files(tmp_path)


@pytest.fixture
def loaded(files):
    files.load()
    return files
