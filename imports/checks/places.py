from collections import defaultdict
from dataclasses import dataclass

from imports.problems import Report
from imports.records import STORED, Crossing, Key, Railway, Station, Subdivision, Switch, Track, blame, key_of
from rulebook import names
from rulebook.errors import BadInput
from rulebook.territory import TrackKind


def check_stations(railway: Railway, report: Report) -> None:
    for _, station in railway.sound(Station):
        subdivision = railway.subdivision(station.subdivision)
        if not subdivision.has(station.mp):
            report.refuse(*blame("mp", station, subdivision), subdivision.lacks(station.name, station.mp))
        elif station.siding and not railway.in_doubt(Track, (station.subdivision, station.siding)):
            siding = railway[Track][station.subdivision, station.siding]
            if siding.kind == TrackKind.MAIN:
                detail = f"{siding.name} is a main track, so it cannot be the siding at {station.name}."
                report.refuse(*blame("siding", station, siding), detail)
            elif not siding.run_at(station.mp):
                extent = names.listed(subdivision.between(*run) for run in siding.runs)
                detail = f"{station.name} at {subdivision.named(station.mp)} is outside {siding.name}, {extent}."
                report.refuse(*blame("mp", station, siding), detail)


def check_crossings(railway: Railway, report: Report) -> None:
    numbered: dict[str, Crossing] = {}
    for _, crossing in railway.sound(Crossing):
        subdivision = railway.subdivision(crossing.subdivision)
        if not subdivision.has(crossing.mp):
            report.refuse(*blame("mp", crossing, subdivision), subdivision.lacks(crossing.name, crossing.mp))
        if crossing.dot_number and (first := numbered.setdefault(crossing.dot_number, crossing)) is not crossing:
            detail = f"{crossing.dot_number} is the DOT number of both {first.name} and {crossing.name}."
            report.refuse(*blame("dot_number", crossing, first), detail)


@dataclass(frozen=True)
class _Place:
    what: str
    name: str
    column: str
    record: Station | Switch


def check_names(railway: Railway, report: Report) -> None:
    """A limit names a point by name alone, so on one subdivision a name must mean one place."""
    for key, places in _places(railway).items():
        subdivision = railway.subdivision(key[0])
        first, *others = sorted(places, key=lambda place: place.record.source != STORED)
        if _is_milepost(first.name, subdivision):
            detail = f'"{first.name}" reads as a milepost of {subdivision.name}, so a {first.what} cannot be named so.'
            report.refuse(*blame(first.column, first.record, subdivision), detail)
        for place in others:
            where = (
                ""
                if first.record.source == STORED
                else f" ({first.record.source.file}, line {first.record.source.line})"
            )
            detail = f"{subdivision.name} already has a {first.what} named {first.name}{where}."
            report.refuse(place.record.source, place.column, detail)


def _places(railway: Railway) -> dict[Key, list[_Place]]:
    places: dict[Key, list[_Place]] = defaultdict(list)
    control_points: dict[Key, list[Switch]] = defaultdict(list)
    for key, station in railway.sound(Station):
        places[key].append(_Place("station", station.name, "name", station))
    for _, switch in railway.sound(Switch):
        for subdivision in switch.subdivisions:
            places[key_of(subdivision, switch.name)].append(_Place("switch", switch.name, "name", switch))
            if switch.control_point:
                control_points[key_of(subdivision, switch.control_point)].append(switch)
    for key, switches in control_points.items():
        if [names.key(switch.name) for switch in switches] != [key[1]]:
            switch = min(switches, key=lambda switch: switch.source == STORED)
            places[key].append(_Place("control point", switch.control_point, "control_point", switch))
    return places


def _is_milepost(name: str, subdivision: Subdivision) -> bool:
    try:
        subdivision.scale.position(name)
    except BadInput:
        return False
    return True
