import io
import zipfile
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from administration import tasks
from administration.models import PART_BYTES, Part, Upload
from administration.uploads import work
from audit.models import Entry
from imports import limits, planning
from imports import services as imports
from imports.progress import Progress
from railroad.models import Crossing, Employee, Station, Subdivision
from rulebook.dot_numbers import check_letter
from tests.railway import T1

ELM = {"stations (1).csv": "subdivision,name,mp\nCoast,Elm <i>,33.3\n"}
INVENTORY = "CrossingID,Railroad,RrSubDiv,MilePost,Street,PosXing,ReasonID\n" + "".join(
    f"{number}{check_letter(str(number))},{road},{line},40.5,PIER ST,1,14\n"
    for number, road, line in [(999011, "TR", "SHORE"), (999012, "XX", "COAST")]
)


def has_elm():
    return Station.objects.filter(name="Elm <i>").exists()


def test_a_preview_shows_the_diagram_and_the_changes_and_saves_nothing(shift, uploads, sam):
    before = shift.events()
    preview = uploads.preview(ELM)["preview"]
    [table], [drawn] = preview["tables"], preview["subdivisions"]
    assert (table["name"], table["added"]["shown"]) == ("stations", ["Elm <i> on Coast"])
    assert {"name": "Elm <i>", "position": 33_300, "siding_id": None} in drawn["stations"]
    assert [mark["label"] for mark in drawn["marks"]] == ["Elm <i>"]
    assert "<i>" not in sam.get(uploads.page).text
    assert (has_elm(), shift.events()) == (False, before)


def test_saving_makes_one_entry_under_the_supervisors_name_and_drops_the_files(uploads):
    uploads.preview(ELM)
    assert uploads.finish("save")["state"] == "saved"
    entry = Entry.objects.latest("sequence")
    assert (has_elm(), entry.event, entry.actor, Part.objects.count()) == (True, "territory.imported", "sam", 0)
    uploads.ask("save").invalid("")
    assert uploads.preview(ELM)["preview"]["changed"] is False


def test_every_bad_row_of_every_file_is_listed_and_it_cannot_be_saved(uploads, sam):
    files = {
        "stations.csv": "subdivision,name,mp\nCoast,Elm,x\nCost,Oak,1\nCoast,Ash\0,2",
        "trains.csv": "",
        "a.xlsx": "?",
    }
    assert [each[:3] for each in uploads.problems(uploads.preview(files))] == [
        ("a.xlsx", 0, ""),
        ("stations.csv", 2, "mp"),
        ("stations.csv", 3, "subdivision"),
        ("stations.csv", 4, "name"),
        ("trains.csv", 0, ""),
    ]
    assert "5 problems" in sam.get(uploads.page).text
    uploads.ask("save").invalid("")


def test_what_is_saved_is_what_was_shown(shift, uploads):
    uploads.preview({"people.csv": "username,name,initials,role,craft\namy,Amy Adams,AA,employee,bridges"})
    shift.post("people/amy/change/", {"role": "dispatcher"}, "sam").ok
    again = uploads.finish("save")
    assert (again["state"], again["preview"]["overtaken"]) == ("ready", True)
    assert "role from dispatcher to employee" in again["preview"]["tables"][0]["updated"]["shown"][0]
    assert Employee.objects.get(username="amy").craft == "track"
    assert uploads.finish("save")["state"] == "saved"


@pytest.mark.parametrize("meanwhile", ["a warrant", "a change"])
def test_what_happens_just_before_the_lock_is_taken_is_still_seen(shift, uploads, monkeypatch, meanwhile):
    station = Station.objects.filter(subdivision__name="Coast", siding=None).earliest("position")
    uploads.preview({"stations.csv": f"subdivision,name,mp\nCoast,{station.name},13"})
    check = imports.check

    def then_overtaken(**arguments):
        checked = check(**arguments)
        if meanwhile == "a warrant":
            shift.proceed(T1, station.name, "MP 14").ok
        else:
            Station.objects.filter(id=station.id).update(position=12_000)
        return checked

    monkeypatch.setattr(imports, "check", then_overtaken)
    upload = uploads.finish("save")
    assert Station.objects.get(id=station.id).position != 13_000
    if meanwhile == "a warrant":
        assert "Track warrant" in uploads.problems(upload)[0][3]
    else:
        assert upload["preview"]["overtaken"]


def test_a_dispatcher_issues_while_an_upload_is_being_checked(transactional_db, shift, uploads, monkeypatch):
    guard, issued = planning.guard, []

    def issue():
        try:
            connection.cursor().execute("SET lock_timeout = '5s'")
            return shift.work(T1, "12", "14").status
        finally:
            connection.cursor().execute("RESET lock_timeout")
            connection.close()

    def slow(plan, changes):
        guard(plan, changes)
        with ThreadPoolExecutor(1) as pool:
            issued.append(pool.submit(issue).result())

    monkeypatch.setattr(planning, "guard", slow)
    uploads.preview({"people.csv": "username,name,initials,role\ndean,Dean Dunn,DRD,employee"})
    assert issued == [201]


def test_a_long_upload_arrives_in_parts_and_shows_its_progress(uploads, monkeypatch):
    seen = []

    def watched(show, seconds):
        return Progress(lambda *told: seen.append(show(*told) and Upload.objects.values_list("doing", "percent").get()))

    monkeypatch.setattr(work, "Progress", watched)
    rows = "".join(f"TR {number},{'x' * (PART_BYTES // 999)}\n" for number in range(1000))
    upload = uploads.preview({"trains.csv": f"name,remarks\n{rows}"})
    assert (Part.objects.count(), upload["preview"]["tables"][0]["added"]["count"]) == (2, 1000)
    assert {("Reading trains.csv, row 500", None), ("Checking trains, row 500", 50)} <= set(seen)


@pytest.mark.parametrize(
    ("sizes", "kind", "cause"),
    [
        ({"tracks.csv": limits.FILE_BYTES + 1}, "territory", "larger than 20 MB"),
        ({"all.csv": 2_000_000_001}, "inventory", "larger than 2,000 MB"),
        ({"all.xlsx": limits.FILE_BYTES + 1}, "inventory", "larger than 20 MB"),
        ({"ours.zip": 1}, "territory", "Unpack it"),
        ({"../tracks.csv": 1}, "territory", "no slash"),
        ({"é" * 200 + ".csv": 1}, "territory", "255 bytes"),
        ({f"{n}.csv": 1 for n in range(31)}, "territory", "30"),
    ],
)
def test_a_file_past_the_limits_is_refused_before_it_is_sent(uploads, sizes, kind, cause):
    assert cause in uploads.begin(sizes, kind).invalid("files")["detail"]


def test_an_upload_that_could_fill_the_disk_is_refused(uploads, monkeypatch):
    monkeypatch.setattr("administration.disk.free_bytes", lambda: 3000)
    uploads.begin({"tracks.csv": 1000}).ok
    assert "fill the server's disk" in uploads.begin({"tracks.csv": 1000, "people.csv": 1}).invalid("files")["detail"]


def test_parts_must_fit_the_sizes_that_were_stated(uploads):
    uploads.begin({"trains.csv": 6}).ok
    for misfit in [(0, 0, b"name\nAB"), (0, 0, b"name"), (0, 1, b"name\nA"), (1, 0, b"name\nA"), (0, 0, b"")]:
        uploads.part(*misfit).invalid("")
    assert "Not all of it" in uploads.ask("check").invalid("")["detail"]
    for _ in range(2):
        uploads.part(0, 0, b"name\nA").ok
    assert uploads.finish("check")["state"] == "ready"
    uploads.part(0, 0, b"name\nB").invalid("")


def test_a_zip_bomb_is_refused(uploads):
    with zipfile.ZipFile(bomb := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/worksheets/sheet1.xml", bytes(limits.UNPACKED_BYTES + 1))
    assert "unpacks to more than" in uploads.problems(uploads.preview({"ours.xlsx": bomb.getvalue()}))[0][3]


def test_an_upload_cannot_take_away_its_own_supervisors_role(uploads):
    [problem] = uploads.problems(uploads.preview({"people.csv": "username,name,initials,role\nsam,Sam,S,dispatcher"}))
    assert problem[:3] == ("people.csv", 2, "role")
    assert "use a second username" in problem[3]


def test_an_upload_is_its_supervisors_alone(shift, uploads):
    uploads.preview(ELM)
    shift.post("people/dean/change/", {"role": "supervisor"}, "sam").ok
    assert uploads.ask("save", user="dean").status == 404
    uploads.ask("save").ok
    shift.post("people/sam/change/", {"active": False}, "dean").ok
    work.work()
    assert (has_elm(), Upload.objects.get().state) == (False, "refused")


def test_an_upload_that_a_dying_worker_drops_is_taken_up_again_but_not_for_ever(uploads, monkeypatch):
    def die(**arguments):
        raise SystemExit

    for deaths, state in [(1, "ready"), (3, "refused")]:
        uploads.send(ELM)
        uploads.ask("check").ok
        with monkeypatch.context() as patch:
            patch.setattr(imports, "check", die)
            for _ in range(deaths):
                with pytest.raises(SystemExit):
                    tasks.work_on_uploads()
        tasks.work_on_uploads()
        assert uploads.now()["state"] == state


def test_an_upload_is_dropped_when_discarded_or_a_day_old(uploads, time_machine):
    uploads.preview(ELM)
    uploads.ask("discard").ok
    assert not Part.objects.exists()
    uploads.preview(ELM)
    tasks.forget_old_uploads()
    assert Part.objects.exists()
    time_machine.move_to(timezone.now() + timedelta(hours=25))
    tasks.forget_old_uploads()
    assert not Part.objects.exists()


def test_the_fra_inventory_is_checked_again_with_other_options_and_no_second_upload(uploads, sam):
    assert (
        "Give your code in the options" in uploads.problems(uploads.preview({"all.csv": INVENTORY}, "inventory"))[0][3]
    )
    [unplaced] = uploads.finish("check", railroad="TR")["preview"]["unplaced"]["shown"]
    assert unplaced["detail"].endswith('match it in the options, as "SHORE=YOURS".')
    placed = uploads.finish("check", railroad="TR", subdivisions=[{"theirs": "SHORE", "ours": "Coast"}])
    assert "PIER ST" in [each["name"] for each in placed["preview"]["subdivisions"][0]["crossings"]]
    assert "SHORE=Coast" in sam.get(uploads.page).text
    assert not Crossing.objects.filter(name="PIER ST").exists()
    assert uploads.finish("save")["state"] == "saved"
    assert Crossing.objects.get(name="PIER ST").position == 40_500


@pytest.mark.parametrize("suffix", ["xlsx", "zip"])
def test_the_downloads_upload_again(uploads, sam, suffix):
    def preview_of(name):
        content = sam.get(f"/settings/territory/{name}.{suffix}").content
        archive = zipfile.ZipFile(io.BytesIO(content))
        files = (
            {"ours.xlsx": content} if suffix == "xlsx" else {each: archive.read(each) for each in archive.namelist()}
        )
        return uploads.preview(files)["preview"]

    current, template = preview_of("territory"), preview_of("template")
    assert (current["changed"], len(current["tables"])) == (False, 8)
    assert ([each["name"] for each in template["subdivisions"]], template["notes"]["count"]) == (["Valley"], 0)
    uploads.finish("save")
    assert Crossing.objects.get(subdivision__name="Valley").name == "County Road 9"


def test_territory_can_be_cleared_until_it_is_worked(shift, uploads, sam):
    ours = sam.get("/settings/territory/territory.xlsx").content
    assert "South desk must leave" in shift.post("territory/clear/", user="sam").invalid("")["detail"]
    shift.post("desks/South/leave/").ok
    assert "Coast" in shift.post("territory/clear/", user="sam").ok["subdivisions"]
    assert (Subdivision.objects.count(), shift.events()[-1]) == (0, "territory.cleared")
    uploads.preview({"ours.xlsx": ours})
    uploads.finish("save")
    shift.post("desks/South/take/").ok
    shift.act(shift.work(T1, "12", "14").ok, "cancel").ok
    shift.post("desks/South/leave/").ok
    assert "operating records" in shift.post("territory/clear/", user="sam").invalid("")["detail"]
