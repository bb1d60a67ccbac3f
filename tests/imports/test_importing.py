from datetime import date
from io import StringIO
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

import desk
from audit.models import Entry
from imports.services import import_territory
from railroad import territory
from railroad.models import Crossing, Desk, Employee, Holder, Railroad, Station, Stretch, Subdivision, Switch


def stretches(track="Main"):
    rows = Stretch.objects.filter(track__name=track, track__subdivision__name="Line").order_by("low")
    return list(rows.values_list("low", "high", "method", "signaled", "max_mph"))


def test_the_files_become_the_territory_that_the_rules_see(loaded):
    line, branch = territory.current().subdivisions.values()
    assert (line.name, line.high, line.radio_blocking, branch.scale.prefix) == ("Line", 100_000, True, "B")
    assert stretches() == [(0, 60_000, "TWC", False, 49), (60_000, 100_000, "CTC", True, 60)]
    assert [(leg.points, leg.clearance) for leg in branch.switches[0].legs] == [(50_000, 50_050), (0, 50)]
    assert line.stations[1].siding_id == line.track("Birch Siding").id
    assert line.crossings[0].dot_number == "000001G"
    assert Desk.objects.get().name == "North"
    assert Holder.objects.get(employee=None).name == "ARR 4001"
    assert Railroad.objects.get().name == "Test Railroad"


def test_the_demo_territory_loads_without_a_note(files):
    assert files.load(Path(desk.__file__).parent / "demo" / "territory").notes == []
    line = territory.current().subdivision("Main Line")
    assert line.high == 470_300
    assert all(len(line.siding_switches(s.siding_id)) == 2 for s in line.stations if s.siding_id)
    assert [len(point.switches) for point in line.control_points if point.name == "CP 113"] == [2]


def test_importing_twice_changes_nothing(loaded):
    version = Railroad.objects.get().territory_version
    assert str(loaded.load()).endswith("trains: 0 added, 0 updated, 1 unchanged\nNothing changed.")
    assert (Entry.objects.count(), Railroad.objects.get().territory_version) == (1, version)


def test_a_dry_run_reports_the_changes_and_saves_nothing(files):
    summary = import_territory(path=files.folder(**files.texts), dry_run=True)
    assert "switches: 5 added, 0 updated, 0 unchanged" in str(summary)
    assert (Subdivision.objects.count(), Employee.objects.count(), Entry.objects.count()) == (0, 0, 0)


def test_the_files_load_one_at_a_time(files):
    summaries = {name: files.load(files.folder(**{name: text}) / f"{name}.csv") for name, text in files.texts.items()}
    assert "Birch Siding on Line has no switch" in str(summaries["tracks"])
    assert not files.load().changed


def test_a_row_updates_the_record_with_its_name_and_leaves_the_rest(loaded):
    birch = Station.objects.get(name="Birch")
    summary = loaded.load(stations="subdivision,name,mp\nline,Birch,10.6")
    moved = Station.objects.get(id=birch.id)
    assert (moved.position, moved.siding_id, Station.objects.count()) == (10_600, birch.siding_id, 3)
    assert "Birch on Line: mp from 10.5 to 10.6" in str(summary)
    assert territory.current().subdivision("Line").stations[1].position == 10_600


def test_a_junction_keeps_its_far_side_when_those_columns_are_absent(loaded):
    loaded.load(
        switches="subdivision,name,kind,track,mp,clearance_mp,other_track\nLine,Dogwood Jct,hand,Main,51,51.1,Main"
    )
    switch = Switch.objects.get(name="Dogwood Jct")
    assert (switch.position, switch.other_track.subdivision.name, switch.other_clearance) == (51_000, "Branch", 50)


def test_a_tracks_stretches_are_replaced_and_keep_the_lower_speed_when_none_is_given(loaded):
    loaded.load(
        tracks="subdivision,name,kind,from_mp,to_mp,method,signaled\nLine,Main,main,0,65,TWC,no\nLine,Main,main,65,100,CTC,y"
    )
    assert stretches() == [(0, 65_000, "TWC", False, 49), (65_000, 100_000, "CTC", True, 60)]
    assert stretches("Main 2") == [(70_000, 90_000, "CTC", True, 60)]


def test_only_employees_are_qualified_unless_a_column_says_otherwise(loaded):
    assert dict(Employee.objects.values_list("username", "qualified")) == {"dana": False, "jose": True}


def test_a_blank_or_absent_cell_never_qualifies_or_reactivates_anyone(loaded):
    header = "username,name,initials,role,qualified,active\n"
    loaded.load(people=header + "jose,José Peña,JP,employee,no,no")
    assert not loaded.load(people=header + "JOSE,José Peña,JP,employee,,").changed
    assert not loaded.load().changed


def test_the_journal_says_whose_role_and_qualification_changed(loaded):
    folder = loaded.folder(
        people="username,name,initials,role,qualified_until\njose,José Peña,JP,supervisor,2031-03-04"
    )
    Employee.objects.filter(username="dana").update(role="supervisor")
    import_territory(path=folder, actor=Employee.objects.get(username="dana"))
    first, role, second = Entry.objects.order_by("sequence")
    assert role.event == "employee.role_changed"
    assert first.subdivisions == ["Branch", "Line"]
    assert "José Peña (jose): role employee, qualified yes, active yes" in first.data["people"]["added"]
    assert (second.event, second.actor) == ("territory.imported", "dana")
    assert second.summary == (
        "An import updated 1 person. "
        "José Peña (jose): role from employee to supervisor; qualified_until from blank to 2031-03-04."
    )
    assert Employee.objects.get(username="jose").qualified_until == date(2031, 3, 4)


def test_a_crossing_is_matched_by_its_dot_number_before_its_name(loaded):
    loaded.load(crossings="subdivision,dot_number,name,mp\nLine,000001-g,Mill Street,20.1")
    assert list(Crossing.objects.values_list("name", "position", "warning")) == [("Mill Street", 20_100, "gates")]


def test_one_road_may_cross_twice(loaded):
    twice = "subdivision,name,mp\nLine,Private,5\nLine,Private,6"
    loaded.load(crossings=twice)
    assert not loaded.load(crossings=twice).changed
    assert sorted(Crossing.objects.values_list("position", flat=True)) == [5000, 6000, 20_000]


def test_a_control_point_has_one_spelling(files):
    files.add(
        "switches",
        "Line,X1,dual_control,Main,80.0,80.05,Main 2,,80.1,80.05,CP 80",
        "Line,X2,dual_control,Main,80.3,80.25,Main 2,,80.2,80.25,cp80",
    )
    files.load()
    assert set(Switch.objects.filter(name__startswith="X").values_list("control_point", flat=True)) == {"CP 80"}


def test_settings_are_checked_by_their_model_fields_and_internal_ones_are_not_read(loaded):
    assert loaded.refused(railroad="warning_minutes\n0")[0].startswith("railroad.csv, line 2, column warning_minutes:")
    assert "Name up to six days" in loaded.refused(railroad="weekend\nSometimes")[0]
    loaded.load(railroad="warning_minutes,is_demo\n20.0,yes")
    assert Railroad.objects.values_list("name", "warning_minutes", "is_demo").get() == ("Test Railroad", 20, False)


def test_the_number_of_queries_does_not_grow_with_the_territory(files, django_assert_max_num_queries):
    files.add("stations", *(f"Line,Place {n},{n / 10}," for n in range(900)))
    with django_assert_max_num_queries(90):
        files.load()


def test_the_command_prints_a_summary(files):
    out = StringIO()
    call_command("import_territory", str(files.folder(**files.texts)), stdout=out)
    assert "tracks: 4 added, 0 updated, 0 unchanged" in out.getvalue()


def test_the_command_lists_problems_and_fails(files, tmp_path):
    errors = StringIO()
    with pytest.raises(CommandError, match=r"1 problem\. Nothing was saved"):
        call_command("import_territory", str(tmp_path / "missing"), stderr=errors)
    assert "missing: It cannot be opened: No such file or directory." in errors.getvalue()
