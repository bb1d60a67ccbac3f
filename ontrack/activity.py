"""The train activity report (22.6.2): where trains may be now, and those that the dispatcher expects."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django.db.models import QuerySet

from audit import clock
from authorities import selectors as authorities
from authorities.models import Authority, Permit
from ontrack.models import Projection
from railroad import territory
from rulebook import limits
from rulebook.territory import Subdivision, Territory

NOT_AUTHORITY = "NOT AUTHORITY. This report is for planning only. A train that is not on it may run at any time."
_MAY_RUN_LATE = timedelta(hours=12)


def projections(subdivision_ids: Iterable[int]) -> QuerySet[Projection]:
    standing = Projection.objects.filter(withdrawn_at=None, expected_at__gt=clock.now() - _MAY_RUN_LATE)
    return standing.filter(subdivision__in=subdivision_ids).select_related("train").order_by("expected_at", "id")


def report(subdivision: str = "") -> dict[str, Any]:
    """Of one subdivision, or all. It names trains and their limits, and nothing else of anyone's authority."""
    railroad = territory.current()
    wanted = [railroad.subdivision(subdivision)] if subdivision else list(railroad.subdivisions.values())
    live = {"ended_at": None, "holder__employee": None}
    owners: list[Authority | Permit] = [
        *authorities.authorities().filter(**live),
        *authorities.permits().filter(kind=Permit.Kind.CTC_LISTING, **live),
    ]
    moves = [(use.holder.title, limit) for use in (each.use for each in owners) for limit in limits.spoken(use.limits)]
    moves.sort(key=lambda move: move[1].span.low)
    expected = list(projections(each.id for each in wanted))
    return {
        "notice": NOT_AUTHORITY,
        "as_of": clock.now(),
        "subdivisions": [
            {
                "name": each.name,
                "time_zone": each.time_zone,
                "known": [
                    {"train": train, "route": _route(railroad, each, limit)}
                    for train, limit in moves
                    if limit.span.subdivision_id == each.id
                ],
                "projected": [projection for projection in expected if projection.subdivision_id == each.id],
            }
            for each in wanted
        ],
    }


def _route(railroad: Territory, subdivision: Subdivision, limit: limits.Limit) -> str:
    way = f"{subdivision.direction(limit.rising).capitalize()}ward" if limit.proceeds else "Either way"
    return f"{way} on {railroad.describe(limit.span)}"
