"""The nights before the demonstration's morning, so that playback, the charts and the train sheet have a past."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from typing import Any
from unittest import mock

from audit import clock
from authorities.drafts import Between, Draft
from authorities.models import Authority
from authorities.services import issuing, reading
from bulletins import services as bulletins
from bulletins.drafts import LineDraft
from desk.demo.shift import LINE, Shift
from notices import services as notices
from notices.models import OPEN, Notice
from notices.sweep import sweep
from railroad import selectors as railroad
from railroad import services as people
from railroad.models import Desk
from rulebook import times, windows
from rulebook.errors import Refusal
from rulebook.limits import LimitRequest, Movement
from rulebook.restrictions import Form
from rulebook.uses import Kind
from trainsheet import duties
from trainsheet import services as sheet
from trainsheet.models import Duty, Line

NIGHTS = 7
_ZONE = "America/Anchorage"


@contextmanager
def set_back() -> Iterator["Past"]:
    """Set this process's clock back to before the first night. No service can be asked to date an entry."""
    past = Past(clock.now())
    with mock.patch("django.utils.timezone.now", lambda: past.now):
        yield past


class Past(Shift):
    """Ray works the nights. Every wait moves the clock on."""

    def __init__(self, present: datetime) -> None:
        self.present, self.now = present, present - timedelta(days=NIGHTS + 2)

    def work(self) -> None:
        self.dispatcher = railroad.employee("relief")
        for back in range(NIGHTS, 0, -1):
            midnight, _ = windows.day_bounds(times.local_date(self.present, _ZONE) - timedelta(days=back), _ZONE)
            with self._at_the_desk(midnight + timedelta(minutes=150)):
                self._night(back)
        with self._at_the_desk(self.present - timedelta(hours=5)):
            self._early_train()

    @contextmanager
    def _at_the_desk(self, moment: datetime) -> Iterator[None]:
        self.now = moment
        people.take_desk(desk=Desk.objects.get(), dispatcher=self.dispatcher)
        yield
        self._hear_acknowledgements()
        people.leave_desk(desk=Desk.objects.get(), dispatcher=self.dispatcher)

    def _night(self, back: int) -> None:
        """A freight over MP 212, and a short inspection that now and then runs over its time."""
        if back == NIGHTS:
            sheet.record_timetable(timetable="No. 1 (made up)", office="Anchorage", **self._on_sheet)
        sheet.record_weather(place="Willow", conditions=f"Clear, {4 + 3 * back} F", **self._on_sheet)
        crew = self._call("ARR 4009", "4009, 4013; 31 loads, 9 empties")
        freight = self._grant("ARR 4009", Movement.PROCEED, "MP 195", "Talkeetna", seconds=40 + back * 37 % 60)
        self._report("ARR 4009", Line.Kind.PASSED, "MP 195", after=8)
        if back == 2:
            with suppress(Refusal):
                self._grant("welder", Movement.WORK_BETWEEN, "MP 210", "MP 214", seconds=60)
            line = LineDraft("Main", "MP 211", "MP 213", mph=25, text="Frost heave.")
            slow_order = self.bulletin(Form.A, line)
            self._wait(11)
            sweep()
            self._hear_acknowledgements()
        limit: dict[str, Any] = {
            "until": self.now + timedelta(minutes=45 if back % 3 == 1 else 120),
            "misheard": back == 3,
        }
        patrol = self._grant(
            "inspector", Movement.WORK_BETWEEN, "MP 237", "MP 247", seconds=90 + back * 53 % 140, **limit
        )
        self._wait(46)
        sweep()
        self._wait(6)
        self.release(patrol, shared="not_shared")
        self._report("ARR 4009", Line.Kind.ARRIVED, "Talkeetna", after=12)
        self.release(freight, train_complete="telemetry")
        self._tie_up(crew)
        if back == 2:
            bulletins.void_line(bulletin_id=slow_order, number=1, actor=self.dispatcher)

    def _early_train(self) -> None:
        crew = self._call("ARR 4002", "4002, 4011; 52 loads")
        run = self._grant("ARR 4002", Movement.PROCEED, "Talkeetna", "MP 355", seconds=55)
        self._report("ARR 4002", Line.Kind.DEPARTED, "Talkeetna", after=6)
        rear = "Talkeetna"
        for station, minutes, clear_of in (
            ("Curry", 41, "MP 250"),
            ("Hurricane", 68, "MP 283"),
            ("Summit", 72, "MP 313"),
        ):
            self._report("ARR 4002", Line.Kind.PASSED, station, after=minutes)
            self._wait(5)
            self.release(run, Between(rear, clear_of, track="Main"), train_complete="telemetry")
            run.refresh_from_db()
            rear = clear_of
        text = "Stopped 15 minutes near Broad Pass for moose on the track."
        sheet.record_unusual_event(text=text, trains=["ARR 4002"], **self._on_sheet)
        self._report("ARR 4002", Line.Kind.PASSED, "Denali", after=64)
        self._wait(14)
        self.release(run, train_complete="telemetry")
        self._tie_up(crew)

    def _call(self, train: str, engines: str) -> list[Duty]:
        sheet.record_engines(train=train, engines=engines, **self._on_sheet)
        on_duty_at = self.now.replace(minute=0, second=0) - timedelta(hours=3)
        tour = {
            "train": train,
            "on_duty_at": on_duty_at,
            "limit_at": on_duty_at + timedelta(hours=12),
            **self._on_sheet,
        }
        return [duties.go_on_duty(employee=each, position=each, **tour) for each in ("conductor", "engineer")]

    def _tie_up(self, crew: list[Duty]) -> None:
        self._wait(4)
        for duty in crew:
            duties.go_off_duty(duty_id=duty.id, dispatcher=self.dispatcher)

    def _grant(
        self,
        holder: str,
        movement: Movement,
        first: str,
        last: str,
        *,
        seconds: int,
        misheard: bool = False,
        **more: Any,
    ) -> Authority:
        draft = Draft(Kind.TRACK_WARRANT, holder, (LimitRequest(LINE, "Main", first, last, movement),), **more)
        authority = issuing.issue_authority(draft=draft, dispatcher=self.dispatcher)
        acting: dict[str, Any] = {"authority_id": authority.pk, "dispatcher": self.dispatcher}
        keys = [line["key"] for line in authority.lines]
        self.now += timedelta(seconds=seconds)
        if misheard:
            with suppress(Refusal):
                reading.repeat(lines=keys, limits=[(first, "MP 274")], **acting)
            self._wait(1)
        reading.repeat(lines=keys, limits=[(first, last)], **acting)
        reading.give_ok(**acting)
        self.now += timedelta(seconds=9)
        return reading.acknowledge(authority_id=authority.pk, actor=self.dispatcher)

    def _report(self, train: str, kind: Line.Kind, place: str, *, after: int) -> None:
        self._wait(after)
        sheet.record_station_time(train=train, kind=kind, place=place, direction="north", **self._on_sheet)

    def _hear_acknowledgements(self) -> None:
        for notice in Notice.objects.filter(OPEN).select_related("holder__employee"):
            supervisor = notice.holder.employee if notice.kind == notices.ESCALATION else None
            notices.acknowledge(notice_id=notice.id, actor=supervisor or self.dispatcher)

    def _wait(self, minutes: int) -> None:
        self.now += timedelta(minutes=minutes)

    @property
    def _on_sheet(self) -> dict[str, Any]:
        return {"subdivision": LINE, "dispatcher": self.dispatcher}
