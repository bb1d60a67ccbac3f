"""Missing and repeated miles, from the files to the rules."""

import pytest

from railroad import territory
from tests.shift import Shift

JUMPS = "30=29X; 29.5X=30; 40=43"


def with_equations(files, equations=JUMPS):
    files.edit("subdivisions", "Line,,,0.0", f"Line,,{equations},0.0")
    files.add("people", "sam,Sam Stone,SS,supervisor,")


class Line(Shift):
    def post(self, path, body=None, user="dana", key=None):
        return super().post(path, body, user.replace("dora", "dana"), key)


@pytest.fixture
def line():
    return Line()


@pytest.fixture
def jumping(files, line):
    with_equations(files)
    files.load()
    line.post("desks/North/take/").ok
    return line


def test_the_two_runs_of_a_repeated_mile_are_different_track(jumping):
    first = jumping.work("jose", "29.1", "29.3", on="Line").ok
    second = jumping.proceed("ARR 4001", "29.1X", "MP 31", on="Line")
    assert (first.holds, second.holds) == ([("Main", "29.1", "29.3")], [("Main", "29.1X", "31.0")])
    assert "point, one, X-ray" in second["lines"][1]["speech"]
    jumping.work("jose", "29.9", "29.2X", on="Line").refused("overlap", by="ARR 4001")
    jumping.work("jose", "41", "45", on="Line").invalid("limits[0].from")


def test_flags_stand_two_true_miles_out(jumping):
    def yellow(first, last):
        (line,) = jumping.bulletin("A", first, last, on="Line", mph=10).ok["lines"]
        return sorted(flag["mp"] for flag in line["flags"] if flag["colour"] == "yellow")

    assert yellow("31", "39") == ["29.5", "44.0"]
    assert yellow("27", "28.2") == ["25.0", "29.2X"]


def test_the_journal_finds_what_covered_a_repeated_mile(jumping):
    jumping.work("jose", "29.4", "29.1X", on="Line").ok

    def found(milepost):
        entries = jumping.get("audit/", user="sam", subdivision="Line", milepost=milepost).ok["results"]
        return "authority.issued" in [entry["event"] for entry in entries]

    assert [found(each) for each in ("29.2", "29.8", "29.05X", "29.3X")] == [False, True, True, False]


def test_equations_survive_an_export(files):
    with_equations(files)
    files.add("stations", "Line,Loop,29.2X,")
    files.load()
    exported = files.exported()
    assert b"Loop,29.2X" in exported["stations"]
    assert not files.load(**exported).changed


def test_new_equations_need_every_row_beyond_them_and_then_keep_its_milepost(loaded):
    with_equations(loaded)
    (problem,) = [each for each in loaded.refused(subdivisions=loaded.texts["subdivisions"]) if "equations" in each]
    assert "from MP 30 on" in problem
    assert "tracks.csv, stations.csv and switches.csv" in problem

    loaded.load()
    fir = territory.current().subdivision("Line").stations[-1]
    assert (fir.name, fir.position) == ("Fir", 97_500)


def test_equations_never_change_under_track_that_has_been_held(loaded, line):
    line.post("desks/North/take/").ok
    line.act(line.work("jose", "32", "35", on="Line"), "cancel").ok
    with_equations(loaded)
    assert "on the record of Track warrant" in "".join(loaded.refused())

    loaded.edit("subdivisions", JUMPS, "40=43")
    assert loaded.load().changed
