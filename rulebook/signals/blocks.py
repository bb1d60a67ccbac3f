"""The track that each signal governs: every route from it, through switches, to the next signal the same way."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from rulebook.mileposts import PER_MILE
from rulebook.signals.plant import Signal
from rulebook.territory import Span, Subdivision, SwitchKind, merged

# A milepost given over the radio is taken to be this far out at most.
SLACK = PER_MILE // 2


@dataclass(frozen=True)
class Block:
    spans: tuple[Span, ...]
    next_signals: tuple[Signal, ...]
    open_ended: bool  # Some route runs off the signaled track, or the subdivision, with no signal on file.


class Blocks:
    def __init__(self, subdivision: Subdivision, signals: Iterable[Signal]) -> None:
        self.subdivision = subdivision
        self.signals = sorted(signals, key=lambda signal: signal.position)
        self._tracks = {track.id: track for track in subdivision.tracks}
        self._facing: dict[tuple[int, bool], list[Signal]] = defaultdict(list)
        for signal in self.signals:
            self._facing[signal.track_id, self.rising(signal)].append(signal)

    def rising(self, signal: Signal) -> bool:
        return signal.direction == self.subdivision.increasing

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
        """The signals that let a train onto this track."""
        wanted = list(spans)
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
        rising = self.rising(signal)
        way = 1 if rising else -1
        spans, found, open_ended = [], dict[Signal, None](), False
        waiting, seen = [(signal.track_id, signal.position)], set()
        while waiting:
            track_id, start = entry = waiting.pop()
            if entry in seen:
                continue
            seen.add(entry)
            track = self._tracks[track_id]
            whole = next((span for span in track.spans if span.low <= start <= span.high), track.span(start, start))
            # A distant signal stands on unsignaled track, and governs as far as the next one.
            run = self._signaled_run(track_id, start) or (
                whole if entry == (signal.track_id, signal.position) else None
            )
            end = start if run is None else run.high if rising else run.low
            ahead = [
                each
                for each in self._facing[track_id, rising]
                if start * way <= each.position * way <= end * way and (each.position - signal.position) * way > 0
            ]
            following = min(ahead, key=lambda each: each.position * way, default=None)
            span = track.span(start, following.position if following else end)
            spans.append(span)
            joins = False
            for onto, is_track_end in self._turnouts(span, whole, way, stops_at_end=following is not None):
                joins |= is_track_end
                if onto:
                    waiting.append(onto)
                else:
                    open_ended = True
            if following:
                found[following] = None
            elif run and not joins:
                open_ended = True
        governed = [span for span in merged(spans) if span.low < span.high] or spans[:1]
        return Block(tuple(governed), tuple(found), open_ended)

    def _turnouts(
        self, span: Span, whole: Span, way: int, *, stops_at_end: bool
    ) -> Iterator[tuple[tuple[int, int] | None, bool]]:
        """Each track and position that a move over this span can turn onto (None is another subdivision)."""
        far_end, track_end = (span.high, whole.high) if way > 0 else (span.low, whole.low)
        for switch in self.subdivision.switches:
            leg = switch.leg_on(span.track_id)
            if leg is None or switch.kind == SwitchKind.DIAMOND or not span.low <= leg.points <= span.high:
                continue
            facing, runs_out = (leg.clearance - leg.points) * way > 0, leg.points == track_end
            if (stops_at_end and leg.points == far_end) or not (facing or runs_out):
                continue
            for other in (each for each in switch.legs if each is not leg):
                here = other.zone.subdivision_id == self.subdivision.id
                # Through a crossover the other track is reached at its own points.
                yield (other.zone.track_id, other.points) if here else None, runs_out
