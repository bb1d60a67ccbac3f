"""Each list holds what this person may read, with all that a record shows, in a fixed number of queries."""

from datetime import timedelta
from typing import Any, TypeVar

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from audit import clock
from authorities.models import Share
from bulletins.models import LineShare
from ontrack.models import Attendee, Briefing, Challenge, Checklist, Protection, SafetyRecord, Trip
from railroad.models import Employee
from rulebook.ontrack import challenges as challenge_rules

R = TypeVar("R", bound=SafetyRecord)
_RECENT = timedelta(hours=24)


def _readable(rows: QuerySet[R], user: Employee, takes_part: Q | None = None) -> QuerySet[R]:
    """An employee reads the records that they wrote or have a part in. The office reads all."""
    rows = rows.select_related("author", "subdivision")
    return rows if user.role != Employee.Role.EMPLOYEE else rows.filter(Q(author=user) | (takes_part or Q()))


def briefings(user: Employee) -> QuerySet[Briefing]:
    attended = Q(id__in=Attendee.objects.filter(employee=user).values("briefing"))
    rows = Briefing.objects.select_related("follow_up").prefetch_related("workers__employee")
    return _readable(rows, user, attended)


def protections(user: Employee) -> QuerySet[Protection]:
    posted = Q(id__in=Protection.objects.filter(posted=user).values("id"))
    return _readable(Protection.objects.prefetch_related("tags").annotate(authority_lost=_lost()), user, posted)


def _lost() -> Exists:
    """Whether any track that a protection rests on has been freed, or its author has cleared the share of it."""
    author = OuterRef("protection__author")
    sharing = {"employee": author, "cleared_at": None}
    standing = (
        Q(piece__claim__holder__employee=F("protection__author"))
        | Exists(Share.objects.filter(authority=OuterRef("piece__claim"), **sharing))
        | Exists(LineShare.objects.filter(line__claim=OuterRef("piece__claim"), **sharing))
    )
    under = Protection.rests_on.through.objects.filter(protection=OuterRef("id"))
    return Exists(under.filter(Q(piece__freed_at__isnull=False) | ~standing))


def all_trips() -> QuerySet[Trip]:
    return Trip.objects.select_related("author", "subdivision", "contact").prefetch_related("calls__recorded_by")


def trips(user: Employee) -> QuerySet[Trip]:
    return _readable(all_trips(), user, Q(contact=user))


def challenges(user: Employee) -> QuerySet[Challenge]:
    """A challenge is no business of a dispatcher's, unless it is to their own directive."""
    rows = Challenge.objects.select_related("author", "subdivision", "directed_by").prefetch_related("steps__by")
    return rows if user.role == Employee.Role.SUPERVISOR else rows.filter(Q(author=user) | Q(directed_by=user))


def checklists(user: Employee) -> QuerySet[Checklist]:
    return _readable(Checklist.objects.all(), user)


def current(user: Employee) -> dict[str, Any]:
    """What a phone keeps: this person's own records that are still open, or less than a day old."""
    own = Employee(id=user.id, role=Employee.Role.EMPLOYEE)  # Also for a supervisor who is out in the field.
    since = clock.now() - _RECENT
    recent = Q(received_at__gte=since)
    live = Q(ended_at=None) | Q(ended_at__gte=since)
    moving = Q(state__in=challenge_rules.UNRESOLVED) | Q(steps__at__gte=since)
    return {
        "briefings": briefings(own).filter(recent).order_by("-id"),
        "protections": protections(own).filter(live).order_by("-id"),
        "trips": trips(own).filter(live).order_by("-id"),
        "challenges": challenges(own).filter(moving).distinct().order_by("-id"),
        "checklists": checklists(own).filter(recent).order_by("-id"),
    }


def needing_attention(user: Employee) -> list[SafetyRecord]:
    """What is wrong or waiting now, alarms first. A warning or a defect stays for a day."""
    now = clock.now()
    recent = Q(received_at__gte=now - _RECENT)
    waiting = Q(state__in=challenge_rules.UNRESOLVED) | Q(awaits_manager=True)
    found: list[SafetyRecord] = [
        *trips(user).filter(ended_at=None, due_at__lte=now),
        *challenges(user).filter(waiting),
        *protections(user).filter(ended_at=None),
        *briefings(user).filter(recent, follow_up=None),
        *checklists(user).filter(recent),
    ]
    order = {"alarm": 0, "caution": 1}
    return sorted((each for each in found if each.standing[0] in order), key=lambda each: order[each.standing[0]])
