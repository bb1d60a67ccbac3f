"""Finding entries in a time that follows the size of the answer, not of the journal.

A lane is one value of one indexed column, such as one actor. Its index holds it in order, so a page is the first few
of each lane, merged. Asked for the same page as `a OR b ORDER BY sequence`, PostgreSQL either sorts every match or
walks the whole journal in the hope of meeting some, which for someone who left years ago is a long walk.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Any, Self

from django.db import connection
from django.db.models import BooleanField, ExpressionWrapper, Q, QuerySet
from django.db.models.functions import Coalesce

from audit import selectors
from audit.models import LEADING_SUBDIVISIONS, Entry

_BATCH = 500
_FEW = 500


@dataclass(frozen=True)
class Search:
    """Every entry, until it is narrowed. Name the narrowest lanes first: those are the ones that are walked."""

    lanes: list[Q] | None = None
    test: Q = field(default_factory=Q)
    after: int = 0
    through: int = 2**62

    def where(self, *tests: Q, **lookups: Any) -> Self:
        return replace(self, test=self.test & Q(*tests, **lookups))

    def in_lanes(self, lanes: Iterable[Q]) -> Self:
        if self.lanes is None:
            return replace(self, lanes=list(lanes))
        return self.where(Q(Q(pk__in=[]), *lanes, _connector=Q.OR))

    def in_lane_if_few(self, test: Q) -> Self:
        """For an index that keeps no order. A few matches are quicker to sort; many are soon met along another lane."""
        if self.lanes is not None:
            return self.where(test)
        if not Entry.objects.filter(test).order_by()[_FEW:].exists():
            return self.in_lanes([test])
        # COALESCE hides the index from the planner, which would still read and sort every match.
        return self.where(Q(Coalesce(ExpressionWrapper(test, BooleanField()), False)))

    def about(self, subjects: Iterable[str]) -> Self:
        """A record has few entries, so one lane does for all of them."""
        return self.in_lanes([Q(subject__in=list(subjects))])

    def of_events(self, events: Iterable[str]) -> Self:
        return self.in_lanes(Q(event=each) for each in events)

    def on_subdivision(self, name: str) -> Self:
        named = Q(subdivisions__contains=[name])
        if self.lanes is not None:
            return self.where(named)
        lanes = []
        for group in _distinct(f"subdivisions[1:{LEADING_SUBDIVISIONS}]"):
            lane = Q((f"subdivisions__0_{LEADING_SUBDIVISIONS}", group))
            if name in group:
                lanes.append(lane)  # With `named` as well, the planner would expect too few rows to walk the lane.
            elif len(group) == LEADING_SUBDIVISIONS and name > group[-1]:
                lanes.append(lane & named)  # The list is sorted, so only a later name can have been cut off its end.
        return self.in_lanes(lanes)

    def within(self, *, after: int = 0, through: int = 2**62) -> Self:
        return replace(self, after=max(self.after, after), through=min(self.through, through))

    def between(self, since: datetime | None, until: datetime | None) -> Self:
        """Both ends included."""
        found = self.within(after=selectors.cursor_at(since - timedelta(seconds=1))) if since else self
        return found.within(through=selectors.cursor_at(until)) if until else found

    def sequences(self, count: int, *, newest_first: bool = False) -> list[int]:
        column = "sequence" if self.lanes is None else "ordinal"
        found = Entry.objects.filter(self.test, **{f"{column}__gt": self.after, f"{column}__lte": self.through})
        ordered = found.order_by(f"-{column}" if newest_first else column).values_list(column, flat=True)
        heads = [ordered.filter(lane)[:count] for lane in ([Q()] if self.lanes is None else self.lanes)]
        merged = heads[0].union(*heads[1:]) if len(heads) > 1 else next(iter(heads), ())
        return sorted(merged, reverse=newest_first)[:count]

    def page(self, count: int, *, newest_first: bool = False, beyond: int | None = None) -> QuerySet[Entry]:
        """`beyond` is the last entry of the page before."""
        rest = (
            self if beyond is None else self.within(through=beyond - 1) if newest_first else self.within(after=beyond)
        )
        found = Entry.objects.filter(sequence__in=rest.sequences(count, newest_first=newest_first))
        return found.order_by("-sequence" if newest_first else "sequence")

    def batches(self) -> Iterator[QuerySet[Entry]]:
        """All of them, oldest first, as far as the journal went when the first batch was asked for."""
        rest = self.within(through=selectors.cursor())
        while found := rest.sequences(_BATCH):
            yield Entry.objects.filter(sequence__in=found).order_by("sequence")
            if len(found) < _BATCH:
                return
            rest = rest.within(after=found[-1])

    def __iter__(self) -> Iterator[Entry]:
        for batch in self.batches():
            yield from batch


def concerning(holder: str) -> list[Q]:
    return [Q(holder=holder), Q(third_party=holder)]


def event_names() -> list[str]:
    """Every kind of event recorded so far."""
    return _distinct("event")


def _distinct(indexed: str) -> list[Any]:
    """It hops along the index, where DISTINCT would read every entry."""
    least = f"SELECT {indexed} FROM audit_entry {{}} ORDER BY 1 LIMIT 1"
    with connection.cursor() as cursor:
        cursor.execute(
            f"WITH RECURSIVE hops(found) AS (({least.format('')}) UNION ALL "
            f"SELECT ({least.format(f'WHERE {indexed} > found')}) FROM hops WHERE found IS NOT NULL) "
            "SELECT found FROM hops WHERE found IS NOT NULL"
        )
        return [value for (value,) in cursor]
