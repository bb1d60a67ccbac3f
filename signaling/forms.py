"""What a form for a report or a test may offer."""

from typing import Any

from railroad import selectors as railroad
from railroad import territory
from rulebook.signals.plant import RoadwayElement, Signal, TrackCircuit
from rulebook.signals.testing import PROCEDURES
from rulebook.signals.trouble import Equipment, TroubleKind
from rulebook.territory import Subdivision, Territory
from signaling import equipment


def choices() -> dict[str, Any]:
    held = territory.current()
    return {
        "subdivisions": [_choices_on(held, each) for each in held.subdivisions.values()],
        "trains": list(railroad.holders().filter(employee=None).order_by("name").values_list("name", flat=True)),
        "kinds": [{"kind": kind, "text": kind.label, "found_on": kind.found_on} for kind in TroubleKind],
        "tests": [
            {"kind": check, "text": check.label, "section": each.section, "made_on": each.made_on}
            for check, each in PROCEDURES.items()
        ],
    }


def _choices_on(held: Territory, subdivision: Subdivision) -> dict[str, Any]:
    fitted = equipment.named(subdivision, equipment.plant(subdivision.id))
    return {"name": subdivision.name, "tracks": [track.name for track in subdivision.tracks]} | {
        field: [{"name": each.name, "where": _where(held, subdivision, each)} for each in found]
        for field, found in fitted.items()
    }


def _where(held: Territory, subdivision: Subdivision, item: Equipment) -> str:
    if isinstance(item, TrackCircuit):
        return held.describe(held.tracks[item.track_id].span(item.low, item.high))
    if isinstance(item, Signal | RoadwayElement):
        what = f"{item.direction}ward" if isinstance(item, Signal) else item.kind.replace("_", " ")
        return f"{held.describe(held.tracks[item.track_id].span(item.position, item.position))}, {what}"
    leg = next(leg for leg in item.legs if leg.zone.subdivision_id == subdivision.id)
    return subdivision.scale.named(leg.points)
