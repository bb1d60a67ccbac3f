from collections.abc import Sequence

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import OuterRef, Prefetch, QuerySet
from django.db.models.functions import Coalesce, JSONObject

from bulletins.models import Bulletin, Instruction, Line, LineShare
from claims import selectors as claims
from claims.models import Claim
from notices import selectors as notices
from notices.models import Notice
from occupants.selectors import unacknowledged
from railroad.models import Employee
from rulebook.releases import Sharers
from rulebook.restrictions import Occupant
from rulebook.territory import Span, Territory

NOTICE_KIND = "bulletin"


def lines() -> QuerySet[Line]:
    return Line.objects.select_related("bulletin__subdivision", "foreman__employee").order_by("bulletin", "number")


def with_details(found: QuerySet[Line]) -> QuerySet[Line]:
    return found.select_related("relief__employee", "voided_by__employee").prefetch_related(
        Prefetch("shares", LineShare.objects.select_related("employee").order_by("id")),
        Prefetch("instructions", Instruction.objects.select_related("holder").order_by("id")),
    )


def bulletins() -> QuerySet[Bulletin]:
    return Bulletin.objects.select_related("subdivision", "issued_by").prefetch_related(
        Prefetch("lines", with_details(lines()))
    )


def touching(territory: Territory, spans: Sequence[Span]) -> list[Line]:
    """The lines that anyone on this track must have. Touching counts."""
    return list(lines().filter(claim__in=claims.touching(territory, spans, uses=claims.RESTRICTED)))


def overlapping(territory: Territory, spans: Sequence[Span]) -> list[Line]:
    return list(lines().filter(claim__in=claims.overlapping(territory, spans, uses=claims.RESTRICTED)))


def holders_of(territory: Territory, spans: Sequence[Span]) -> list[Occupant]:
    return occupants(claims.overlapping(territory, spans, uses=claims.HELD))


def holders_and_routes(territory: Territory, spans: Sequence[Span]) -> list[Occupant]:
    """With the trains listed over it in CTC, any of which may be on it."""
    return occupants(claims.overlapping(territory, spans, uses=claims.OCCUPIED))


def occupants(found: QuerySet[Claim]) -> list[Occupant]:
    rows = found.select_related("holder__employee").order_by("id")
    return [Occupant(claim.holder.party, claim.kind, claim.title) for claim in rows if claim.holder]


def untold(territory: Territory, line: Line) -> list[Occupant]:
    """Those on this line's track who have not yet acknowledged it, as a notice or on an authority."""
    there = claims.touching(territory, line.restriction.spans, uses=claims.OCCUPIED)
    return occupants(there.filter(holder__in=unacknowledged(line.claim_id)))


def sharers(line: Line) -> Sharers:
    return Sharers(inside=tuple(line.shares.filter(cleared_at=None).values_list("employee__name", flat=True)))


def notices_shown_to(user: Employee | None) -> ArraySubquery:
    """For a record with a `bulletin`. Notices hold a bulletin's id and no key to it, so they cannot be prefetched."""
    fields = JSONObject(
        id="id",
        holder="holder__name",
        holder_name=Coalesce("holder__employee__name", "holder__name"),
        text="text",
        acknowledged_at="acknowledged_at",
        acknowledged_by="acknowledged_by__name",
        withdrawn_at="withdrawn_at",
    )
    visible = notices.visible_to(user) if user else Notice.objects.all()
    mine = visible.filter(bulletin_id=OuterRef("bulletin"), kind=NOTICE_KIND, withdrawn_at=None)
    return ArraySubquery(mine.order_by("id").values(json=fields))
