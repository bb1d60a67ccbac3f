"""The crew list: who is on each train now. Every change to it is made here, inside a write.

A train has one person in each position, and a person is on one train. Whoever is on it speaks for it.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime

from django.db.models import Q, QuerySet

from audit import services as journal
from railroad import selectors
from railroad.models import CrewPost, Employee, Holder
from railroad.models.people import ON_DUTY
from railroad.writes import Write, writing
from rulebook.errors import BadInput
from rulebook.territory import Territory


def aboard() -> QuerySet[CrewPost]:
    return CrewPost.objects.filter(ended_at=None).select_related("train", "employee").order_by("position", "id")


def running_on(train_ids: Iterable[int]) -> list[int]:
    """The subdivisions where these trains have a live claim."""
    live = Holder.objects.filter(id__in=train_ids, claims__pieces__isnull=False, claims__pieces__freed_at=None)
    return sorted(live.values_list("claims__pieces__subdivision", flat=True).distinct())


def named(**usernames: str | None) -> dict[str, Employee]:
    """People by position, without the positions that were left blank."""
    return {position: selectors.employee(name, field=position) for position, name in usernames.items() if name}


@contextmanager
def changing(
    *,
    actor: Employee | None,
    trains: Iterable[int] = (),
    people: Iterable[Employee] = (),
    at: Iterable[int] = (),
    refused: str = "request.refused",
) -> Iterator[Write]:
    """A write over the subdivisions `at`, and wherever these trains, or those that these people are on, have track."""

    def where(_: Territory) -> list[int]:
        theirs = aboard().filter(employee__in=people).values_list("train", flat=True)
        return [*at, *running_on(trains), *running_on(theirs)]

    with writing(where, actor=actor, refused=refused) as write:
        yield write


def require_desk(write: Write, subdivision_ids: list[int]) -> None:
    """A change of crew locks other trains' track too, and having the desk there gives no say in it."""
    replace(write, subdivision_ids=subdivision_ids).require_desk()


def lock() -> None:
    """Changes of crew take turns, or two desks could each put one person on a train. Take every other lock first.

    The lock is the journal's head. Every write takes that last, so one that has journaled already cannot deadlock here.
    """
    journal.take_turn()


def post(write: Write, train: Holder, people: Mapping[str, Employee]) -> dict[str, str]:
    """Put these people on the train in place of whoever had their positions. Returns usernames by position."""
    lock()
    for position, person in people.items():
        if not _is_active(person):
            raise BadInput(position, f"{person.name} is no longer active.")
        if person.suspended_at and not aboard().filter(train=train, employee=person).exists():
            raise BadInput(position, f"{person.why_no_access}.")
        # A tour that is past its limit and still open is most likely an old one that nobody closed.
        _join(write, train, person, position, hours=person.posts.filter(ON_DUTY, limit_at__gt=write.now).first())
    return {position: person.username for position, person in people.items()}


def move(write: Write, *, from_train: Holder, to_train: Holder) -> dict[str, str]:
    """A whole crew, with its hours, takes the place of another train's, as when the engine number changes (5.11).

    The write must have the track of both trains locked. Returns usernames by position.
    """
    lock()
    moving = list(aboard().filter(train=from_train))
    if moving and from_train != to_train:
        for each in moving:
            _join(write, to_train, each.employee, each.position, hours=each.hours, keeps_crew=True)
        others = aboard().filter(train=to_train).exclude(position__in=[each.position for each in moving])
        _end(write, others, f"relieved by the crew of {from_train.name}")
    write.touch(holders=[from_train.id, to_train.id])
    return {each.position: each.employee.username for each in moving}


def go_on_duty(
    write: Write,
    train: Holder,
    person: Employee,
    position: str,
    *,
    subdivision_id: int,
    on_duty_at: datetime,
    limit_at: datetime,
) -> CrewPost:
    """Returns the post, with its hours. An old tour that is written up late takes nobody's place."""
    lock()
    since = Q(on_duty_at__gt=on_duty_at) | Q(on_duty_at=None, started_at__gt=on_duty_at)
    superseded = limit_at <= write.now and _in_the_way(train, person, position).filter(since).exists()
    if superseded or not _is_active(person):
        row = CrewPost(train=train, employee=person, position=position)
        row.started_at, row.ended_at, row.ended_through = on_duty_at, on_duty_at, 0
    else:
        row = _join(write, train, person, position, hours=None, keeps_crew=limit_at <= write.now)
    row.subdivision_id, row.on_duty_at, row.limit_at = subdivision_id, on_duty_at, limit_at
    row.save()
    return row


def go_off_duty(write: Write, hours: CrewPost, *, at: datetime) -> None:
    """It ends every post of theirs, but for one that was taken afresh after that time."""
    lock()
    worked = Q(id=hours.id) | Q(continues=hours) | Q(started_at__lte=at)
    _end(write, aboard().filter(worked, employee=hours.employee), "off duty")
    CrewPost.objects.filter(id=hours.id).update(off_duty_at=at)
    hours.refresh_from_db(fields=["ended_at", "ended_through", "off_duty_at"])


def dismiss(write: Write, person: Employee) -> None:
    """Someone who is deactivated is on no train. Their hours stay open until the desk records them off."""
    lock()
    _end(write, aboard().filter(employee=person), "no longer active")


def _is_active(person: Employee) -> bool:
    """Read again inside the write, which a deactivation waits for."""
    return Employee.objects.filter(id=person.id, is_active=True).exists()


def _in_the_way(train: Holder, person: Employee, position: str) -> QuerySet[CrewPost]:
    in_the_position = Q(train=train, position=position) & ~Q(employee=person)
    return aboard().filter(in_the_position | (Q(employee=person) & ~Q(train=train)))


def _join(
    write: Write, train: Holder, person: Employee, position: str, *, hours: CrewPost | None, keeps_crew: bool = False
) -> CrewPost:
    write.touch(holders=[train.id])
    in_the_way = _in_the_way(train, person, position)
    _end(write, in_the_way.filter(employee=person), f"now on {train.name}")
    _end(write, in_the_way, f"relieved by {person.name}")
    row, is_new = CrewPost.objects.get_or_create(
        train=train,
        employee=person,
        position=position,
        ended_at=None,
        defaults={"started_at": write.now, "continues": hours},
    )
    if is_new:
        _record(write, row, "train.crew_joined", f"{person.name} joined {train.name} as {position}.")
        # Whoever was past their limit before this person came is of an earlier crew, which nobody recorded off.
        past_limit = Q(limit_at__lte=write.now) | Q(limit_at=None, continues__limit_at__lte=write.now)
        if not keeps_crew:
            _end(
                write,
                aboard().filter(past_limit, train=train).exclude(id=row.id),
                "past the limit, and a new crew is on",
            )
    return row


def _end(write: Write, posts: QuerySet[CrewPost], why: str) -> None:
    for each in posts:
        write.touch(holders=[each.train_id])
        _record(
            write, each, "train.crew_left", f"{each.employee.name}, {each.position}, left {each.train.name}: {why}."
        )
        each.ended_at, each.ended_through = write.now, write.entries[-1].sequence
        each.save(update_fields=["ended_at", "ended_through"])


def _record(write: Write, row: CrewPost, event: str, summary: str) -> None:
    write.record(
        event, summary, subject="", holder=row.train.name, employee=row.employee.username, position=row.position
    )
