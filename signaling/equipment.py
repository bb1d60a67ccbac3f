"""The stored signal plant as the rulebook's objects, and finding the part of it that someone names."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import Model

from audit import clock
from railroad import selectors as railroad
from railroad import territory
from rulebook import names, times
from rulebook.signals import plant as rules
from rulebook.signals import review as layout
from rulebook.signals.findings import Finding
from rulebook.signals.trouble import Equipment, title
from rulebook.territory import Subdivision, Territory
from signaling import models

T = TypeVar("T")
FIELDS = ("signal", "track_circuit", "roadway_element", "switch", "train")


@dataclass(frozen=True)
class Target:
    """What a report or a test is about."""

    about: str  # Such as "signal:4".
    title: str
    equipment: Equipment | None = None  # None for a train, whose cab signals travel with it.


def _loaded(kind: type[T], model: type[Model], /, **only: Any) -> tuple[T, ...]:
    columns = [each.name for each in fields(kind)]  # type: ignore[arg-type]
    return tuple(kind(**row) for row in model._default_manager.filter(**only).order_by("pk").values(*columns))


def plant(subdivision_id: int) -> rules.Plant:
    here = {"subdivision": subdivision_id}
    return rules.Plant(
        signals=_loaded(rules.Signal, models.Signal, in_service=True, **here),
        circuits=_loaded(rules.TrackCircuit, models.TrackCircuit, in_service=True, **here),
        elements=_loaded(rules.RoadwayElement, models.RoadwayElement, in_service=True, **here),
        turnouts=_loaded(rules.Turnout, models.Turnout, **here),
        braking=_loaded(rules.BrakingDistance, models.BrakingDistance, **here),
    )


def plant_with_junctions(held: Territory, subdivision_id: int) -> rules.Plant:
    others = held.with_neighbours([subdivision_id]) - {subdivision_id}
    beyond = _loaded(rules.Signal, models.Signal, in_service=True, subdivision__in=others)
    return replace(plant(subdivision_id), signals_beyond=beyond)


def tolerance(kind: str) -> rules.Tolerance | None:
    return next(iter(_loaded(rules.Tolerance, models.Tolerance, kind=kind)), None)


def named(subdivision: Subdivision, fitted: rules.Plant) -> Mapping[str, tuple[Equipment, ...]]:
    """The fixed equipment, under the field that names each kind."""
    return {
        "signal": fitted.signals,
        "track_circuit": fitted.circuits,
        "roadway_element": fitted.elements,
        "switch": subdivision.switches,
    }


def find(subdivision: Subdivision, fitted: rules.Plant, field: str, name: str) -> Target:
    if field == "train":
        train = railroad.train(name)
        return Target(f"train:{train.id}", train.name)
    what = f"{field.replace('_', ' ')} on {subdivision.name}"
    found = names.pick(name, named(subdivision, fitted)[field], what=what, field=field)
    return Target(f"{field}:{found.id}", title(found), found)


@transaction.atomic
def review(subdivision: str = "") -> list[Finding]:
    """Of one subdivision or all. The transaction keeps an import from landing halfway through."""
    held = territory.held()
    chosen = [held.subdivision(subdivision)] if subdivision else list(held.subdivisions.values())
    today = times.local_date(clock.now(), chosen[0].time_zone if chosen else "UTC")
    plants = {each.id: plant_with_junctions(held, each.id) for each in chosen}
    return layout.review(held, plants, _loaded(rules.Aspect, models.Aspect), today=today)
