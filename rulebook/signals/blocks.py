"""The track that each signal governs: every route from it, through switches, to the next signal the same way."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from rulebook.mileposts import PER_MILE
from rulebook.signals.plant import Signal
from rulebook.territory import Leg, Span, Subdivision, Switch, SwitchKind, Territory, merged

# A milepost given over the radio is taken to be this far out at most.
SLACK = PER_MILE // 2


@dataclass(frozen=True)
class Block:
    spans: tuple[Span, ...]
    next_signals: Mapping[Signal, int]  # Each with the shortest distance to it.
    open_ended: bool  # Some route runs off the signaled track, or over a second junction, with no signal on file.


@dataclass(frozen=True)
class _Route:
    """Where a move comes onto a track."""

    track_id: int
    start: int
    way: int  # 1 if mileposts rise, or -1.
    travelled: int = 0
    junction: Switch | None = None  # That it has just come over.


class Blocks:
    """Of one subdivision, and of those that join it: a block does not end at a junction."""

    def __init__(self, territory: Territory, subdivision: Subdivision, signals: Iterable[Signal]) -> None:
        self.territory, self.subdivision = territory, subdivision
        self._reach = territory.with_neighbours([subdivision.id])
        self._tracks = territory.tracks
        near = (signal for signal in signals if self.subdivision_of(signal).id in self._reach)
        self.signals = sorted(near, key=lambda signal: signal.position)
        self._facing: dict[tuple[int, bool], list[Signal]] = defaultdict(list)
        for signal in self.signals:
            self._facing[signal.track_id, self.rising(signal)].append(signal)

    def subdivision_of(self, signal: Signal) -> Subdivision:
        return self.territory.subdivisions[self._tracks[signal.track_id].subdivision_id]

    def rising(self, signal: Signal) -> bool:
        return signal.direction == self.subdivision_of(signal).increasing

    @cached_property
    def of(self) -> dict[Signal, Block]:
        return {signal: self._walk(signal) for signal in self.signals}

    @cached_property
    def in_rear(self) -> dict[Signal, list[Signal]]:
        rear: dict[Signal, list[Signal]] = {signal: [] for signal in self.signals}
        for signal, block in self.of.items():
            for following in block.next_signals:
                rear[following].append(signal)
        return rear

    def governing(self, spans: Iterable[Span]) -> list[Signal]:
        """The signals that let a train onto this track, or through a switch that it fouls."""
        wanted = list(spans)
        wanted += [zone for span in wanted for switch in self.territory.switches_fouled(span) for zone in switch.zones]
        return [
            signal
            for signal, block in self.of.items()
            if any(own.overlap(s) or (s.low == s.high and own.touches(s)) for own in block.spans for s in wanted)
        ]

    def around(self, point: Span) -> Span:
        """The track that a signal somewhere near this point might govern, either way."""
        track = self._tracks[point.track_id]
        run = self._signaled_run(point.track_id, point.low) or point
        whole = next(span for span in track.spans if span.touches(point))
        below = [s.position for s in self._facing[track.id, False]]
        above = [s.position for s in self._facing[track.id, True]]
        if not below and not above:
            near = [p for p in self.subdivision.control_points if any(s.leg_on(track.id) for s in p.switches)]
            below, above = [p.low for p in near], [p.high for p in near]
        low = max([min(run.low, point.low - SLACK), *(each for each in below if each < point.low - SLACK)])
        high = min([max(run.high, point.high + SLACK), *(each for each in above if each > point.high + SLACK)])
        return point.between(max(low, whole.low), min(high, whole.high))

    def _signaled_run(self, track_id: int, position: int) -> Span | None:
        track = self._tracks[track_id]
        runs = merged(track.span(each.low, each.high) for each in track.stretches if each.signaled)
        return next((run for run in runs if run.low <= position <= run.high), None)

    def _walk(self, signal: Signal) -> Block:
        first = _Route(signal.track_id, signal.position, 1 if self.rising(signal) else -1)
        spans, found, open_ended = [], dict[Signal, int](), False
        waiting, seen = [first], set()
        while waiting:
            route = min(waiting, key=lambda each: each.travelled)
            waiting.remove(route)
            track, start, way = self._tracks[route.track_id], route.start, route.way
            if (track.id, start, way) in seen:
                continue
            seen.add((track.id, start, way))
            whole = next((span for span in track.spans if span.low <= start <= span.high), track.span(start, start))
            # A distant signal stands on unsignaled track, and governs as far as the next one.
            run = self._signaled_run(track.id, start) or (whole if route is first else None)
            end = start if run is None else run.high if way > 0 else run.low
            ahead = [
                each
                for each in self._facing[track.id, way > 0]
                if start * way <= each.position * way <= end * way and route.travelled + abs(each.position - start)
            ]
            following = min(ahead, key=lambda each: each.position * way, default=None)
            span = track.span(start, following.position if following else end)
            spans.append(span)
            joins = False
            for onto, is_track_end in self._turnouts(route, span, whole, stops_at_end=following is not None):
                joins |= is_track_end
                if self._tracks[onto.track_id].subdivision_id in self._reach:
                    waiting.append(onto)
                else:
                    open_ended = True
            if following:
                room = route.travelled + span.high - span.low
                found[following] = min(room, found.get(following, room))
            elif run and not joins:
                open_ended = True
        governed = [span for span in merged(spans) if span.low < span.high]
        # A signal that stands right at a junction has no length of its own subdivision to govern.
        at_home = any(span.subdivision_id == spans[0].subdivision_id for span in governed)
        return Block(tuple(governed if at_home else [spans[0], *governed]), found, open_ended)

    def _turnouts(self, route: _Route, span: Span, whole: Span, *, stops_at_end: bool) -> Iterator[tuple[_Route, bool]]:
        """Each route that a move over this span can turn onto, and whether its own track ends there."""
        far_end, track_end = (span.high, whole.high) if route.way > 0 else (span.low, whole.low)
        for switch in self.territory.subdivisions[span.subdivision_id].switches:
            leg = switch.leg_on(span.track_id)
            if leg is None or switch.kind == SwitchKind.DIAMOND or not span.low <= leg.points <= span.high:
                continue
            facing, runs_out = (leg.clearance - leg.points) * route.way > 0, leg.points == track_end
            if switch is route.junction or (stops_at_end and leg.points == far_end) or not (facing or runs_out):
                continue
            travelled = route.travelled + abs(leg.points - route.start)
            for other in (each for each in switch.legs if each is not leg):
                # Through a crossover the other track is reached at its own points.
                onto = (other.zone.track_id, other.points)
                if other.zone.subdivision_id == span.subdivision_id:
                    along = max(0, (other.points - leg.points) * route.way)
                    yield _Route(*onto, route.way, travelled + along), runs_out
                else:
                    yield _Route(*onto, self._way_from(other), travelled, switch), runs_out

    def _way_from(self, leg: Leg) -> int:
        """Mileposts may run either way beyond a junction. A move trails through it, unless the track begins there."""
        outward = 1 if leg.clearance > leg.points else -1
        wholes = self._tracks[leg.zone.track_id].spans
        return outward if any(leg.points == (each.low if outward > 0 else each.high) for each in wholes) else -outward
