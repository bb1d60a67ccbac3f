"""Where someone says they are, against the track that they were given, and what an overrun must protect (2.10)."""

from collections.abc import Sequence
from dataclasses import dataclass

from rulebook import names, points
from rulebook.errors import BadInput, Refusal
from rulebook.limits import Limit
from rulebook.territory import Method, Span, Subdivision, Territory, TrackKind, merged


@dataclass(frozen=True)
class Whereabouts:
    subdivision_id: int
    name: str
    low: int | None = None  # None for words that name no point.
    high: int | None = None
    track_id: int | None = None


def named(subdivision: Subdivision, said: str, *, track: str = "", field: str = "location") -> Whereabouts:
    point = points.resolve(subdivision, said, field=field)
    track_id = names.pick(track, subdivision.tracks, what="track", field="track").id if track else None
    return Whereabouts(subdivision.id, point.name, point.low.position, point.high.position, track_id)


def is_off_track(said: str) -> bool:
    return names.key(said).replace("_", "") == "offtrack"


def find(
    territory: Territory, on: Sequence[int], said: str, *, track: str = "", near: Sequence[Span] = ()
) -> Whereabouts:
    """Any words are taken. Where they name a point on more than one subdivision, the one that is `near` is meant."""
    if is_off_track(said):
        return Whereabouts(on[0], "Off the track")
    found = []
    for subdivision in (territory.subdivisions[each] for each in on):
        try:
            found.append(named(subdivision, said, track=track))
        except (BadInput, Refusal):
            continue
    return next((each for each in found if within(each, near)), found[0] if found else Whereabouts(on[0], said))


def after_release(territory: Territory, limits: Sequence[Limit], *, is_train: bool) -> Whereabouts:
    """A train that says nothing else has run to its last point (14.3.1). Of anyone else, only that they are clear."""
    last = limits[-1]
    on = last.span.subdivision_id
    if not (is_train and last.proceeds):
        return Whereabouts(on, f"Clear of {names.listed(territory.describe(each.span) for each in limits)}")
    if last.implied:
        return _anywhere_on(territory, last.span)
    return Whereabouts(on, last.last, last.end, last.end, last.span.track_id)


def after_roll_up(territory: Territory, released: Span, remaining: Sequence[Limit]) -> Whereabouts:
    """A proceed's rear has passed its new first point. Under work between, they are somewhere in what is left."""
    if rear := next((each for each in remaining if each.proceeds), None):
        return Whereabouts(rear.span.subdivision_id, rear.first, rear.start, rear.start, rear.span.track_id)
    return _anywhere_on(territory, next((each for each in remaining if each.span.touches(released)), remaining[0]).span)


def _anywhere_on(territory: Territory, span: Span) -> Whereabouts:
    scale = territory.subdivisions[span.subdivision_id].scale
    name = f"{scale.named(span.low)} to {scale.named(span.high)}"
    return Whereabouts(span.subdivision_id, name, span.low, span.high, span.track_id)


def within(place: Whereabouts, held: Sequence[Span]) -> list[Span]:
    """The stretches of `held` that the place may be on. With no track named, it may be on any."""
    if place.low is None or place.high is None:
        return []
    here = [span for span in held if span.subdivision_id == place.subdivision_id]
    on_its_track = [span for span in here if place.track_id in (None, span.track_id)]
    return [span for span in on_its_track if span.low <= place.high and place.low <= span.high]


def is_outside(territory: Territory, place: Whereabouts, held: Sequence[Span]) -> bool:
    """Whether it is on track where nobody may be without an authority, and on none of `held`."""
    tracks = territory.subdivisions[place.subdivision_id].tracks
    meant = [each for each in tracks if (each.id == place.track_id if place.track_id else each.kind == TrackKind.MAIN)]
    methods = {s.method for each in meant for s in each.stretches if within(place, [each.span(s.low, s.high)])}
    return methods == {Method.TWC} and not within(place, held)


def track_of(territory: Territory, place: Whereabouts, held: Sequence[Span]) -> str:
    """The track that was named, or the only one that they hold there."""
    tracks = {place.track_id} if place.track_id else {span.track_id for span in within(place, held)}
    return territory.tracks[tracks.pop()].name if len(tracks) == 1 else ""


def overrun(territory: Territory, place: Whereabouts, held: Sequence[Span]) -> list[tuple[int, int, int]]:
    """The way from the limits to the place, as a subdivision and two positions for each line that it is on."""
    assert place.low is not None and place.high is not None
    if any(span.subdivision_id == place.subdivision_id for span in held):
        return [(place.subdivision_id, *_from_the_limits(territory, place, held))]
    ways = []
    for switch in territory.subdivisions[place.subdivision_id].switches:
        there = next(leg for leg in switch.legs if leg.zone.subdivision_id == place.subdivision_id)
        for leg in switch.legs:
            if any(span.subdivision_id == leg.zone.subdivision_id for span in held):
                junction = Whereabouts(
                    leg.zone.subdivision_id, switch.name, leg.zone.low, leg.zone.high, leg.zone.track_id
                )
                before = (leg.zone.subdivision_id, *_from_the_limits(territory, junction, held))
                ways.append(
                    [(place.subdivision_id, min(place.low, there.zone.low), max(place.high, there.zone.high)), before]
                )
    return min(
        ways,
        key=lambda way: sum(high - low for _, low, high in way),
        default=[(place.subdivision_id, place.low, place.high)],
    )


def _from_the_limits(territory: Territory, place: Whereabouts, held: Sequence[Span]) -> tuple[int, int]:
    """Each track at the place is reached from the nearest end of what is held on it, or else by a switch."""
    assert place.low is not None and place.high is not None
    low, high = place.low, place.high
    subdivision = territory.subdivisions[place.subdivision_id]
    here = [span for span in held if span.subdivision_id == subdivision.id]
    ends = [low, high]
    for whole in within(place, [span for track in subdivision.tracks for span in track.spans]):
        own = [span for span in here if span.touches(whole)]
        if within(place, own):
            continue
        entries = [
            leg.points
            for switch in subdivision.switches
            if not own and (leg := switch.leg_on(whole.track_id)) and any(map(switch.touched_by, here))
        ]
        starts = entries or [end for span in own or here for end in (span.low, span.high)]
        ends.append(min(starts, key=lambda end: min(abs(end - low), abs(end - high))))
    return min(ends), max(ends)


def all_tracks(subdivision: Subdivision, low: int, high: int) -> list[Span]:
    wholes = [whole for track in subdivision.tracks for whole in track.spans if whole.low <= high and low <= whole.high]
    return merged(whole.between(max(low, whole.low), min(high, whole.high)) for whole in wholes)


def extents(spans: Sequence[Span]) -> dict[int, tuple[int, int]]:
    """The lowest and highest position on each subdivision."""
    return {
        on: (min(span.low for span in here), max(span.high for span in here))
        for on in dict.fromkeys(span.subdivision_id for span in spans)
        for here in [[span for span in spans if span.subdivision_id == on]]
    }
