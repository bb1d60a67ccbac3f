"""Records that are not saved yet, as the territory that they would make."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count

from imports.records import Crossing, Key, Railway, Station, Subdivision, Switch, Track
from imports.tables.signaling.equipment import E, RoadwayElement, Signal, TrackCircuit
from rulebook import names
from rulebook import territory as rules
from rulebook.signals import plant


def territory_of(railway: Railway) -> rules.Territory:
    """Its ids are made up, and mean nothing outside it."""
    ids = count(1)
    lines = {key[0]: next(ids) for key in railway[Subdivision]}
    tracks = {key: _track(next(ids), lines[key[0]], track) for key, track in railway[Track].items()}
    on, stations, switches, crossings = defaultdict(list), defaultdict(list), defaultdict(list), defaultdict(list)
    for key, track in tracks.items():
        on[key[0]].append(track)
    for station in sorted(railway[Station].values(), key=lambda each: each.mp):
        siding = tracks[station.subdivision, station.siding].id if station.siding else None
        stations[station.subdivision].append(rules.Station(station.name, station.mp, siding))
    for record in sorted(railway[Switch].values(), key=lambda each: each.mp):
        switch = _switch(next(ids), lines[record.subdivision], record, tracks)
        for line in set(record.subdivisions):
            switches[line].append(switch)
    for c in sorted(railway[Crossing].values(), key=lambda each: each.mp):
        crossings[c.subdivision].append(rules.Crossing(next(ids), c.name, c.mp, c.dot_number))
    return rules.Territory(
        rules.Subdivision(
            id=lines[line],
            name=each.name,
            scale=each.scale,
            low=each.from_mp,
            high=each.to_mp,
            increasing=each.increasing,
            time_zone=each.time_zone,
            radio_blocking=each.radio_blocking,
            tracks=tuple(on[line]),
            stations=tuple(stations[line]),
            switches=tuple(switches[line]),
            crossings=tuple(crossings[line]),
        )
        for (line,), each in railway[Subdivision].items()
    )


def signaling_of(railway: Railway, subdivision: rules.Subdivision) -> plant.Plant:
    """As much of the signal plant as a diagram shows, on a subdivision from `territory_of`."""
    line, tracks = names.key(subdivision.name), {names.key(track.name): track.id for track in subdivision.tracks}

    def here(kind: type[E]) -> Iterator[tuple[int, E]]:
        return enumerate((each for each in railway[kind].values() if each.subdivision == line and each.in_service), 1)

    signal_ids = {names.key(each.name): id for id, each in here(Signal)}
    return plant.Plant(
        signals=tuple(
            plant.Signal(id, s.name, tracks[s.track], s.mp, s.direction, s.approach_mph, s.braking_feet)
            for id, s in here(Signal)
        ),
        circuits=tuple(
            plant.TrackCircuit(id, c.name, tracks[c.track], c.from_mp, c.to_mp) for id, c in here(TrackCircuit)
        ),
        elements=tuple(
            plant.RoadwayElement(id, e.name, e.kind, tracks[e.track], e.mp, signal_ids.get(e.signal or ""))
            for id, e in here(RoadwayElement)
        ),
    )


def _track(id: int, subdivision_id: int, track: Track) -> rules.Track:
    stretches = [
        rules.Stretch(s.from_mp, s.to_mp, rules.Method(s.method), s.signaled, s.max_mph) for s in track.stretches
    ]
    return rules.Track(id, subdivision_id, track.name, rules.TrackKind(track.kind), tuple(stretches))


def _switch(id: int, subdivision_id: int, switch: Switch, tracks: dict[Key, rules.Track]) -> rules.Switch:
    kind = rules.SwitchKind(switch.kind)
    legs = tuple(rules.Leg.on(tracks[leg.track], kind, leg.points, leg.clearance) for leg in switch.legs)
    return rules.Switch(id, subdivision_id, switch.name, kind, legs, switch.control_point)
