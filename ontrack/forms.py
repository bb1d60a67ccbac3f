"""What a phone needs to show the forms with no signal. All of it comes from the rulebook."""

from dataclasses import asdict
from typing import Any

from railroad import territory
from rulebook.ontrack import barriers, briefings, challenges, lookouts, methods, track_cars
from rulebook.territory import Subdivision


def forms() -> dict[str, Any]:
    named = {"reasons": briefings.Reason, "signals": lookouts.Signal, "work": lookouts.Work, "topics": challenges.Topic}
    return {
        "choices": {
            **{name: [[each, methods.label(each)] for each in values] for name, values in named.items()},
            "protections": [[each, each.label] for each in methods.Protection],
            "means": list(barriers.MEANS.items()),
        },
        "sight_distances": [row for each in territory.current().subdivisions.values() for row in _sight(each)],
        "cars": [
            {
                "car": car,
                "title": methods.label(car),
                "items": [asdict(item) for item in items],
                "speed_limits": track_cars.speed_limits(car),
            }
            for car, items in track_cars.ITEMS.items()
        ],
    }


def _sight(subdivision: Subdivision) -> list[dict[str, Any]]:
    named = subdivision.scale.named
    return [
        {
            "subdivision": subdivision.name,
            "track": track.name,
            "between": f"{named(stretch.low)} to {named(stretch.high)}",
            "mph": stretch.max_mph,
            "feet": lookouts.sight_distance(stretch.max_mph),
        }
        for track in subdivision.tracks
        for stretch in track.stretches
        if stretch.max_mph
    ]
