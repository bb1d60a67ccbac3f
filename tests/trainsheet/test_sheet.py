from datetime import UTC, datetime

from railroad.models import Employee
from tests.railway import T1, T2
from tests.shift import later
from tests.trainsheet.steps import on_duty, on_tour, report, sheet, write
from tests.transfer.steps import accept, offer, queue


def test_the_sheet_has_everything_that_the_record_of_train_movements_needs(shift, clock, client):
    write(shift, "timetables", timetable="No. 142", office="Harbor").ok
    write(shift, "weather", place="ash", conditions="Snow, 18 F").ok
    write(shift, "engines", train=T1, engines="4001, 4009").ok
    duty = on_duty(shift, on_duty_at=later(hours=-1)).ok
    shift.proceed(T2, "MP 32", "MP 44").ok
    report(shift, "Harbor", "departed").ok
    clock.wait(hours=1, worker=False)
    report(shift, "Beech", "arrived", at=later(minutes=-10)).ok
    write(shift, "unusual-events", text="<b>Moose</b>", trains=[T1, T2]).ok
    on_tour(shift, duty, "off").ok
    accept(shift, offer(shift).ok).ok

    day = sheet(shift)
    spells = [(each["name"], each["until"]) for each in day["dispatchers"]]
    assert spells == [("Dora Diaz", later()), ("Dean Dunn", None)]
    assert [(each["name"], len(each["engines"]), len(each["duties"])) for each in day["trains"]] == [
        (T1, 1, 1),
        (T2, 0, 0),
    ]
    assert len(shift.get("audit/", "sam", train=T2, event="sheet.unusual").ok["results"]) == 1
    client.force_login(Employee.objects.get(username="sam"))
    page = client.get("/train-sheet/")
    rows = [(row.place, row.miles) for row in page.context["grids"][0].rows]
    assert rows == [("Harbor", ""), ("Ash", "10.5"), ("Beech", "20.0")]
    for said in (
        "No. 142",
        "Ash: Snow, 18 F",
        "4001, 4009",
        "Gus Gray, conductor",
        "<td>0200",
        "Arrived <b>0350",
        "&lt;b&gt;Moose",
    ):
        assert said in page.text
    assert "data-form" not in page.text


def test_a_day_is_local_and_the_timetable_engines_and_dispatcher_carry_over_midnight(shift, clock):
    clock.set(datetime(2031, 11, 3, 8, 59, 59, tzinfo=UTC))  # The last second of a day of 25 hours.
    write(shift, "timetables", timetable="No. 142", office="Harbor").ok
    write(shift, "engines", train=T1, engines="4001").ok
    report(shift, "Harbor", at=later(hours=-25, seconds=1)).ok
    report(shift, "Ash").ok
    clock.wait(seconds=1)
    report(shift, "Beech").ok
    today, yesterday = sheet(shift), sheet(shift, day="2031-11-02")
    assert [[each["place"] for each in day["station_times"]] for day in (yesterday, today)] == [
        ["Harbor", "Ash"],
        ["Beech"],
    ]
    assert (today["timetable"]["text"], today["trains"][0]["engines"][0]["text"]) == ("No. 142", "4001")
    assert [each["name"] for each in today["dispatchers"]] == ["Dora Diaz"]
    assert sheet(shift, day="2031-11-01")["timetable"] is None


def test_a_mistake_is_struck_out_and_stays_legible(shift, clock):
    path = f"train-sheet/lines/{report(shift, 'Ash').ok['id']}/strike/"
    assert shift.post(path, {"reason": "Not my desk"}, "dean").status == 403
    shift.post(path, {"reason": "Wrong train"}).ok
    shift.post(path, {"reason": "Again"}).refused("wrong_state")
    day = sheet(shift)
    assert (day["station_times"], [each["struck_reason"] for each in day["struck"]]) == ([], ["Wrong train"])
    assert shift.get("train-sheet/chart/", subdivision="Coast").ok["runs"] == []


def test_a_station_time_releases_no_track(shift):
    held = shift.grant(shift.proceed(T1, "MP 3", "MP 28"))
    report(shift, "MP 20").ok
    assert shift.now(held).holds == held.holds


def test_bad_lines_are_refused_and_only_the_desk_writes(shift, clock):
    report(shift, "Ash", at=later(minutes=1)).invalid("at")
    report(shift, "Ash", at=later(days=-8)).invalid("at")
    report(shift, "Ash", direction="east").invalid("direction")
    report(shift, "MP 900").invalid("place")
    report(shift, "Ash", train="amy").invalid("train")
    assert [report(shift, "Ash", user=each).status for each in ("dean", "sam", "amy")] == [403] * 3
    assert shift.get("train-sheet/", "amy", desk="South").status == 403
    assert sheet(shift)["station_times"] == []


def test_the_desk_is_reminded_of_the_weather_every_six_hours(shift, clock):
    write(shift, "weather", place="Ash", conditions="Clear").ok
    clock.wait(hours=6, seconds=-1, worker=False)
    assert queue(shift) == []
    clock.wait(seconds=1, worker=False)
    assert queue(shift) == ["Weather due"]
    write(shift, "weather", place="Q3", subdivision="Quarry", conditions="Fog").ok
    assert queue(shift) == []
