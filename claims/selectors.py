from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime
from typing import Any

from django.db.models import Prefetch, Q, QuerySet
from psycopg.types.range import Range

from audit import selectors as journal
from claims.models import ON_SUBDIVISION, SEQUENCES, Allowance, Claim, Piece
from rulebook.territory import Span, Territory
from rulebook.uses import Basis

HELD = (Piece.Use.HOLD,)
OCCUPIED = (Piece.Use.HOLD, Piece.Use.ROUTE)
RESTRICTED = (Piece.Use.RESTRICTION,)


def touching(territory: Territory, spans: Sequence[Span], *, uses: Collection[str]) -> QuerySet[Claim]:
    """Live claims that touch this track, or foul a switch that it fouls."""
    return _near(territory, spans, uses, "lte", "gte")


def overlapping(territory: Territory, spans: Sequence[Span], *, uses: Collection[str]) -> QuerySet[Claim]:
    """The same without those that only touch."""
    return _near(territory, spans, uses, "lt", "gt")


def _near(
    territory: Territory, spans: Sequence[Span], uses: Collection[str], below: str, above: str
) -> QuerySet[Claim]:
    near = Q(switch__in=[switch.id for span in spans for switch in territory.switches_fouled(span)])
    for span in spans:
        near |= Q(track=span.track_id, switch=None, **{f"low__{below}": span.high, f"high__{above}": span.low})
    return Claim.objects.filter(id__in=Piece.objects.filter(near, freed_at=None, use__in=uses).values("claim"))


def pieces(at: datetime | None = None) -> QuerySet[Piece]:
    """The stretches of track claimed now, or at a past moment. Holds of switches follow from them."""
    if at is None:
        return Piece.objects.filter(switch=None, freed_at=None).order_by("id")
    sequence = journal.cursor_at(at)
    return _during(sequence, sequence)


def pieces_during(subdivision_ids: Iterable[int], first: int, last: int) -> QuerySet[Piece]:
    """The stretches that were claimed just after any journal entry from `first` to `last`.

    That is exact for a subdivision's own entries: its writers take turns, so none falls between a change and its own.
    """
    on_any = Q(pk__in=[])
    for each in subdivision_ids:
        on_any |= Q(on__overlap=Range(each, each, "[]"))
    return _during(first, last).alias(on=ON_SUBDIVISION).filter(on_any)


def _during(first: int, last: int) -> QuerySet[Piece]:
    stretches = Piece.objects.filter(switch=None).alias(sequences=SEQUENCES).order_by("id")
    return stretches.filter(sequences__overlap=Range(first, max(first, last), "[]"))


def with_pieces(at: datetime | None = None) -> "Prefetch[Any]":
    """For the queryset of a claim's owner. `shown` then gives them without a query."""
    return Prefetch("claim__pieces", pieces(at), to_attr="shown")


def shown(claim: Claim) -> list[Piece]:
    return vars(claim)["shown"]


def followed_by(claim_ids: Iterable[int]) -> dict[int, dict[int, Basis]]:
    """For each claim, the claims that it waits on and why."""
    follows: dict[int, dict[int, Basis]] = defaultdict(dict)
    rows = Allowance.objects.filter(follower__in=claim_ids).values_list("follower", "claim", "other", "exception")
    for follower, claim, other, basis in rows:
        follows[follower][other if follower == claim else claim] = Basis(basis)
    return follows
