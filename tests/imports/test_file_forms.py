import re
import zipfile

import pytest

from imports import limits
from railroad.models import Crossing, Employee, Holder, Station


def each_line(change):
    return lambda text: "\n".join(change(line.split(",")) for line in text.splitlines())


def with_decimal_commas(text):
    return re.sub(r"(?<=\d)\.(?=\d)", ",", text)


def swapped(match):
    return match[0].swapcase()


FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "decomposed accents": lambda text: text.replace("é", "e\u0301"),
    "tabs": each_line("\t".join),
    "semicolons and decimal commas": lambda text: with_decimal_commas(text.replace(",", ";")),
    "quoted decimal commas": each_line(lambda cells: ",".join(f' "{with_decimal_commas(c)}" ' for c in cells)),
    "stray spaces": each_line(lambda cells: ",".join(f" {cell}\u00a0" for cell in cells)),
    "reordered columns": each_line(lambda cells: ",".join(reversed(cells))),
    "an extra column": each_line(lambda cells: ",".join(["remarks", *cells])),
    "a title and blank rows": lambda text: "Our railroad; 2031\n\n" + text.replace("\n", "\n,,\n\n"),
    "a spelled-out header": lambda text: re.sub(r"^.*", lambda m: m[0].upper().replace("_", " "), text),
    "other words": lambda text: text.replace("yes", "TRUE").replace(",no,", ",0,").replace("dual_c", "Dual C"),
    "Y and N": lambda text: text.replace("yes", "Y").replace(",no,", ",n,"),
    "1 and FALSE": lambda text: text.replace("yes", "1").replace(",no,", ",FALSE,"),
    "other letter case": lambda text: re.sub(r"TWC|CTC|America/Anchorage|000001G|,main,|,hand,", swapped, text),
    "no prefix": lambda text: re.sub(r",B(?=\d)", ",", text),
}


@pytest.mark.parametrize("form", FORMS)
def test_files_mean_the_same_however_they_are_saved(files, form):
    files.load(**{name: FORMS[form](text) for name, text in files.texts.items()})
    assert Employee.objects.get(username="jose").name == "José Peña"
    assert Crossing.objects.get().dot_number == "000001G"
    assert not files.load().changed


def test_a_workbook_means_the_same_as_the_files(files):
    def typed(cell):
        return (
            float(cell) * (1 + 2e-16) if re.fullmatch(r"[\d.]+", cell) else {"yes": True, "no": False}.get(cell, cell)
        )

    sheets = {
        name.title(): [["A title"], [], *([typed(cell) for cell in line.split(",")] for line in text.splitlines())]
        for name, text in files.texts.items()
    }
    summary = files.load(files.workbook(sheets | {"Cover": [["Hello"]]}))
    assert "sheet Cover: Not read" in str(summary)
    assert not files.load().changed


def test_a_workbook_named_for_a_table_needs_no_sheet_name(files):
    files.load(files.workbook({"Sheet1": [["name"], ["arr4002"]]}, name="Trains (2).xlsx"))
    assert Holder.objects.get().name == "ARR 4002"


@pytest.mark.parametrize(
    ("cell", "cause"),
    [('<c r="A4" t="e"><v>#N/A</v></c>', "error mark"), ('<c r="A4"><f>B1</f><v/></c>', "no saved result")],
)
def test_a_failed_formula_is_not_taken_for_a_blank(files, cell, cause):
    (problem,) = files.refused(files.workbook({"trains": files.xml([[], ["name"]]) + f'<row r="4">{cell}</row>'}))
    assert problem.startswith("territory.xlsx, sheet trains, line 4, column name:")
    assert cause in problem


def test_a_comma_before_three_digits_is_a_decimal_where_the_subdivision_settles_it(loaded):
    loaded.load(stations="subdivision;name;mp\nLine;Elm;40,125")
    assert Station.objects.get(name="Elm").position == 40_125


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        ({"trains": ""}, "There is no header"),
        ({"trians": "name\nA"}, "Did you mean trains?"),
        ({"trains": "name,Name\nA,B"}, "has name twice"),
        ({"trains": 'name,note\nA,"open\nB,x'}, "line 2: A quotation mark is not closed"),
        ({"trains": 'name\n"A\nB"'}, "line break"),
        ({"trains": "name\né\n".encode() + "ñ".encode("cp1252")}, "line 3: The text is damaged, or mixes two"),
        ({"trains": b"name\n\xcf\xee\xe5\xe7\xe4"}, "line 2: The text is not UTF-8, UTF-16 or Windows-1252"),
        ({"trains": "name\n---"}, "no letter or digit"),
        ({"stations": "subdivision,name,mp\nLine,Elm,4.01E+01"}, "scientific notation"),
        ({"trains": b"PK\x03\x04"}, "a workbook with the name of a text file"),
        ({"stations": "subdivision,nmae,mp"}, 'no column named name. Is "nmae" meant to be name?'),
        ({"people": "username,name,initials,role,qualifed"}, "Did you mean qualified?"),
        ({"crossings": "subdivision,name,mp,warning\nLine,Elm Road,20,5,"}, "more cells than the header"),
        ({"railroad": "name\nOne\nTwo"}, "already on line 2"),
        (
            {"subdivisions": "name;from_mp;to_mp;increasing;time_zone;desk\nFar;0;1,250;west;UTC;West"},
            '"1,250" could mean 1.250 or 1250',
        ),
    ],
)
def test_a_file_that_is_unclear_is_refused_with_the_cause(loaded, contents, cause):
    (problem,) = loaded.refused(**contents)
    assert cause in problem


def test_a_damaged_workbook_is_refused(files):
    path = files.workbook({"trains": [["name"]]})
    path.write_bytes(path.read_bytes()[:200])
    assert "it is damaged" in files.refused(path)[0]


def test_an_empty_folder_is_refused(files):
    assert "There is nothing to import" in files.refused(files.folder())[0]


def test_too_many_bytes_rows_or_columns_are_refused(files):
    assert "larger than 20 MB" in files.refused(trains=b" " * (limits.FILE_BYTES + 1))[0]
    assert "more than 100,000 rows" in files.refused(trains="name\n" + "A\n" * (limits.ROWS + 1))[0]
    assert "more than 500 columns" in files.refused(trains="name" + ",x" * limits.COLUMNS)[0]


def test_a_small_workbook_that_unpacks_large_is_refused(files):
    path = files.workbook({"trains": [["name"]]})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/sharedStrings.xml", b" " * limits.UNPACKED_BYTES)
    assert "unpacks to more than 50 MB" in files.refused(path)[0]


def test_one_far_cell_is_refused_before_the_sheet_is_filled_in(files):
    far = files.xml([["name"]]) + '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
    assert "row 1,048,576 and column 16,384" in files.refused(files.workbook({"trains": far}))[0]
