"""Claims, read as who is on the track and what is in force on it.

Each app that takes claims says what they mean in its `occupancy` module. A claim of a kind that no app has explained
is an error, so nothing can be put on the track without everyone there being told.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from django.db.models import QuerySet

from claims import selectors as claims
from claims.models import Allowance
from rulebook import company, need_to_know
from rulebook.need_to_know import Condition, Danger, Needed, Presence
from rulebook.territory import Span, Territory
from rulebook.uses import Basis

Track = Mapping[int, tuple[Span, ...]]  # What each live claim covers.
Reader = Callable[["Scene", Track], Iterable[Presence | Condition]]
Finder = Callable[[Collection[int]], Iterable[QuerySet[Any, Any]]]

_readers: dict[str, Reader] = {}
_finders: list[Finder] = []
_heard_within: dict[str, int] = {}


def reads(*kinds: str) -> Callable[[Reader], Reader]:
    """Register what explains claims of these kinds."""

    def register(reader: Reader) -> Reader:
        _readers.update(dict.fromkeys(kinds, reader))
        return reader

    return register


def finds_claims(finder: Finder) -> Finder:
    """Register what gives the ids of the live claims that some holders may be present under, as querysets."""
    _finders.append(finder)
    return finder


def heard_from_afar(*kinds: str) -> None:
    """Register the kinds of claim that are emergencies, of which anyone who comes near must be told."""
    _heard_within.update(dict.fromkeys(kinds, need_to_know.NEAR_AN_EMERGENCY))


def near(territory: Territory, spans: Iterable[Span]) -> list[claims.Near]:
    """The live claims that may bear on someone who is on this track."""
    return claims.near(territory, list(spans), or_within=_heard_within)


@dataclass
class Scene:
    """It reads each claim once, however often it is asked for."""

    territory: Territory
    now: datetime
    presences: list[Presence] = field(default_factory=list)
    conditions: list[Condition] = field(default_factory=list)
    track: dict[int, tuple[Span, ...]] = field(default_factory=dict)
    _asked: set[int] = field(default_factory=set)

    def add(self, claim_ids: Iterable[int]) -> "Scene":
        if not (wanted := set(claim_ids) - self._asked):
            return self
        self._asked |= wanted
        by_reader: dict[Reader, dict[int, tuple[Span, ...]]] = defaultdict(dict)
        for claim_id, (kind, spans) in claims.track_of(wanted).items():
            by_reader[_readers[kind]][claim_id] = self.track[claim_id] = spans
        for reader, track in by_reader.items():
            for each in reader(self, track):
                if isinstance(each, Presence):
                    self.presences.append(each)
                else:
                    self.conditions.append(each)
        return self

    def add_near(self, spans: Iterable[Span]) -> "Scene":
        return self.add(each.claim_id for each in near(self.territory, spans))

    def add_claims_of(self, holder_ids: Collection[int]) -> "Scene":
        first, *rest = (rows.order_by() for finder in _finders for rows in finder(holder_ids))
        return self.add(claim_id for (claim_id,) in first.union(*rest))

    def needs(self, holder_ids: Collection[int]) -> dict[int, list[Needed]]:
        """What each of these must know, over all the track that they are on."""
        mine: dict[int, list[Presence]] = {each: [] for each in holder_ids}
        for presence in self.add_claims_of(holder_ids).presences:
            if presence.party.id in mine:
                mine[presence.party.id].append(presence)
        self.add_near(span for found in mine.values() for each in found for span in each.spans)
        laps = self._laps() if len({each.in_charge for each in self.presences}) > 1 else frozenset()
        return {holder_id: self._needs_of(found, laps) for holder_id, found in mine.items()}

    def keep_alarming(self, alarmed: Mapping[int, Collection[int]]) -> None:
        """Whoever was alarmed by an emergency, however far off, keeps it. `alarmed` are their ids, by its claim."""
        self.add(alarmed)
        self.conditions[:] = [
            replace(each, also_for=each.also_for.union(alarmed[each.claim_id]))
            if each.claim_id in alarmed and each.danger == Danger.EMERGENCY
            else each
            for each in self.conditions
        ]

    def _needs_of(self, mine: list[Presence], laps: company.Laps) -> list[Needed]:
        in_force = need_to_know.needs(self.territory, mine, self.conditions)
        others = company.of(self.territory, mine, self.presences, self.conditions, laps)
        return need_to_know.most_dangerous_first([*in_force, *others])

    def _laps(self) -> company.Laps:
        pairs = Allowance.objects.filter(claim__in=self.track, exception=Basis.LAP).values_list("claim", "other")
        return frozenset(map(frozenset, pairs))
