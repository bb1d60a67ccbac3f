"""Each list holds what this person may read, with all that a record shows, in a fixed number of queries."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any, TypeVar

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from audit import clock
from authorities import selectors as authorities
from authorities.models import Authority, Note, Permit, Share
from bulletins.models import Line, LineShare
from claims import selectors as claims
from ontrack.models import Attendee, Briefing, Challenge, Checklist, Protection, SafetyRecord, Trip
from railroad.models import Employee
from rulebook.ontrack import challenges as challenge_rules
from rulebook.ontrack import methods
from rulebook.restrictions import Form
from rulebook.territory import Span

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


def held_by(worker: Employee, at: datetime) -> tuple[methods.Held, ...]:
    """The working limits that this worker held or shared at that moment."""
    given = {claim_id: (protection, until) for claim_id, protection, until in _claims_in_effect(worker, at)}
    issued = authorities.authorities().in_bulk(given)
    held = []
    for piece in claims.pieces(at).filter(claim__in=given):
        protection, until = given[piece.claim_id]
        span = Span(piece.subdivision_id, piece.track_id, piece.low, piece.high)
        one = methods.Held(protection, span, piece.id, until=until)
        held.append(_on_terms(one, issued[piece.claim_id], at) if piece.claim_id in issued else one)
    return tuple(held)


def _on_terms(held: methods.Held, authority: Authority, at: datetime) -> methods.Held:
    use = authority.use
    passed = {note.other_id for note in authority.notes.all() if note.kind == Note.Kind.PASSAGE and note.at <= at}
    return replace(
        held,
        joint=tuple(filter(None, (each.range.on(held.span) for each in use.terms.joint))),
        proceed=tuple(limit.span for limit in use.proceeds),
        behind=tuple(train.name for train in use.terms.behind if train.id not in passed),
    )


def _claims_in_effect(worker: Employee, at: datetime) -> Iterator[tuple[int, methods.Protection, datetime | None]]:
    inside = Q(employee=worker, joined_at__lte=at) & (Q(cleared_at=None) | Q(cleared_at__gt=at))
    shared = Share.objects.filter(inside).values_list("authority", "joined_under")
    own = Q(holder__employee=worker) | Q(pk__in={each for pair in shared for each in pair})
    in_effect = Authority.objects.filter(own, Q(ended_at=None) | Q(ended_at__gt=at), acknowledged_at__lte=at)
    for claim_id, kind, until in in_effect.values_list("pk", "kind", "until"):
        yield claim_id, methods.Protection(kind), until
    own = Q(foreman__employee=worker) | Q(id__in=LineShare.objects.filter(inside).values("line"))
    protects = Q(bulletin__form=Form.B, confirmed_at__lte=at) | Q(bulletin__form=Form.OUT_OF_SERVICE)
    begun = Q(starts=None) | Q(starts__lte=at)
    lines = Line.objects.filter(own, protects, begun, Q(voided_at=None) | Q(voided_at__gt=at))
    for claim_id, form, until in lines.values_list("claim", "bulletin__form", "until"):
        yield claim_id, methods.Protection.FORM_B if form == Form.B else methods.Protection.OUT_OF_SERVICE, until
    permits = Permit.objects.filter(Q(ended_at=None) | Q(ended_at__gt=at), holder__employee=worker)
    for claim_id in permits.filter(kind=Permit.Kind.COORDINATION).values_list("pk", flat=True):
        yield claim_id, methods.Protection.TRAIN_COORDINATION, None
