"""The railway as cells, read from its CSV files.

A set of cells is an integer with one bit for each hundredth of a mile of each track, and one for each switch.
"""

import csv
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import reduce
from operator import or_


def union(cell_sets):
    return reduce(or_, cell_sets, 0)


def hundredths(milepost):
    return int(Decimal(milepost.lstrip(" ABCDEFGHIJKLMNOPQRSTUVWXYZ")) * 100)


@dataclass(frozen=True)
class Leg:
    """A stretch of one track, from `first` to `last`."""

    subdivision: str
    track: str
    first: int
    last: int
    proceeds: bool = False

    @property
    def low(self):
        return min(self.first, self.last)

    @property
    def high(self):
        return max(self.first, self.last)

    @property
    def sign(self):
        return 1 if self.last > self.first else -1

    def within(self, low, high):
        """The part between two positions, in the same direction, or None."""
        low, high = max(low, self.low), min(high, self.high)
        first, last = (low, high)[:: self.sign]
        return replace(self, first=first, last=last) if low < high else None


class Railway:
    def __init__(self, folder, **more):
        """`more` has further lines for each file."""

        def rows(name):
            return list(csv.DictReader([*(folder / f"{name}.csv").read_text().splitlines(), *more.get(name, ())]))

        self.names = {row["username"]: row["name"] for row in rows("people")}
        self.subdivisions = {row["name"]: row for row in rows("subdivisions")}
        self.stations = {(row["subdivision"], row["name"]): row for row in rows("stations")}
        self.workers = [row["username"] for row in rows("people") if row["role"] == "employee"]
        stretches = [
            (row, Leg(row["subdivision"], row["name"], hundredths(row["from_mp"]), hundredths(row["to_mp"])))
            for row in rows("tracks")
        ]
        self.tracks = {}
        for _, leg in stretches:
            known = self.tracks.get((leg.subdivision, leg.track), leg)
            whole = replace(leg, first=min(known.low, leg.low), last=max(known.high, leg.high))
            self.tracks[leg.subdivision, leg.track] = whole
        self._origin, bit = {}, 1
        for key, whole in self.tracks.items():
            self._origin[key] = bit - whole.low
            bit += whole.high - whole.low + 2  # A spare cell at each end, so that no two tracks touch.
        self.switch_kinds = {row["name"]: row["kind"] for row in rows("switches")}
        self.zones = {row["name"]: _zones(row) for row in rows("switches")}
        self.switches = {name: 1 << (bit + index) for index, name in enumerate(self.zones)}
        self._fouling = {name: union(map(self.rails, zones)) for name, zones in self.zones.items()}

        def where(test):
            return [leg for row, leg in stretches if test(row)]

        self.twc = union(map(self.rails, where(lambda row: row["method"] == "TWC")))
        self.ctc = union(map(self.rails, where(lambda row: row["method"] == "CTC")))
        allowing = [name for name, row in self.subdivisions.items() if row["radio_blocking"] == "yes"]
        self.radio_blocking = self.cells(where(lambda row: row["signaled"] == "no" and row["subdivision"] in allowing))

    def rails(self, leg):
        return ((1 << (leg.high - leg.low)) - 1) << (self._origin[leg.subdivision, leg.track] + leg.low)

    def cells(self, legs):
        """What these legs hold: their rails, and each switch that they foul on either of its legs."""
        rails = union(map(self.rails, legs))
        return rails | union(self.switches[name] for name, zone in self._fouling.items() if zone & rails)

    def touched(self, legs):
        """Their cells and the next one at each end. For a restriction, touching counts."""
        return self.cells(legs) | union(self.rails(replace(leg, first=leg.low - 1, last=leg.high + 1)) for leg in legs)

    def with_both_legs(self, cells):
        """From its points to its clearance points, a switch is one piece of track."""
        return cells | union(self._fouling[name] for name in self.switches_in(cells))

    def switches_in(self, cells):
        return [name for name, cell in self.switches.items() if cell & cells]

    def milepost(self, subdivision, position):
        return f"{self.subdivisions[subdivision]['prefix']}{position / 100:g}"

    def describe(self, cells):
        found = []
        for (subdivision, track), whole in self.tracks.items():
            if part := cells & self.rails(whole):
                ends = ((part & -part).bit_length() - 1, part.bit_length())
                low, high = (self.milepost(subdivision, end - self._origin[subdivision, track]) for end in ends)
                found.append(f"{subdivision} {track} {low} to {high}")
        return ", ".join(found + self.switches_in(cells))

    def legs(self, limit, at_last_point=None):
        """What one limit of a request covers (14.2)."""
        subdivision, track = limit["subdivision"], limit["track"]
        starts, ends = (self.places(subdivision, track, limit[end]) for end in ("from", "to"))
        sign = 1 if sum(ends) / len(ends) > sum(starts) / len(starts) else -1
        first, (near, far) = starts[::sign][-1], (ends[::sign][0], ends[::sign][-1])
        proceeds = limit.get("movement") == "proceed"
        legs = [Leg(subdivision, track, first, far if at_last_point == "hold_main" else near, proceeds)]
        if at_last_point == "clear_main":
            legs.append(Leg(subdivision, self.stations[subdivision, limit["to"]]["siding"], near, far, proceeds))
        return legs

    def places(self, subdivision, track, point):
        """One position, or for a station with a siding the clearance points of both its switches."""
        if station := self.stations.get((subdivision, point)):
            siding = self._clearances(self.zones, subdivision, station["siding"])
            return sorted(siding) or [hundredths(station["mp"])]
        return self._clearances([point], subdivision, track) if point in self.zones else [hundredths(point)]

    def _clearances(self, switches, subdivision, track):
        zones = (zone for name in switches for zone in self.zones[name])
        return [zone.last for zone in zones if (zone.subdivision, zone.track) == (subdivision, track)]


def _zones(row):
    """From the points to the clearance point on each leg. A diamond is fouled from both sides."""
    points, clearance = hundredths(row["mp"]), hundredths(row["clearance_mp"])
    if row["kind"] == "diamond":
        points -= clearance - points
    zones = [Leg(row["subdivision"], row["track"], points, clearance)]
    if row["other_track"]:
        ends = hundredths(row["other_mp"] or row["mp"]), hundredths(row["other_clearance_mp"] or row["clearance_mp"])
        zones.append(Leg(row["other_subdivision"] or row["subdivision"], row["other_track"], *ends))
    return zones
