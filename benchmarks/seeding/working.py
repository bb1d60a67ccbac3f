"""The railway's first day and the authorities now in effect, worked through the real services."""

import math
import random
from datetime import timedelta
from pathlib import Path

from django.db import connection

from audit import clock
from audit import selectors as journal
from authorities.drafts import Draft, Statements
from authorities.models import Authority
from authorities.services import issuing, reading, releasing
from benchmarks import railway
from benchmarks.railway import Size
from benchmarks.seeding import history
from desk.demo.clock import Clock, set_back
from dispatch import credentials
from field import devices
from imports.services import import_territory
from notices import sweep
from railroad import selectors, services
from railroad.models import Employee
from rulebook.limits import LimitRequest, Movement
from rulebook.uses import Kind

ENTRIES_A_JOB = 5  # Issued, repeated, OK given, acknowledged, released.
ENTRIES_A_LIVE_AUTHORITY = 3  # It is sent electronically, so it has no repeat.


def seed(size: Size, files: Path) -> dict[str, str]:
    past = max(0, size.entries - size.live * ENTRIES_A_LIVE_AUTHORITY)
    days = math.ceil(past / (size.foremen * ENTRIES_A_JOB))
    first_day = clock.now().replace(hour=8, minute=0, second=0) - timedelta(days + 1)
    with set_back(clock.now() - first_day) as time:
        import_territory(path=files)
        people = {each.username: each for each in Employee.objects.all()}
        for index in range(size.desks):
            desk = selectors.desk(railway.desk(index))
            assert desk
            services.take_desk(desk=desk, dispatcher=people[railway.dispatcher(index)])
        _sql("ANALYZE")
        if days:
            _sql(f"ALTER SEQUENCE authority_number RESTART WITH {history.FIRST_NUMBER}")
            before = journal.cursor()
            _work_a_day(size, people, time)
            history.repeat_day(after=before, times=days - 1)
            _sql("ANALYZE")
        time.now = time.present - timedelta(hours=1)
        _put_in_effect(size, people)
        time.now = time.present
        sweep.sweep()
    tokens = _tokens(list(people.values()))
    _sql("VACUUM ANALYZE")
    return tokens


def _work_a_day(size: Size, people: dict[str, Employee], time: Clock) -> None:
    """Each foreman holds two miles once. The busy subdivision has the share of them that it has today."""
    chance = random.Random(1)
    for index in range(size.foremen):
        on = 0 if chance.random() * size.live < size.busy else chance.randrange(size.subdivisions)
        low, holder = chance.randrange(railway.TAKEN_MILES - 2), railway.foreman(index)
        dispatcher, heard = _keeper(people, on), [(str(low), str(low + 2))]
        issued = _issue(dispatcher, holder, on, low, low + 2)
        time.wait(seconds=20)
        lines = [line["key"] for line in issued.lines]
        reading.repeat(authority_id=issued.pk, dispatcher=dispatcher, lines=lines, limits=heard)
        reading.give_ok(authority_id=issued.pk, dispatcher=dispatcher)
        reading.acknowledge(authority_id=issued.pk, actor=dispatcher)
        time.wait(seconds=90)
        said = Statements(switches=(), shared="not_shared")
        releasing.release(
            authority_id=issued.pk, actor=dispatcher, holder=holder, number=issued.number, limits=heard, said=said
        )
    time.wait(minutes=15)
    sweep.sweep()


def _put_in_effect(size: Size, people: dict[str, Employee]) -> None:
    others = size.subdivisions - 1
    for index in range(size.live):
        slot, on = (index, -1) if index < size.busy else divmod(index - size.busy, others)
        dispatcher, low = _keeper(people, on + 1), slot / 4
        assert low < railway.TAKEN_MILES, "A subdivision has room for 600."
        issued = _issue(dispatcher, railway.foreman(index % size.foremen), on + 1, low, low + 0.2, electronic=True)
        reading.acknowledge(authority_id=issued.pk, actor=dispatcher)


def _keeper(people: dict[str, Employee], on: int) -> Employee:
    return people[railway.dispatcher(on // railway.PER_DESK)]


def _issue(by: Employee, holder: str, on: int, low: float, high: float, *, electronic: bool = False) -> Authority:
    limit = LimitRequest(railway.subdivision(on), "Main", f"{low:g}", f"{high:g}", Movement.WORK_BETWEEN)
    return issuing.issue_authority(
        draft=Draft(Kind.TRACK_WARRANT, holder, (limit,), electronic=electronic), dispatcher=by
    )


def _tokens(people: list[Employee]) -> dict[str, str]:
    office = [each for each in people if each.role != Employee.Role.EMPLOYEE]
    issued = credentials.issue_tokens(employees=office, lifetime=None)
    return {each.username: token for each, token in zip(office, issued, strict=True)} | {
        each.username: devices.enrol(employee=each, name="Phone")[1] for each in people if each not in office
    }


def _sql(statement: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(statement)
