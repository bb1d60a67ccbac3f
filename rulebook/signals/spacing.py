"""Signal spacing against the railroad's own braking distances (236.24). None is ever interpolated or worked out."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from rulebook.mileposts import FEET_PER_MILE, PER_MILE
from rulebook.signals.blocks import Blocks
from rulebook.signals.findings import Finding, Outcome, met
from rulebook.signals.plant import BrakingDistance, Signal, figure

SECTION = "236.24"


def review(blocks: Blocks, braking: Sequence[BrakingDistance]) -> Iterator[Finding]:
    for signal, block in blocks.of.items():
        if blocks.subdivision_of(signal) is not blocks.subdivision:
            continue
        if block.open_ended or not block.next_signals:
            detail = "A route from it has no next signal on file."
            yield Finding(SECTION, f"Signal {signal.name}", Outcome.NOT_CHECKED, detail)
        track_mph = _track_speed(blocks, signal)
        # A lower speed at this signal counts only where a signal in the rear can prescribe it.
        passing_mph = signal.approach_mph if signal.approach_mph and blocks.in_rear[signal] else track_mph
        for following, distance in block.next_signals.items():
            subject = f"Signal {signal.name} to signal {following.name}"
            room = Decimal(distance * FEET_PER_MILE) / PER_MILE
            yield Finding(SECTION, subject, *_judge(room, signal, passing_mph, 0, braking))
            if following.approach_mph and (track_mph is None or following.approach_mph < track_mph):
                yield Finding(SECTION, subject, *_judge(room, signal, track_mph, following.approach_mph, braking))


def _track_speed(blocks: Blocks, signal: Signal) -> int | None:
    """The highest speed allowed at the signal or anywhere in its block."""
    tracks = blocks.territory.tracks
    at_signal = tracks[signal.track_id].span(signal.position - 1, signal.position + 1)
    spans = (at_signal, *blocks.of[signal].spans)
    speeds = [stretch.max_mph for span in spans for stretch in tracks[span.track_id].under(span)]
    return None if None in speeds else max(filter(None, speeds), default=None)


def _judge(
    room: Decimal, signal: Signal, from_mph: int | None, to_mph: int, braking: Sequence[BrakingDistance]
) -> tuple[Outcome, str]:
    apart = f"{figure(room)} feet apart."
    if signal.braking_feet and not to_mph:
        needed = signal.braking_feet
        return met(room >= needed), f"{apart} Stopping from this signal takes {needed:,} feet."
    if from_mph is None:
        return Outcome.NOT_CHECKED, f"{apart} The track's speed is not on file."
    move = f"{from_mph} mph to {f'{to_mph} mph' if to_mph else 'a stop'}"
    row = _braking_row(braking, signal.direction, from_mph, to_mph)
    if row is None:
        return Outcome.NOT_CHECKED, f"{apart} No braking distance from {move} is on file."
    return met(room >= row.feet), f"{apart} Braking from {move} takes {row.feet:,} feet ({row.name})."


def _braking_row(
    braking: Sequence[BrakingDistance], direction: str, from_mph: int, to_mph: int
) -> BrakingDistance | None:
    """Of the rows that cover this braking the nearest, unless a row for less braking is longer still."""
    rows = [row for row in braking if row.direction in ("", direction)]
    covering = [row for row in rows if row.from_mph >= from_mph and (row.to_mph or 0) <= to_mph]
    if not covering:
        return None
    nearest = min(covering, key=lambda row: (row.from_mph, -(row.to_mph or 0), -row.feet))
    # A heavier train may be listed only at a lower speed, and still need more room.
    lesser = [row for row in rows if row.from_mph <= nearest.from_mph and (row.to_mph or 0) >= (nearest.to_mph or 0)]
    return max([nearest, *lesser], key=lambda row: row.feet)
