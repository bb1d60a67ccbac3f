from railroad.models import Employee
from tests.railway import T1
from tests.shift import later
from tests.trainsheet.steps import report


def chart(shift, **query):
    return shift.get("train-sheet/chart/", subdivision="Coast", **query)


def blocks(found):
    return [(b["kind"], b["from_mp"], b["to_mp"], b["since"][11:16], b["until"][11:16]) for b in found.ok["blocks"]]


def test_trains_are_lines_and_authorities_and_form_bs_are_blocks(shift, clock, client):
    run = shift.grant(shift.proceed(T1, "MP 28", "MP 3"))
    shift.form_b("bob", "MP 40", "MP 42", starts=later(hours=2), until=later(hours=4)).ok
    shift.bulletin("A", "MP 50", "MP 52", mph=10).ok
    report(shift, "MP 28", direction="south").ok
    clock.wait(minutes=20)
    shift.release_part(run, "MP 28", "MP 15").ok
    shift.grant(shift.work("amy", "MP 20", "MP 22"))
    clock.wait(minutes=10)
    report(shift, "Ash", direction="south").ok
    shift.release(run).ok
    clock.wait(minutes=10)

    found = chart(shift)
    assert sorted(blocks(found)) == [
        ("form_b", "40.0", "42.0", "14:00", "16:00"),
        ("train", "3.0", "15.0", "12:20", "12:30"),
        ("train", "3.0", "28.0", "12:00", "12:20"),
        ("worker", "20.0", "22.0", "12:20", "12:40"),
    ]
    reports = [(each["mp"], each["source"]) for each in found["runs"][0]["reports"]]
    assert reports == [("28.0", "passed"), ("15.0", "released"), ("10.5", "passed")]
    assert [each[0] for each in blocks(chart(shift, **{"from": "Beech", "to": "Cove"}))] == ["form_b"]
    assert blocks(chart(shift, day="2031-01-13")) == []
    chart(shift, to="Cove").invalid("from")
    client.force_login(Employee.objects.get(username="dora"))
    drawing = client.get("/train-sheet/chart/").context["drawing"]
    assert drawing["runs"][0]["dots"][0]["x"] == drawing["hours"][3]["x"]
    assert {label["text"] for label in drawing["labels"]} == {T1, "Amy Adams", "Form B Bob Burke"}


def test_a_form_b_that_nobody_voids_is_drawn_past_its_time(shift, clock):
    shift.form_b("bob", "MP 40", "MP 42", until=later(hours=1)).ok
    clock.wait(days=1, worker=False)
    [block] = chart(shift).ok["blocks"]
    assert block["until"] == later()
