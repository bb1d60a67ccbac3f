"""The nights before the demonstration's morning, so that playback, the charts and the train sheet have a past."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from typing import Any

from authorities.drafts import Between
from authorities.services import emergencies, hazards
from bulletins import form_b, reliefs
from bulletins import services as bulletins
from bulletins.drafts import LineDraft
from desk.demo import crossings
from desk.demo.clock import Clock
from desk.demo.shift import LINE, Shift
from notices.sweep import sweep
from railroad import selectors as railroad
from railroad import services as people
from railroad.models import Desk
from rulebook import times, windows
from rulebook.emergencies import Kind
from rulebook.errors import Refusal
from rulebook.limits import Movement
from rulebook.restrictions import Form
from trainsheet import duties
from trainsheet import services as sheet
from trainsheet.models import Line

NIGHTS = 7
_ZONE = "America/Anchorage"


def work(past: Clock) -> None:
    for back in range(NIGHTS, 0, -1):
        midnight, _ = windows.day_bounds(times.local_date(past.present, _ZONE) - timedelta(days=back), _ZONE)
        with _at_the_desk(past, midnight + timedelta(minutes=150)) as shift:
            _night(shift, back)
    with _at_the_desk(past, past.present - timedelta(minutes=385)) as shift:
        _early_train(shift)


@contextmanager
def _at_the_desk(past: Clock, moment: datetime) -> Iterator[Shift]:
    past.now = moment
    shift = Shift("relief", past)
    yield shift
    shift.hear_acknowledgements()
    shift.answer_escalations()
    people.leave_desk(desk=Desk.objects.get(), dispatcher=shift.dispatcher)


def _night(shift: Shift, back: int) -> None:
    """A freight over MP 212, and a short inspection that now and then runs over its time."""
    here, past = _on_sheet(shift), shift.past
    if back == NIGHTS:
        sheet.record_timetable(timetable="No. 1 (made up)", office="Anchorage", **here)
    sheet.record_weather(place="Willow", conditions=f"Clear, {4 + 3 * back} F", **here)
    sheet.record_engines(train="ARR 4009", engines="4009, 4013; 31 loads, 9 empties", **here)
    tour = {"train": "ARR 4009", "on_duty_at": shift.in_hours(-2), "limit_at": shift.in_hours(10), **here}
    crew = [duties.go_on_duty(employee=each, position=each, **tour) for each in ("conductor", "engineer")]
    freight = shift.grant("ARR 4009", Movement.PROCEED, "MP 195", "Talkeetna")
    _report(shift, "ARR 4009", Line.Kind.PASSED, "MP 195", after=8)
    slow_order = _frost_heave(shift) if back == 2 else None
    until = past.now + timedelta(minutes=45 if back % 3 == 1 else 120)
    misheard = "MP 274" if back == 3 else ""
    patrol = shift.grant("inspector", Movement.WORK_BETWEEN, "MP 237", "MP 247", until=until, misheard=misheard)
    for minutes in (34, 10):
        past.wait(minutes)
        sweep()
    past.wait(6)
    shift.release(patrol, shared="not_shared")
    _report(shift, "ARR 4009", Line.Kind.ARRIVED, "Talkeetna", after=2)
    shift.release(freight, train_complete="telemetry")
    past.wait(14)
    for duty in crew:
        duties.go_off_duty(duty_id=duty.id, dispatcher=shift.dispatcher)
    if slow_order:
        past.wait(95)
        bulletins.void_line(bulletin_id=slow_order, number=1, actor=shift.dispatcher, by="inspector")
    if back == 4:
        _foreman_taken_ill(shift)
    if back == 5:
        crossings.wrong_street(shift)
    if back == 6:
        _rocks_on_the_track(shift)


def _rocks_on_the_track(shift: Shift) -> None:
    """The inspector calls an emergency from a phone, and the train that is next along is stopped until it is clear."""
    train = shift.grant("ARR 4002", Movement.PROCEED, "Hurricane", "Curry", at_last_point="hold_main")
    patrol = shift.grant("inspector", Movement.WORK_BETWEEN, "MP 237", "MP 246")
    shift.past.wait(12)
    where: dict[str, Any] = {"subdivision": LINE, "location": "MP 244", "description": "rocks between the rails"}
    call = emergencies.call(kind=Kind.OBSTRUCTION, actor=railroad.employee("inspector"), **where)
    shift.past.wait(1)
    shift.hear_acknowledgements()
    shift.answer_escalations()
    shift.past.wait(30)
    hazards.clear_hazard(hazard_id=call.pk, reported_by="inspector", actor=shift.dispatcher)
    shift.hear_acknowledgements()
    shift.past.wait(45)
    shift.release(patrol, shared="not_shared")
    shift.release(train, train_complete="telemetry")


def _foreman_taken_ill(shift: Shift) -> None:
    """A supervisor passes the welder's Form B to the inspector, who finishes the job."""
    draft = LineDraft("Main", "MP 240", "MP 241", foreman="welder", starts=shift.in_hours(0), until=shift.in_hours(2))
    line: dict[str, Any] = {"bulletin_id": shift.bulletin(Form.B, draft), "number": 1}
    form_b.confirm(by="welder", dispatcher=shift.dispatcher, **line)
    shift.past.wait(25)
    supervisor = railroad.employee("supervisor")
    reliefs.name_relief(employee="inspector", reason="Wade was taken to the clinic.", actor=supervisor, **line)
    form_b.confirm(by="inspector", dispatcher=shift.dispatcher, **line)
    shift.past.wait(40)
    bulletins.void_line(by="inspector", actor=shift.dispatcher, **line)


def _frost_heave(shift: Shift) -> int:
    """The welder is refused the track ahead of the freight, which is slow to acknowledge the slow order."""
    with suppress(Refusal):
        shift.grant("welder", Movement.WORK_BETWEEN, "MP 210", "MP 214")
    shift.past.wait(2)
    slow_order = shift.bulletin(Form.A, LineDraft("Main", "MP 211", "MP 213", mph=25, text="Frost heave."))
    shift.past.wait(10)
    sweep()
    shift.past.wait(1)
    shift.hear_acknowledgements()
    return slow_order


def _early_train(shift: Shift) -> None:
    sheet.record_engines(train="ARR 4002", engines="4002, 4011; 52 loads", **_on_sheet(shift))
    run, rear = shift.grant("ARR 4002", Movement.PROCEED, "Talkeetna", "MP 355"), "Talkeetna"
    _report(shift, "ARR 4002", Line.Kind.DEPARTED, "Talkeetna", after=6)
    for station, minutes, clear_of in (("Curry", 41, "MP 250"), ("Hurricane", 68, "MP 283"), ("Summit", 72, "MP 313")):
        _report(shift, "ARR 4002", Line.Kind.PASSED, station, after=minutes)
        shift.past.wait(5)
        shift.release(run, Between(rear, clear_of, track="Main"), train_complete="telemetry")
        run.refresh_from_db()
        rear = clear_of
    text = "Stopped 15 minutes near Broad Pass for moose on the track."
    sheet.record_unusual_event(text=text, trains=["ARR 4002"], **_on_sheet(shift))
    _report(shift, "ARR 4002", Line.Kind.PASSED, "Denali", after=64)
    shift.past.wait(24)
    shift.release(run, train_complete="telemetry")


def _report(shift: Shift, train: str, kind: Line.Kind, place: str, *, after: int) -> None:
    shift.past.wait(after)
    sheet.record_station_time(train=train, kind=kind, place=place, direction="north", **_on_sheet(shift))


def _on_sheet(shift: Shift) -> dict[str, Any]:
    return {"subdivision": LINE, "dispatcher": shift.dispatcher}
