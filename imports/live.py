"""What is held or restricted right now, for refusing changes to the track under it."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from django.db.models import Q

from claims.models import Claim, Piece
from rulebook import names


class Live:
    """Only inside `territory.changing`, which `locked` vouches for, can no claim be added after it has looked."""

    def __init__(self, *, locked: bool = False) -> None:
        self.locked = locked

    @cached_property
    def _by_subdivision(self) -> dict[int | None, list[Piece]]:
        found: dict[int | None, list[Piece]] = defaultdict(list)
        for piece in Piece.objects.filter(freed_at=None).select_related("claim__holder").order_by("claim_id"):
            found[piece.subdivision_id].append(piece)
        return found

    def on(self, subdivision_id: int | None) -> list[Piece]:
        return self._by_subdivision.get(subdivision_id, [])

    def touching(self, subdivision_id: int | None, low: int, high: int) -> list[Piece]:
        return [piece for piece in self.on(subdivision_id) if piece.low <= high and low <= piece.high]

    def held_by(self, employee_id: int | None) -> list[Piece]:
        pieces = (piece for pieces in self._by_subdivision.values() for piece in pieces)
        # A claim keeps the name of a bulletin line's first foreman, and the line has today's.
        theirs = Q(bulletin_line=None, holder__employee=employee_id) | Q(bulletin_line__foreman__employee=employee_id)
        held = set(Claim.objects.filter(theirs, pieces__freed_at=None).values_list("id", flat=True))
        return [piece for piece in pieces if piece.claim_id in held]


def titles(pieces: Iterable[Piece]) -> str:
    return names.listed({piece.claim_id: piece.claim.title for piece in pieces}.values())
