"""One desk's train sheet for one local day (49 CFR 228.17)."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from django.db.models import Q, QuerySet

from audit import clock
from audit import selectors as journal
from claims import selectors as claims
from claims.models import Piece
from railroad import territory
from railroad.models import CrewPost, Desk, Holder
from rulebook import names, times, windows
from rulebook.errors import BadInput
from rulebook.territory import Subdivision
from trainsheet import dispatchers, selectors
from trainsheet.models import STATION_TIMES, Duty, Line


@dataclass(frozen=True)
class Member:
    post: CrewPost
    duty: Duty | None  # The hours that they worked it under on this day.

    @property
    def was_aboard(self) -> bool:
        """Or else only their hours were recorded."""
        return self.post.ended_through != 0


@dataclass(frozen=True)
class Train:
    name: str
    engines: list[Line]
    duties: list[Duty]
    without_times: list[str]  # Crew who were posted to it, but whose duty times nobody recorded.
    crew: list[Member] = field(default_factory=list)

    @classmethod
    def crewed(cls, name: str, *, engines: list[Line], crew: list[Member]) -> "Train":
        duties = list(dict.fromkeys(each.duty for each in crew if each.duty))
        timed = {duty.employee_id for duty in duties}
        untimed = (each.post for each in crew if each.post.employee_id not in timed)
        return cls(name, engines, duties, [f"{post.employee.name}, {post.position}" for post in untimed], crew)


@dataclass(frozen=True)
class Sheet:
    desk: str
    day: date
    time_zone: str
    subdivisions: list[Subdivision]
    timetable: Line | None
    dispatchers: list[dispatchers.Spell]
    weather: list[Line]
    trains: list[Train]
    station_times: list[Line]
    unusual_events: list[Line]
    struck: list[Line]


def for_day(*, desk: str, day: date | None = None) -> Sheet:
    found = names.pick(desk, Desk.objects.all(), what="desk", field="desk")
    held = territory.current()
    covered = [held.subdivisions[each] for each in found.subdivisions.order_by("id").values_list("id", flat=True)]
    if not covered:
        raise BadInput("desk", f"The {found.name} desk has no subdivision.")
    zone, ids = covered[0].time_zone, [each.id for each in covered]
    day = day or times.local_date(clock.now(), zone)
    since, before = windows.day_bounds(day, zone)
    written = list(selectors.lines().filter(subdivision__in=ids, at__gte=since, at__lt=before).order_by("at", "id"))
    standing = [line for line in written if not line.struck_at]
    return Sheet(
        desk=found.name,
        day=day,
        time_zone=zone,
        subdivisions=covered,
        timetable=selectors.latest(Line.Kind.TIMETABLE, ids, before=before),
        dispatchers=dispatchers.spells(found.id, since, before) if since <= clock.now() else [],
        weather=[line for line in standing if line.kind == Line.Kind.WEATHER],
        trains=_trains(ids, standing, since, before) if since <= clock.now() else [],
        station_times=[line for line in standing if line.kind in STATION_TIMES],
        unusual_events=[line for line in standing if line.kind == Line.Kind.UNUSUAL],
        struck=[line for line in written if line.struck_at],
    )


def pieces_of_day(subdivision_ids: list[int], since: datetime, before: datetime) -> QuerySet[Piece]:
    first, last = (journal.cursor_at(each - timedelta(seconds=1)) for each in (since, before))
    return claims.pieces_during(subdivision_ids, first, last)


def _trains(ids: list[int], lines: list[Line], since: datetime, before: datetime) -> list[Train]:
    """Every train that held track, was written about, or had a crew that went on duty here."""
    holding = Holder.objects.filter(employee=None, id__in=pieces_of_day(ids, since, before).values("claim__holder"))
    seen = {*holding.values_list("name", flat=True), *(name for line in lines for name in line.trains)}
    working = selectors.duties().filter(Q(off_duty_at=None) | Q(off_duty_at__gte=since), on_duty_at__lt=before)
    duties = {duty.id: duty for duty in working}
    aboard = (Q(ended_at=None) | Q(ended_at__gte=since)) & Q(started_at__lt=before)
    posts = CrewPost.objects.filter(aboard | Q(id__in=duties)).select_related("train", "employee")
    crews = [Member(post, duties.get(post.continues_id or post.id)) for post in posts.order_by("started_at", "id")]
    seen |= {each.post.train.name for each in crews if each.duty and each.duty.subdivision_id in ids}
    # A train that runs past midnight keeps the engines that it was given the day before.
    earlier = selectors.lines().filter(kind=Line.Kind.ENGINES, subdivision__in=ids, struck_at=None)
    carried = list(earlier.filter(at__gte=since - timedelta(days=1), at__lt=since).order_by("at", "id"))
    return [
        Train.crewed(
            name,
            engines=[line for line in lines if line.kind == Line.Kind.ENGINES and name in line.trains]
            or [line for line in carried if name in line.trains][-1:],
            crew=[each for each in crews if each.post.train.name == name],
        )
        for name in sorted(seen)
    ]
