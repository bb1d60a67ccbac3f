import csv
import io
import json
from uuid import uuid4

import pytest
from asgiref.sync import async_to_sync

from audit import search
from audit.models import Entry
from audit.services import record
from oversight.downloads import Stream
from railroad.models import Desk, Employee
from tests.railway import T1
from tests.shift import later


def found(shift, **query):
    return [(each["event"], each["holder"]) for each in shift.get("audit/", "sam", **query).ok["results"]]


def exported(shift, **query):
    response = shift.client("sam").get("/api/v1/audit/export/", query)
    return list(csv.DictReader(io.StringIO(b"".join(response.streaming_content).decode("utf-8-sig"))))


def test_each_filter_finds_its_entries_and_no_others(shift, clock):
    train = shift.proceed(T1, "MP 12", "MP 28").ok
    clock.wait(minutes=1)
    middle = later()
    shift.work("amy", "MP 20", "MP 22").refused("overlap")
    clock.wait(minutes=1)
    gang = shift.grant(shift.work("bob", "MP Q3", "MP Q8", on="Quarry"))
    shift.act(gang, "shares", employee="cal").ok
    issued, refused, shared = ("authority.issued", T1), ("authority.refused", "amy"), found(shift)[-1]

    assert found(shift, since=middle, until=middle) == found(shift, person="amy") == [refused]
    assert found(shift, train="cpr 1") == found(shift, number=train["number"]) == [issued]
    assert found(shift, person="cal") == [shared]
    assert found(shift, person="dora", event="authority.issued") == [issued, ("authority.issued", "bob")]
    assert found(shift, subdivision="Coast", event="authority") == [issued, refused]
    assert found(shift, subdivision="Quarry")[1:3] == [("desk.taken", ""), ("authority.issued", "bob")]
    assert found(shift, subdivision="Coast", milepost="21") == [issued, refused]
    assert found(shift, subdivision="Coast", milepost="28") == [issued]
    assert found(shift, subdivision="Coast", milepost="28.001") == found(shift, subdivision="Coast", milepost="5") == []
    assert found(shift, subdivision="Upland")[1:] == found(shift, event="nothing") == found(shift, person="eve") == []
    assert found(shift, person="dora", event="nothing") == []


@pytest.mark.parametrize("order", ["oldest", "newest"])
def test_pages_merged_from_several_lanes_skip_and_repeat_nothing(shift, order):
    amy = type("Actor", (), {"username": "amy", "name": "Amy"})
    ways = [{"actor": amy}, {"holder": "amy"}, {"data": {"to": "amy"}}, {"actor": amy, "holder": "amy"}, {}]
    made = [(record(**{"event": "a.b", "summary": "", "actor": None} | way), way) for way in ways * 3]
    client, seen, address = shift.client("sam"), [], f"/api/v1/audit/?person=amy&limit=2&order={order}"
    while address:
        page = client.get(address).json()
        seen, address = seen + [each["sequence"] for each in page["results"]], page["next"]
    assert seen == sorted((entry.sequence for entry, way in made if way), reverse=order == "newest")


def test_an_entry_on_very_many_subdivisions_is_recorded_and_found_under_its_last(shift):
    many = [f"A {uuid4()}" for _ in range(500)]
    for names in ([*many, "Upland"], many):
        record(event="a.b", summary="", actor=None, subdivisions=names)
    assert found(shift, subdivision="Upland") == [("territory.imported", ""), ("a.b", "")]


def test_a_timeline_has_the_notices_that_came_of_its_record(shift, sam):
    held = shift.grant(shift.proceed(T1, "MP 12", "MP 28"))
    bulletin = shift.bulletin("A", "MP 20", "MP 21", mph=10).ok
    shift.acknowledge_notices(T1)
    told = [("notice.raised", T1), ("notice.acknowledged", T1)]
    assert found(shift, record=f"bulletin:{bulletin['id']}") == [("bulletin.issued", ""), *told]
    assert found(shift, record=f"authority:{held['id']}")[3:] == [("authority.acknowledged", T1), *told]
    for page, subject in (("authorities", f"authority:{held['id']}"), ("bulletins", f"bulletin:{bulletin['id']}")):
        address = f"/review/timeline/{subject}/"
        assert address in sam.get(f"/{page}/{subject.partition(':')[2]}/").text
        assert "acknowledged by radio" in sam.get(address).text


def test_a_timeline_is_headed_by_a_name_where_its_record_has_one(shift, sam):
    headings = {
        f"employee:{Employee.objects.get(username='dora').id}": Employee.objects.get(username="dora").name,
        f"desk:{Desk.objects.get(name='South').id}": "South desk",
        "signal_trouble:7": "Signal trouble 7",
    }
    for subject, heading in headings.items():
        assert f"<h1>{heading}</h1>" in sam.get(f"/review/timeline/{subject}/").text


def test_the_page_takes_local_times_and_includes_the_last_minute_whole(shift, clock, sam):
    clock.wait(minutes=14, seconds=59)
    shift.work("amy", "MP 3", "MP 8").ok
    clock.wait(seconds=1)
    shift.work("bob", "MP 12", "MP 18").ok
    minute = {"from_day": "2031-01-14", "from_time": "0314", "to_day": "2031-01-14", "to_time": "0314"}
    assert [row.entry.holder for row in sam.get("/review/journal/", minute).context["listing"].rows] == ["amy"]


def test_a_mistaken_search_is_named_and_the_form_kept(shift, sam):
    shift.get("audit/", "sam", milepost="3").invalid("subdivision")
    shift.get("audit/", "sam", since=later(), until=later(hours=-1)).invalid("until")
    shift.get("audit/", "sam", person="nobody").invalid("person")
    shift.get("audit/export/", "sam", number="x").invalid("number")
    page = sam.get("/review/journal/", {"subdivision": "Coast", "milepost": "<b>9"})
    assert (page.status_code, 'value="&lt;b&gt;9"' in page.text, "<b>9" in page.text) == (400, True, False)
    for address in ("journal/?from_time=2561", "journal/?to_day=0001-01-01", "timeline/a%00b/", "charts/?days=999"):
        assert sam.get(f"/review/{address}").status_code == 400, address


def test_the_export_streams_what_was_there_when_it_began(shift, monkeypatch):
    monkeypatch.setattr(search, "_BATCH", 2)
    made = [record(event="a.b", summary="Né.", actor=None, data={"n": number}).sequence for number in range(5)]
    chunks = iter(shift.client("sam").get("/api/v1/audit/export/", {"event": "a.b"}).streaming_content)
    first = next(chunks) + next(chunks)
    assert first.count(b"\n") == 3
    record(event="a.b", summary="Too late.", actor=None)
    rows = list(csv.DictReader(io.StringIO((first + b"".join(chunks)).decode("utf-8-sig"))))
    assert [(int(row["sequence"]), json.loads(row["data"])["n"]) for row in rows] == list(
        zip(made, range(5), strict=True)
    )
    assert (rows[0]["summary"], rows[0]["hash"]) == ("Né.", Entry.objects.get(sequence=made[0]).hash)


def test_a_download_is_sent_as_it_is_made_by_the_asynchronous_server_too(db):
    made = []

    async def first():
        return await anext(aiter(Stream(made.append(each) or b"x" for each in range(3))))

    assert (async_to_sync(first)(), made) == (b"x", [0])


def test_no_exported_cell_can_run_as_a_formula(shift):
    for text in ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1", " =1", "a;=1", "a\n=1"]:
        actor = type("Actor", (), {"username": text, "name": text})
        named = dict.fromkeys(["summary", "subject", "holder"], text)
        record(event="a.b", actor=actor, subdivisions=[text], data={text: text}, **named)
    rows = exported(shift, event="a.b")
    parts = [part.lstrip(' "') for row in rows for cell in row.values() for part in cell.split(";")]
    assert len(rows) == 9
    assert [part for part in parts if part.startswith(tuple("=+-@\t\r")) or "\n" in part] == []


def test_review_is_for_supervisors_alone(shift, sam, client):
    client.force_login(Employee.objects.get(username="dora"))
    for page in ("playback", "journal", "timeline/desk:1", "exceptions", "charts", "bundles", "integrity"):
        assert (sam.get(f"/review/{page}/").status_code, client.get(f"/review/{page}/").status_code) == (200, 403)
    reads = ["audit/", "audit/export/", "audit/exceptions/", "audit/figures/", "playback/", "incident-bundles/1/file/"]
    writes = ["audit/verify/", "audit/exceptions/1/review/", "incident-bundles/"]
    assert {shift.get(path).status for path in reads} | {shift.post(path).status for path in writes} == {403}
