# ruff: noqa: E501
import pytest

from audit.models import Entry
from railroad.models import Employee, Subdivision, Switch

EDITS = [
    ("subdivisions", "America/Anchorage,North,yes", "America/Anchorge,North,yes", "2, column time_zone", "mean America/Anchorage?"),
    ("subdivisions", "B12.0", "B0.0", "3, column to_mp", "has no length"),
    ("subdivisions", "Branch,B,", "Branch,B1,", "3, column prefix", "one to three letters"),
    ("subdivisions", "north", "up", "2, column increasing", "not one of north, south, east, west"),
    ("tracks", "60.0,100.0", "61.0,100.0", "3, column from_mp", "gap in the main track of Line from MP 60 to MP 61"),
    ("tracks", "60.0,100.0", "59.0,100.0", "3, column from_mp", "overlaps the one on line 2 from MP 59 to MP 60"),
    ("tracks", "60.0,100.0", "60.0,101.0", "3, column to_mp", "beyond the end of Line"),
    ("tracks", "60.0,100.0", "60.0,far", "3, column to_mp", '"far" is not a milepost'),
    ("tracks", "Main,main,60.0", "Main,auxiliary,60.0", "3, column kind", "a track has one kind"),
    ("tracks", "Line,Birch Siding", "Lien,Birch Siding", "4, column subdivision", "Did you mean Line?"),
    ("tracks", "no,49", "maybe,49", "2, column signaled", "neither yes nor no"),
    ("tracks", "no,49", "no,49.5", "2, column max_mph", "not a whole number"),
    ("tracks", "B12.0", "G12.0", "6, column to_mp", "its mileposts start with B"),
    ("stations", "10.5", "12.5", "3, column mp", "outside Birch Siding"),
    ("stations", "Birch Siding", "Brich Siding", "3, column siding", "Did you mean Birch Siding?"),
    ("stations", "Birch Siding", "Main", "3, column siding", "is a main track"),
    ("stations", "Fir,100.0", "Fir,100.1", "4, column mp", "beyond the end"),
    ("stations", "Fir", "al der", "4, column name", "already on line 2"),
    ("stations", "Fir", "MP 12", "4, column name", "reads as a milepost"),
    ("stations", "Fir", "F" * 81, "4, column name", "the limit is 80"),
    ("stations", "Fir", "F\x1bir", "4, column name", "control character in it (U+001B)"),
    ("stations", "Fir", "F\x00ir", "4, column name", "control character in it (U+0000)"),
    ("stations", "Fir", "#REF!", "4, column name", "error mark"),
    ("stations", "Fir", "", "4, column name", "must be filled in"),
    ("switches", "10.0,10.05", "9.0,9.05", "2, column mp", "is off Birch Siding"),
    ("switches", "10.0,10.05", "10.0,9.95", "2, column clearance_mp", "on the wrong side"),
    ("switches", "10.0,10.05", "10.1,10.05", "2, column clearance_mp", "on the wrong side"),
    ("switches", "10.0,10.05", "10.0,11.05", "2, column clearance_mp", "is off Birch Siding"),
    ("switches", "10.0,10.05", "10.0,10.0", "2, column clearance_mp", "is at its points"),
    ("switches", "B0.0,B0.05", "B13,B13.05", "4, column other_mp", "is off Main"),
    ("switches", "B0.0,B0.05", "B0.0,", "4, column other_clearance_mp", "is a junction"),
    ("switches", "Main,Branch,B0.0,B0.05", "Main,,,", "4, column other_track", "joins a track to itself"),
    ("switches", "Main,Branch", ",Branch", "4, column other_track", "does not name it"),
    ("switches", "CP 70", "Alder", "5, column name", "already has a station named Alder (stations.csv, line 2)"),
    ("switches", "Dogwood Jct", "B5", "4, column name", "reads as a milepost of Branch"),
    ("switches", "70.05,Main 2,,,,", "70.05,Main 2,,,,CP 90", "5, column control_point", "a switch named CP 90"),
    ("crossings", "000001G", "000001A", "2, column dot_number", "check letter"),
    ("crossings", "20.0", "200", "2, column mp", "beyond the end"),
    ("people", "employee", "employe", "3, column role", "Did you mean employee?"),
    ("trains", "ARR 4001", "Jose", "2, column name", "both a train and a username"),
]  # fmt: skip


@pytest.mark.parametrize(("file", "old", "new", "where", "cause"), EDITS, ids=[edit[4] for edit in EDITS])
def test_one_mistake_is_one_problem_with_its_place_and_cause(files, file, old, new, where, cause):
    files.edit(file, old, new)
    (problem,) = files.refused()
    assert problem.startswith(f"{file}.csv, line {where}: ")
    assert cause in problem


def test_every_bad_row_is_reported_at_once_and_nothing_is_saved(files):
    files.edit("subdivisions", "America/Anchorage,North,no", "Mars,North,no")
    files.edit("stations", "10.5", "12.5")
    files.edit("switches", "90.0,89.95", "90.0,90.05")
    files.edit("people", "DW,dispatcher", ",boss")
    assert [problem.partition(":")[0] for problem in files.refused()] == [
        "people.csv, line 2, column initials",
        "people.csv, line 2, column role",
        "stations.csv, line 3, column mp",
        "subdivisions.csv, line 3, column time_zone",
        "switches.csv, line 6, column clearance_mp",
    ]
    assert (Subdivision.objects.count(), Employee.objects.count(), Entry.objects.count()) == (0, 0, 0)


def test_a_siding_with_no_switch_is_refused(files):
    files.add("tracks", "Line,Elm Siding,siding,40,41,TWC,no,10")
    assert files.refused() == ["tracks.csv, line 7, column name: The siding Elm Siding on Line has no switch."]


def test_a_junction_switch_takes_its_name_on_both_subdivisions(loaded):
    assert loaded.refused(stations="subdivision,name,mp\nBranch,Dogwood Jct,1") == [
        "stations.csv, line 2, column name: Branch already has a switch named Dogwood Jct."
    ]


def test_a_row_is_blamed_for_stranding_what_is_stored(loaded):
    loaded.edit("tracks", "10.0,11.0", "10.0,10.8")
    assert loaded.refused(tracks=loaded.texts["tracks"]) == [
        "tracks.csv, line 4: NSS Birch at MP 11 is off Birch Siding, which runs from MP 10 to MP 10.8."
    ]


def test_two_crossings_cannot_share_a_dot_number(files):
    files.add("crossings", "Line,000001G,Pond Road,30,,,")
    assert "DOT number of both Mill Road and Pond Road" in files.refused()[0]


@pytest.mark.parametrize("day", ["03/04/2031", "3-4-31", "47911", "2031-02-30"])
def test_a_date_that_is_not_plainly_one_day_is_refused(files, day):
    (problem,) = files.refused(people=f"username,name,initials,role,qualified_until\nal,Al,A,employee,{day}")
    assert problem.startswith("people.csv, line 2, column qualified_until")


@pytest.mark.parametrize("day", ["2031-12-25 00:00:00", "12/25/2031", "25.12.2031", "25-Dec-2031", "December 25, 2031"])
def test_a_date_that_can_be_only_one_day_is_read(files, day):
    files.load(people=f'username,name,initials,role,qualified_until\nal,Al,A,employee,"{day}"')
    assert b",2031-12-25," in files.exported()["people"]


def test_unusual_but_real_layouts_load(files):
    files.edit("tracks", "Line,Main,main,0.0,60.0", "Line,Main,main,0,2,yard limits,no,\nLine,Main,main,2,60.0")
    files.add(
        "tracks",
        "Line,Stub,siding,30,30.5,TWC,no,10",
        "Line,Mill Spur,auxiliary,35,35.1,non_controlled,no,5",
        "Line,Main 2,main,95,99,CTC,yes,60",
    )
    files.add(
        "switches",
        "Line,Stub Switch,spring,Main,30.5,30.45,Stub,,,,",
        "Line,Mill,hand,Main,35,35.05,Mill Spur,,,,",
        "Line,Foreign Road,diamond,Main,40,40.05,,,,,",
        "Line,Ash,diamond,Main,55,54.95,Main,Branch,6,6.05,",
        "Line,CP 80,dual_control,Main,80,80.05,Main 2,Line,80.1,80.05,CP 80",
    )
    assert "Main 2 has a break from MP 90 to MP 95" in str(files.load())
    assert Switch.objects.get(name="Foreign Road").other_track is None
    assert Switch.objects.get(name="CP 80").other_position == 80_100
    assert not files.load().changed
