"""What the track diagram is drawn from: the fixed plant, and marks for whatever is on it."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any

from rulebook.limits import Limit
from rulebook.signals.plant import Plant
from rulebook.territory import Span, Subdivision, Territory
from signaling import equipment

Json = dict[str, Any]


@dataclass(frozen=True)
class Mark:
    key: str  # The record's subject, such as "authority:12".
    lane: str  # "hold" or "restriction".
    tone: str  # "effect", "pending", "alarm", "caution", "info" or "draft".
    label: str
    detail: str
    spans: list[Json]
    switch: str = ""  # A switch that is drawn as not normal.
    flags: list[Json] = field(default_factory=list)
    signals: list[str] = field(default_factory=list)  # Those to be held at their most restrictive aspect.


def drawn(spans: Iterable[Span]) -> list[Json]:
    return [{"subdivision": s.subdivision_id, "track": s.track_id, "low": s.low, "high": s.high} for s in spans]


def drawn_limits(limits: Iterable[Limit]) -> list[Json]:
    return [drawn([limit.span])[0] | {"rising": limit.rising if limit.proceeds else None} for limit in limits]


def plant(territory: Territory, subdivision: Subdivision, signaling: Plant | None = None) -> Json:
    """`signaling` stands in for what is stored, for a territory that is not saved yet."""
    signaling = signaling or equipment.plant(subdivision.id)
    return {
        "id": subdivision.id,
        "name": subdivision.name,
        "prefix": subdivision.scale.prefix,
        "runs": [run._asdict() for run in subdivision.scale.runs],
        "low": subdivision.low,
        "high": subdivision.high,
        "increasing": subdivision.increasing,
        "decreasing": subdivision.direction(rising=False),
        "time_zone": subdivision.time_zone,
        "tracks": [asdict(track) | {"spans": drawn(track.spans)} for track in subdivision.tracks],
        "stations": [asdict(station) for station in subdivision.stations],
        "crossings": [asdict(crossing) for crossing in subdivision.crossings],
        "signals": [asdict(signal) for signal in signaling.signals],
        "track_circuits": [asdict(circuit) for circuit in signaling.circuits],
        "roadway_elements": [asdict(element) for element in signaling.elements],
        "control_points": [point.name for point in subdivision.control_points],
        "switches": [
            {
                "name": switch.name,
                "kind": switch.kind,
                "legs": [
                    {"track": leg.zone.track_id, "points": leg.points, "clearance": leg.clearance}
                    for leg in switch.legs
                    if leg.zone.subdivision_id == subdivision.id
                ],
                "junction": next(
                    (
                        territory.subdivisions[z.subdivision_id].name
                        for z in switch.zones
                        if z.subdivision_id != subdivision.id
                    ),
                    None,
                ),
            }
            for switch in subdivision.switches
        ],
    }
