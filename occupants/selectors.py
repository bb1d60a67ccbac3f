"""The one list of who is on the track. The desk, the phone, the hand-over, the printout and playback draw it."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from django.db.models import OuterRef, Q, QuerySet, Subquery

from claims import selectors as claims
from notices.models import Notice
from occupants.models import LIVE, UNSETTLED, Need, Place
from occupants.scene import Scene
from railroad import selectors as railroad
from railroad.models import CrewPost, Employee, Holder
from rulebook import footprint
from rulebook.need_to_know import Danger, Presence
from rulebook.territory import Span, Territory

MOST_DANGEROUS_FIRST = ("danger", "rank", "about_id", "id")
_GRAVE = ("overdue", "paper_breach")


@dataclass(frozen=True)
class Occupant:
    holder: Holder
    presences: list[Presence]
    people: list[Employee]
    place: Place | None
    needs: list[Need]


def on(territory: Territory, spans: Sequence[Span], *, now: datetime) -> list[Presence]:
    """Everyone whom a restriction on this track would bear on."""
    found = Scene(territory, now).add_near(spans).presences
    reached = [each for each in found if footprint.reached(territory, spans, each.spans)]
    return sorted(reached, key=lambda each: each.claim_id)


def everyone(territory: Territory, *, now: datetime, subdivision_ids: Collection[int] | None = None) -> list[Presence]:
    live = claims.pieces() if subdivision_ids is None else claims.pieces().filter(subdivision__in=subdivision_ids)
    return Scene(territory, now).add(live.values_list("claim", flat=True)).presences


def presences_of(territory: Territory, holder_ids: Collection[int], *, now: datetime) -> list[Presence]:
    return [each for each in Scene(territory, now).add_claims_of(holder_ids).presences if each.party.id in holder_ids]


def occupants(presences: Iterable[Presence]) -> list[Occupant]:
    """Each holder once, with its people, its last known place, and all that it needs to know."""
    by_holder: dict[int, list[Presence]] = defaultdict(list)
    for presence in sorted(presences, key=lambda each: each.claim_id):
        by_holder[presence.party.id].append(presence)
    latest = reported(OuterRef("id"))
    holders = railroad.holders().filter(id__in=by_holder).annotate(place_id=Subquery(latest.values("id")[:1])).in_bulk()
    found = places().in_bulk([each.place_id for each in holders.values() if each.place_id])
    crews, known = defaultdict(list), defaultdict(list)
    for post in (
        CrewPost.objects.filter(train__in=by_holder, ended_at=None).select_related("employee").order_by("position")
    ):
        crews[post.train_id].append(post.employee)
    for need in with_people(needs().filter(LIVE, holder__in=by_holder)):
        known[need.holder_id].append(need)
    return [
        Occupant(
            holder, mine, [holder.employee] if holder.employee else crews[id], found.get(holder.place_id), known[id]
        )
        for id, mine in by_holder.items()
        for holder in [holders[id]]
    ]


def people_of(holder_ids: Collection[int]) -> dict[int, list[int]]:
    """The ids of the people who are each holder now: the employee, or the train's crew."""
    if not holder_ids:
        return {}
    workers = Holder.objects.filter(id__in=holder_ids, employee__isnull=False).values_list("id", "employee")
    crews = CrewPost.objects.filter(train__in=holder_ids, ended_at=None).order_by().values_list("train", "employee")
    found = defaultdict(list)
    for holder_id, employee_id in sorted(workers.union(crews)):
        found[holder_id].append(employee_id)
    return found


def needs() -> QuerySet[Need]:
    return Need.objects.select_related("holder__employee", "subdivision", "acknowledged_by").order_by(
        *MOST_DANGEROUS_FIRST
    )


def with_people(found: Iterable[Need]) -> list[Need]:
    """Gives each `people_names`, in one query for all."""
    rows = list(found)
    named = dict(
        Employee.objects.filter(id__in={each for row in rows for each in row.people}).values_list("id", "name")
    )
    for row in rows:
        vars(row)["people_names"] = [named[each] for each in row.people]
    return rows


def needs_after(sequence: int, claim_ids: Collection[int]) -> list[Need]:
    """What those under these claims had to know just after a journal entry, acknowledged only if it was by then."""
    then = Q(began_with__lte=sequence) & (Q(ended_with=None) | Q(ended_with__gt=sequence))
    found = with_people(needs().filter(then, under__overlap=list(claim_ids))) if claim_ids else []
    for row in found:
        if row.acknowledged_with is not None and row.acknowledged_with > sequence:
            row.acknowledged_at, row.acknowledged_by, row.acknowledged_via = None, None, ""
    return found


def dangers(notices: Iterable[Notice]) -> dict[int, tuple[int, int]]:
    """The danger and rank of what each notice tells of, for those that tell of something in force."""
    found = Need.objects.filter(LIVE, notice__in=[each.id for each in notices]).values_list("notice", "danger", "rank")
    return {notice_id: (danger, rank) for notice_id, danger, rank in found}


def most_dangerous_first(notices: Iterable[Notice], found: Mapping[int, tuple[int, int]]) -> list[Notice]:
    """Being out of time or without lawful authority ranks with a stop. Word that something has ended comes last."""
    others = {True: (Danger.STOP, 1), False: (Danger.INFORMATION, 1)}
    return sorted(notices, key=lambda each: (found.get(each.id) or others[each.kind in _GRAVE], each.id))


def unacknowledged(claim_id: int) -> set[int]:
    """The ids of the holders who are on this claim's track and have not acknowledged it."""
    return set(Need.objects.filter(LIVE, about=claim_id, acknowledged_at=None).values_list("holder", flat=True))


def places() -> QuerySet[Place]:
    return Place.objects.select_related("holder__employee", "subdivision", "recorded_by")


def reported(holder_id: int | OuterRef) -> QuerySet[Place]:
    """Latest first, without those that were struck out."""
    return Place.objects.filter(holder=holder_id).exclude(settled_as=Place.Settled.SLIP).order_by("-at", "-id")


def unsettled(subdivision_ids: Collection[int], *, or_of: Collection[int] = ()) -> QuerySet[Place]:
    """Those on these subdivisions, and those of the holders `or_of` wherever they are."""
    return places().filter(UNSETTLED, Q(subdivision__in=subdivision_ids) | Q(holder__in=or_of)).order_by("id")
