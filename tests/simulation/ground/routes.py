"""The ways that a movement can take through the test railway. Each shift keeps to one district, so that people meet."""

from dataclasses import dataclass, replace
from itertools import accumulate

from tests.simulation.checker.track import Leg


class Route:
    """Legs that join at the points of switches. A place on it is a distance from its start, in hundredths of a mile."""

    def __init__(self, railway, legs):
        self.railway, self.legs = railway, [replace(leg, proceeds=True) for leg in legs]
        *self.starts, self.length = accumulate((leg.high - leg.low for leg in legs), initial=0)
        self.marks = [place for place in range(0, self.length + 1, 10) if not switch_at(railway, *self.at(place))]
        # The switches at which it changes track, by place.
        self.turns = {start: switch_at(railway, *self.at(start)) for start in self.starts[1:]}

    def at(self, place):
        start, leg = [each for each in zip(self.starts, self.legs, strict=True) if each[0] <= place][-1]
        return leg, leg.first + (place - start) * leg.sign

    def milepost(self, place):
        leg, position = self.at(place)
        return self.railway.milepost(leg.subdivision, position)

    def mark_behind(self, place):
        return max(mark for mark in self.marks if mark <= place)

    def between(self, first, last):
        parts = (
            leg.within(*sorted(leg.first + (place - start) * leg.sign for place in (first, last)))
            for start, leg in zip(self.starts, self.legs, strict=True)
        )
        return [part for part in parts if part]

    def limits(self, first, last, movement):
        """As a dispatcher says them: mileposts at the ends, and each switch between by name."""
        turns = [name for place, name in self.turns.items() if first < place < last]
        points = [self.milepost(first), *turns, self.milepost(last)]
        return [
            {"subdivision": leg.subdivision, "track": leg.track, "from": start, "to": end, "movement": movement}
            for leg, start, end in zip(self.between(first, last), points, points[1:], strict=False)
        ]

    def stops(self):
        """Where a train waits for a meet: the place of its head, with the station and what it does there."""
        found = {}
        for (subdivision, station), row in self.railway.stations.items():
            if siding := self.railway.tracks.get((subdivision, row["siding"])):
                inside = [mark for mark in self.marks if _beside(siding, *self.at(mark))]
                if inside:
                    on_main = self.at(inside[-1])[0].track == "Main"
                    found[inside[-1]] = station, "hold_main" if on_main else "clear_main"
        return found


def _beside(siding, leg, position):
    return leg.subdivision == siding.subdivision and siding.low < position < siding.high


def switch_at(railway, leg, position):
    """The switch that a position on this leg's track is in, ends included."""
    for name, zones in railway.zones.items():
        if any(same_track(zone, leg) and zone.low <= position <= zone.high for zone in zones):
            return name
    return None


def same_track(one, other):
    return (one.subdivision, one.track) == (other.subdivision, other.track)


def backwards(legs):
    return [replace(leg, first=leg.last, last=leg.first) for leg in reversed(legs)]


def ends(railway, leg):
    first, last = (railway.milepost(leg.subdivision, end) for end in (leg.first, leg.last))
    return {"subdivision": leg.subdivision, "from": first, "to": last}


def on_track(railway, leg):
    return ends(railway, leg) | {"track": leg.track}


@dataclass(frozen=True)
class District:
    name: str
    ways: tuple[list[Leg], ...]
    ctc: bool = False
    crossing: tuple[str, str, int] | None = None  # Its DOT number, name and position.

    @property
    def new_siding(self):
        """Track that is not on record until an import adds it."""
        start = self.ways[0][0].low + 100
        return Leg("Coast", "New Siding", start, start + 300)

    @property
    def new_siding_row(self):
        siding = self.new_siding
        method = "CTC,yes" if self.ctc else "TWC,no"
        return f"Coast,{siding.track},siding,{siding.low / 100:g},{siding.high / 100:g},{method},10"


def _main(first, last, subdivision="Coast", track="Main"):
    return Leg(subdivision, track, first, last)


def _past_a_siding(name, first, points, last, **more):
    siding = _main(points, points + 100, track=f"{name} Siding")
    return District(name, ([_main(first, last)], [_main(first, points), siding, _main(points + 100, last)]), **more)


def _at_a_junction(name, first, points, last, branch):
    return District(name, ([_main(first, last)], [_main(first, points), _main(0, 600, branch)]))


DISTRICTS = [
    _past_a_siding("Ash", 400, 1000, 1800),
    _past_a_siding("Beech", 2300, 3000, 3700, crossing=("999001T", "Mill Road", 2500)),
    _at_a_junction("Cove", 4400, 5000, 5700, "Quarry"),
    _at_a_junction("Dune", 5800, 6600, 6990, "Upland"),
    District(
        "CP 80",
        ([_main(7400, 9000)], [_main(7400, 8000), _main(8000, 9000, track="Main 2")]),
        ctc=True,
        crossing=("999002A", "Shore Road", 7500),
    ),
]
