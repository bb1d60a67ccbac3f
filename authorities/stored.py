"""Limits and terms as JSON. Names are stored beside the ids, so a record reads the same after the territory changes."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from rulebook.limits import Limit, Movement
from rulebook.territory import Span, Territory
from rulebook.uses import Arrival, Joint, Party, Range, Speed, Terms

Json = dict[str, Any]


def dump_limits(territory: Territory, limits: Iterable[Limit]) -> list[Json]:
    return [
        {
            "limit": asdict(limit),
            "labels": territory.labelled(limit.span),
            "direction": territory.subdivisions[limit.span.subdivision_id].direction(limit.rising),
        }
        for limit in limits
    ]


def load_limits(stored: Iterable[Json]) -> tuple[Limit, ...]:
    limits = (each["limit"] for each in stored)
    return tuple(
        Limit(**each | {"span": Span(**each["span"]), "movement": Movement(each["movement"])}) for each in limits
    )


def dump_terms(territory: Territory, terms: Terms) -> Json:
    return asdict(terms) | {"switch_names": [territory.switches[each].name for each in terms.may_leave_reversed]}


def load_terms(stored: Json) -> Terms:
    arrival, permission = stored["after_arrival"], stored["out_of_service_permission"]
    return Terms(
        joint=tuple(Joint(Party(**each["party"]), Range(**each["range"])) for each in stored["joint"]),
        behind=tuple(Party(**each) for each in stored["behind"]),
        after_arrival=Arrival(Party(**arrival["train"]), Range(**arrival["at"])) if arrival else None,
        may_leave_reversed=tuple(stored["may_leave_reversed"]),
        speeds=tuple(Speed(each["mph"], Range(**each["range"])) for each in stored["speeds"]),
        instructions=tuple(stored["instructions"]),
        out_of_service_permission=Party(**permission) if permission else None,
    )
