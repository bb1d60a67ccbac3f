"""A train's tabular bulletin order: every line on its route, in the order that it meets them."""

from collections.abc import Sequence
from typing import Any

from bulletins import selectors
from bulletins.models import BulletinOrder, GeneralOrder, Line
from railroad import selectors as railroad
from railroad.models import Employee
from railroad.writes import writing
from rulebook import limits, points, restrictions
from rulebook.errors import inside
from rulebook.territory import Span, Territory

Leg = tuple[str, str, str]  # Subdivision, from, to.


def issue_order(*, holder: str, route: Sequence[Leg], actor: Employee) -> BulletinOrder:
    """It covers every track of the route, since a train may be put through any siding."""
    with writing(lambda held: [held.subdivision(leg[0]).id for leg in route], actor=actor) as write:
        train = railroad.holder(holder)
        write.require_word_of(train)
        met: dict[int, Line] = {}
        legs, speeds = [], []
        for index, leg in enumerate(route):
            with inside(f"route[{index}]"):
                described, lines, governing = _along(write.territory, leg)
            legs.append(described)
            met |= {line.id: line for line in lines}
            speeds += governing
        previous = train.bulletin_orders.order_by("id").last()
        before = {row["id"]: row for row in previous.rows} if previous else {}
        void = set(Line.objects.filter(id__in=before).exclude(voided_at=None).values_list("id", flat=True))
        order = BulletinOrder.objects.create(
            holder=train,
            route=legs,
            rows=[_row(line) | {"new": previous is not None and _is_news(line, before)} for line in met.values()],
            voided=[row for line_id, row in before.items() if line_id in void],
            speeds=speeds,
            general_orders=list(
                GeneralOrder.objects.filter(cancelled_at=None).order_by("id").values("number", "title")
            ),
            previous=previous,
            time_zone=write.zone,
            issued_at=write.now,
            issued_by=actor,
        )
        summary = f"{train.title} was given bulletin order {order.id}, with {len(met)} line{'s' * (len(met) != 1)}."
        listed = [line.title for line in met.values()]
        write.record(
            "bulletin_order.issued", summary, subject=f"bulletin_order:{order.id}", holder=train.name, lines=listed
        )
        return order


def _along(territory: Territory, leg: Leg) -> tuple[dict[str, str], list[Line], list[dict[str, Any]]]:
    subdivision = territory.subdivision(leg[0])
    first, last = points.resolve(subdivision, leg[1], field="from"), points.resolve(subdivision, leg[2], field="to")
    rising = points.rising(first, last)

    def reached(spans: Sequence[Span]) -> int:
        here = [span for span in spans if span.subdivision_id == subdivision.id]
        if not here:
            # A line on another subdivision is met at the junction switch that it fouls.
            fouled = [each for each in subdivision.switches if any(map(each.fouled_by, spans))]
            here = [zone for each in fouled for zone in each.zones if zone.subdivision_id == subdivision.id]
        return min(span.low if rising else -span.high for span in here)

    lines = selectors.touching(territory, limits.restricted(territory, subdivision, "", leg[1], leg[2]))
    lines.sort(key=lambda line: reached(line.restriction.spans))
    own = [line.restriction for line in lines if line.bulletin.subdivision_id == subdivision.id]
    speeds = sorted(restrictions.governing_speeds(own), key=lambda each: reached([each[0]]))
    described = {"subdivision": subdivision.name, "from": first.name, "to": last.name}
    described["direction"] = subdivision.direction(rising)
    return described, lines, [territory.labelled(span) | {"mph": mph} for span, mph in speeds]


def _is_news(line: Line, before: dict[int, dict[str, Any]]) -> bool:
    """A line that has changed its foreman, or taken effect, is as much news as one just issued."""
    return line.id not in before or before[line.id]["wording"] != line.reading


def _row(line: Line) -> dict[str, Any]:
    return {
        "id": line.id,
        "bulletin": line.bulletin_id,
        "line": line.number,
        "form": line.bulletin.form,
        "subdivision": line.bulletin.subdivision.name,
        "track": line.track,
        "from_mp": line.from_mp,
        "to_mp": line.to_mp,
        "mph": line.mph,
        "wording": line.reading,
    }
