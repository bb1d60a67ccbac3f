"""The FRA inventory. Every row here is made up."""

import io
import tracemalloc

import pytest
from django.core.management import CommandError, call_command

from imports.fra import reading
from imports.fra.layouts import Row
from imports.fra.services import import_crossings
from imports.problems import ImportRefused, Unreadable
from imports.services import import_territory
from railroad.models import Crossing
from rulebook.dot_numbers import check_letter
from rulebook.errors import BadInput

GCIS = "CrossingID,Railroad,RrSubDiv,PrfxMilePost,MilePost,SfxMilePost,Street,PosXing,ReasonID,WdCode\n"
LAYOUTS = {
    "pre-2015": (
        "CROSSING,REASON,RAILROAD,RRSUBDIV,STREET,MILEPOST,POSXING,WDCODE\n",
        "{},{reason},{road},COAST,PIER ST,004050,{position},8\n",
        {"open": "1", "closed": "3", "grade": "1", "bridge": "3"},
    ),
    "GCIS": (
        GCIS,
        "{},{road},COAST SUB,#N\\A,0040.500, ,PIER ST,{position},{reason},8\n",
        {"open": "14", "closed": "16", "grade": "1", "bridge": "2"},
    ),
    "data portal": (
        "Railroad Code,Crossing ID,Street,Railroad Subdivision,Railroad Milepost Number ,"
        "Crossing Position,Crossing Closed,Count Roadway Gate Arms\n",
        "{road},{},PIER ST,Coast,40.5,{position},{reason},2\n",
        {"open": "No", "closed": "Yes", "grade": "At Grade", "bridge": "RR Under"},
    ),
}


def dot(number):
    return f"{999000 + number}{check_letter(str(999000 + number))}"


def row(number, mp, on="COAST", street="PIER ST", prefix="", suffix="", reason=14, road="TR"):
    number = dot(number) if isinstance(number, int) else number
    return f"{number},{road},{on},{prefix},{mp},{suffix},{street},1,{reason},7\n"


@pytest.fixture
def saved(tmp_path):
    def save(content, name="inventory.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_one_railroads_open_crossings_at_grade(shift, calls, saved, layout):
    header, form, codes = LAYOUTS[layout]
    kinds = [("TR", "open", "grade"), ("TR", "closed", "grade"), ("TR", "open", "bridge"), ("XX", "open", "grade")]
    rows = [form.format(dot(10 + n), road=k[0], reason=codes[k[1]], position=codes[k[2]]) for n, k in enumerate(kinds)]
    path = saved(header + "".join(rows))

    assert import_crossings(path=path, railroad="tr").tally == [
        f"Read in the {layout} layout, for railroad TR.",
        "crossings: 1 added, 0 updated, 0 unchanged, 0 not placed",
        "skipped: 1 closed, 1 grade-separated, 1 of other railroads",
    ]
    assert Crossing.objects.get(dot_number=dot(10)).warning == "gates"
    assert calls.report(crossing=dot(10)).ok["place"] == "PIER ST at MP 40.5"
    assert not import_crossings(path=path, railroad="TR").changed
    assert shift.events().count("territory.imported") == 2


def test_rows_that_cannot_be_placed_are_listed_and_the_rest_are_saved(shift, saved):
    bad = {
        row("999011A", 5): "check letter of 999011A does not fit",
        row(12, 5, on="DESERT"): '--subdivision "DESERT=YOURS"',
        row(13, 121): "MP 121 is outside Coast (MP 0 to MP 120)",
        row(14, ""): "no milepost",
        row(15, 9.2, suffix="X"): "no MP 9.2X",
        row(16, 5, prefix="G"): "MP G5 has a prefix that Coast does not use",
        row(17, 5, street="PIER, EAST"): "do not line up",
        row(18, 5): "Line 11 says otherwise",
    }
    outcome = import_crossings(path=saved(GCIS + "".join(bad) + row(10, 5) + row(18, 6) + row(10, 5)))

    assert [each.source.line for each in outcome.unplaced] == list(range(2, 10))
    for problem, words in zip(outcome.unplaced, bad.values(), strict=True):
        assert words in problem.detail
    assert list(Crossing.objects.filter(name="PIER ST").values_list("dot_number", flat=True)) == [dot(10)]


def test_one_name_in_the_inventory_may_be_several_subdivisions_told_apart_by_prefix(shift, saved):
    path = saved(GCIS + row(10, 3, "SYSTEM") + row(11, 3, "SYSTEM", prefix="Q") + row(12, 50, "SYSTEM", prefix="AG"))
    aliases = [("system", "Coast"), ("system", "Quarry")]
    import_crossings(path=path, aliases=aliases, ignore_prefixes=True)
    placed = Crossing.objects.filter(name="PIER ST").order_by("dot_number")
    assert [each.subdivision.name for each in placed] == ["Coast", "Quarry", "Coast"]
    unclear = import_crossings(
        path=saved(GCIS + row(13, 3, "SYSTEM", prefix="AG")), aliases=aliases, ignore_prefixes=True
    )
    assert "could be on Coast or Quarry" in str(unclear)


def test_the_railroads_own_names_mileposts_and_police_numbers_stand(shift, saved):
    coast = Crossing.objects.first().subdivision
    Crossing.objects.create(subdivision=coast, name="Pier St", position=40_000, police_phone="555")
    outcome = import_crossings(
        path=saved(GCIS + row(1, 25.3, street="CO RD 9") + row(2, 75, reason=16) + row(10, 40.04))
    )

    assert list(
        Crossing.objects.order_by("position").values_list("dot_number", "name", "position", "police_phone")
    ) == [
        (dot(1), "Mill Road", 25_000, "907-555-0101"),
        (dot(10), "Pier St", 40_000, "555"),
        (dot(2), "Shore Road", 75_000, "907-555-0101"),
    ]
    assert "Mill Road at MP 25.3 on Coast. It was not moved." in str(outcome)
    assert "Shore Road as closed. It was not removed." in str(outcome)


def test_the_command_does_a_dry_run_and_explains_a_refusal(shift, saved):
    path, out = saved(GCIS + row(10, 5, "EAST")), io.StringIO()
    call_command("import_crossings", path, "--subdivision", "EAST=Coast", "--dry-run", stdout=out)
    assert "1 added" in out.getvalue()
    assert Crossing.objects.count() == 2
    with pytest.raises(CommandError, match=r"Did you mean Coast\? Nothing was saved"):
        call_command("import_crossings", path, "--subdivision", "EAST=Cost")
    with pytest.raises(CommandError, match="cannot be opened"):
        call_command("import_crossings", path.with_name("missing.csv"))


def test_the_territory_import_names_the_command_for_an_inventory(db, saved):
    with pytest.raises(ImportRefused, match="import-crossings"):
        import_territory(path=saved(GCIS + row(10, 5), "crossings.csv"))


def test_no_import_moves_a_crossing_from_under_its_bulletin(calls, saved):
    report, moved = calls.report().ok, saved("subdivision,name,mp\nCoast,Mill Road,26\n", "crossings.csv")
    with pytest.raises(ImportRefused, match="is open"):
        import_territory(path=moved)
    calls.repair(report).ok
    assert import_territory(path=moved).changed


@pytest.mark.parametrize(
    ("text", "is_legacy", "read"),
    [
        ("027458", True, ("", 274_580)),
        ("5", True, ("", 50)),
        ("G00115", True, ("G", 1150)),
        ("274.58", True, ("", 274_580)),
        ("150.0", True, "unclear"),
        ("0154.900", False, ("", 154_900)),
        ("154", False, ("", 154_000)),
        ("154,9", False, ("", 154_900)),
        ("0000.000", False, "missing"),
        ("1e3", False, "not a milepost"),
    ],
)
def test_a_milepost_is_read_by_its_layout_or_refused(text, is_legacy, read):
    given = Row(2, {"milepost": text}, is_legacy)
    if isinstance(read, tuple):
        assert given.milepost[:2] == read
    else:
        with pytest.raises(BadInput, match=read):
            _ = given.milepost


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("separator", ",;\t")
def test_a_file_saved_by_a_spreadsheet_reads_the_same(saved, encoding, separator):
    text = f"My railroad\n\n{GCIS}{row(10, 5, street='CAÑON RD')}\n".replace(",", separator).replace("\n", "\r\n")
    assert [each.name for each in reading.read(saved(text.encode(encoding)), "").rows] == ["CAÑON RD"]


@pytest.mark.parametrize(
    ("content", "railroad", "words"),
    [
        (GCIS + row(10, 5) + row(11, 5, road="XX"), "", "such as TR and XX"),
        (GCIS + row(10, 5), "TRR", "Did you mean TR"),
        (GCIS + row(10, 5, street='"PIER') + row(11, 5) * 5000, "TR", "quotation mark is not closed"),
        (GCIS + "cut off\n" * 1001, "TR", "do not line up"),
        ("name,mp\n", "TR", "not an FRA crossing inventory"),
        (b"PK\x03\x04", "TR", "Unpack it"),
    ],
    ids=range(6),
)
def test_a_file_that_cannot_be_used_says_why(saved, content, railroad, words):
    with pytest.raises(Unreadable, match=words):
        reading.read(saved(content), railroad)


def test_other_railroads_rows_are_not_kept_in_memory(saved):
    path = saved(GCIS + row(11, 5, street="LONG " * 40, road="XX") * 10_000 + row(10, 5))
    tracemalloc.start()
    try:
        assert reading.read(path, "TR").others == 10_000
        assert tracemalloc.get_traced_memory()[1] < path.stat().st_size / 5
    finally:
        tracemalloc.stop()


def test_a_guess_at_the_code_page_is_noted(shift, saved):
    text = GCIS + row(10, 5) + row(11, 6, street="CAÑON RD")
    noted = [import_crossings(path=saved(text.encode(each)), dry_run=True).notes for each in ("utf-8", "cp1252")]
    assert [[each.source.line for each in notes if "1252" in each.detail] for notes in noted] == [[], [3]]
