"""The names that a crew's forms offer, for the device to keep."""

from typing import Any

from railroad import selectors as railroad
from railroad import territory, zones
from railroad.models import Employee, Holder
from rulebook.territory import Subdivision


def places() -> dict[str, Any]:
    people = Employee.objects.filter(is_active=True).exclude(role=Employee.Role.DISPATCHER).order_by("name")
    return {
        "version": railroad.settings().territory_version,
        "subdivisions": [_subdivision(each) for each in territory.current().subdivisions.values()],
        "people": list(people.values("username", "name", "role")),
        "trains": list(Holder.objects.filter(employee=None).order_by("name").values_list("name", flat=True)),
        "zones": zones.in_use(),
    }


def _subdivision(subdivision: Subdivision) -> dict[str, Any]:
    return {
        "name": subdivision.name,
        "time_zone": subdivision.time_zone,
        "directions": [subdivision.direction(rising=True), subdivision.direction(rising=False)],
        "tracks": [track.name for track in subdivision.tracks],
        "stations": [station.name for station in subdivision.stations],
        "switches": [switch.name for switch in subdivision.switches],
        "control_points": [point.name for point in subdivision.control_points],
        "crossings": [
            {
                "id": each.id,
                "name": each.name,
                "dot_number": each.dot_number,
                "mp": subdivision.scale.named(each.position),
            }
            for each in subdivision.crossings
        ],
    }
