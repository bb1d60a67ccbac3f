from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime
from itertools import chain
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import Prefetch, Q, QuerySet
from psycopg.types.range import Range

from audit import selectors as journal
from claims.models import ON_SUBDIVISION, SEQUENCES, Allowance, Claim, Piece
from rulebook import footprint
from rulebook.territory import Span, Territory, merged
from rulebook.uses import Basis

HELD = (Piece.Use.HOLD,)
OCCUPIED = (Piece.Use.HOLD, Piece.Use.ROUTE)
RESTRICTED = (Piece.Use.RESTRICTION,)
# Written out, because every issue asks it and the ORM takes longer to build it than PostgreSQL does to answer.
_NEAR = """
    SELECT DISTINCT claim_id, (SELECT kind FROM claims_claim WHERE id = claim_id), use,
        subdivision_id, piece.track_id, piece.low, piece.high
    FROM unnest(%s::bigint[], %s::integer[], %s::integer[]) span (track_id, low, high)
    JOIN claims_piece piece ON piece.track_id = span.track_id AND piece.low <= span.high AND span.low <= piece.high
    WHERE freed_at IS NULL AND switch_id IS NULL
"""
_TRACK = """
    SELECT claim_id, (SELECT kind FROM claims_claim WHERE id = claim_id), subdivision_id, track_id, low, high
    FROM claims_piece WHERE claim_id = ANY(%s::bigint[]) AND freed_at IS NULL AND switch_id IS NULL ORDER BY id
"""


class Near(NamedTuple):
    claim_id: int
    kind: str
    use: str
    overlaps: bool  # Or else it only touches.


def near(territory: Territory, spans: Sequence[Span], *, or_within: Mapping[str, int] | None = None) -> list[Near]:
    """Live claims that touch this track, by the rulebook's footprint.

    `or_within` gives, for some kinds of claim, a distance along the line within which they are wanted too.
    """
    wider = {kind: footprint.within(territory, spans, distance) for kind, distance in (or_within or {}).items()}
    if not (searched := merged([*footprint.around(territory, spans), *chain(*wider.values())])):
        return []
    ends = [[span.track_id for span in searched], [span.low for span in searched], [span.high for span in searched]]
    found: dict[tuple[int, str, str], list[Span]] = defaultdict(list)
    with connection.cursor() as cursor:
        cursor.execute(_NEAR, ends)
        for claim_id, kind, use, *span in cursor.fetchall():
            found[claim_id, kind, use].append(Span(*span))
    return [
        Near(claim_id, kind, use, footprint.overlap(territory, spans, theirs))
        for (claim_id, kind, use), theirs in found.items()
        if footprint.reached(territory, *((theirs, wider.get(kind, spans)) if use in RESTRICTED else (spans, theirs)))
    ]


def track_of(claim_ids: Collection[int]) -> dict[int, tuple[str, tuple[Span, ...]]]:
    """The kind of each of these claims that is live, and all that it covers."""
    found: dict[int, tuple[str, tuple[Span, ...]]] = {}
    with connection.cursor() as cursor:
        cursor.execute(_TRACK, [list(claim_ids)])
        for claim_id, kind, *span in cursor.fetchall():
            found[claim_id] = kind, (*found.get(claim_id, (kind, ()))[1], Span(*span))
    return found


def given_up_by(holder_id: int) -> QuerySet[Piece]:
    return Piece.objects.filter(claim__holder=holder_id, use__in=OCCUPIED, switch=None, freed_at__isnull=False)


def touching(territory: Territory, spans: Sequence[Span], *, uses: Collection[str]) -> QuerySet[Claim]:
    return Claim.objects.filter(id__in=[each.claim_id for each in near(territory, spans) if each.use in uses])


def overlapping(territory: Territory, spans: Sequence[Span], *, uses: Collection[str]) -> QuerySet[Claim]:
    """The same without those that only touch."""
    found = near(territory, spans)
    return Claim.objects.filter(id__in=[each.claim_id for each in found if each.overlaps and each.use in uses])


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
    """Of a claim that was read `with_pieces`, or has just been taken."""
    return vars(claim)["shown"]


def followed_by(claim_ids: Iterable[int]) -> dict[int, dict[int, Basis]]:
    """For each claim, the claims that it waits on and why."""
    follows: dict[int, dict[int, Basis]] = defaultdict(dict)
    rows = Allowance.objects.filter(follower__in=claim_ids).values_list("follower", "claim", "other", "exception")
    for follower, claim, other, basis in rows:
        follows[follower][other if follower == claim else claim] = Basis(basis)
    return follows


def lapped_with(claim_id: int, bases: Collection[Basis] = (Basis.LAP,)) -> dict[int, Basis]:
    """The claims that overlap this one on any of these grounds. A lap is an overlap that no rule allows."""
    rows = Allowance.objects.filter(Q(claim=claim_id) | Q(other=claim_id), exception__in=bases)
    found = rows.order_by("-exception").values_list("claim", "other", "exception")
    return {other if one == claim_id else one: Basis(basis) for one, other, basis in found}


def overlapping_by_relief(claim_ids: Collection[int]) -> list[tuple[int, int]]:
    """The pairs among these that a relief has left overlapping, each as the newer and the older."""
    rows = Allowance.objects.filter(exception=Basis.RELIEF, claim__in=claim_ids, other__in=claim_ids)
    return list(rows.values_list("claim", "other").distinct().order_by("claim", "other"))
