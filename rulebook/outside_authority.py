"""Whether a reported place is one where the reporter has no right to be."""

from collections.abc import Sequence
from dataclasses import replace

from rulebook import company, whereabouts
from rulebook.need_to_know import Presence, Role
from rulebook.territory import Method, Span, Territory, TrackKind
from rulebook.whereabouts import Whereabouts


def allowed(mine: Sequence[Presence], others: Sequence[Presence], *, rising: bool | None = None) -> list[Span]:
    """The track that they may be on now. `rising` is the way that they are moving, if they have said."""
    found = []
    for each in mine:
        not_yet = [span for other in others if other.party.id == each.waits_on for span in other.spans]
        other_way = [span for span, way in each.one_way if rising not in (None, way)]
        found += [part for span in each.spans for part in span.without([*not_yet, *other_way])]
    return found


def beyond(territory: Territory, place: Whereabouts, held: Sequence[Span], *, rising: bool) -> Whereabouts:
    """A train that has passed or left a place is just beyond it, unless it may have taken a junction there."""
    if place.low is None or place.high is None:
        return place
    subdivision = territory.subdivisions[place.subdivision_id]
    for switch in subdivision.switches:
        at_it = whereabouts.within(replace(place, track_id=None), switch.zones)
        if at_it and any(switch.touched_by(span) for span in held if span.subdivision_id != subdivision.id):
            return place
    position = place.high + 1 if rising else place.low - 1
    name = f"{place.name}, going {subdivision.direction(rising)}"
    return replace(place, name=name, low=position, high=position)


def is_in_anothers_limits(
    territory: Territory, place: Whereabouts, mine: Sequence[Presence], others: Sequence[Presence]
) -> bool:
    """In CTC a train needs no authority of ours, but every track that it can be on there may be someone else's."""
    if place.low is None or place.high is None:
        return False
    listings = [each for each in mine if each.role == Role.LISTED]
    held = [span for each in mine if each.role != Role.LISTED for span in each.spans]
    barred = []
    for other in others:
        if other.role in (Role.HOLDER, Role.PERMIT) and other.holds_track and other.may_occupy:
            open_to = [span for listing in listings for span in company.open_to(other, listing)]
            barred += [part for span in other.spans for part in span.without(open_to)]
    inside = {span.track_id for span in barred if span.low < place.low and place.high < span.high}
    tracks = tracks_at(territory, place, Method.CTC)
    return bool(tracks) and tracks <= inside and not whereabouts.within(place, held)


def tracks_at(territory: Territory, place: Whereabouts, method: Method | None = None) -> set[int]:
    """The ids of those that it may be on."""
    tracks = territory.subdivisions[place.subdivision_id].tracks
    spans = [each.span(s.low, s.high) for each in tracks for s in each.stretches if method in (None, s.method)]
    return {span.track_id for span in whereabouts.within(place, spans)}


def can_only_be_on_the_main(territory: Territory, place: Whereabouts) -> bool:
    """Where there is a switch, a train with no authority may be standing in the clear."""
    subdivision = territory.subdivisions[place.subdivision_id]
    is_at_a_switch = any(whereabouts.within(place, switch.zones) for switch in subdivision.switches)
    kinds = {territory.tracks[each].kind for each in tracks_at(territory, place)}
    is_station = any(each.name == place.name for each in subdivision.stations)
    return kinds == {TrackKind.MAIN} and not (is_at_a_switch or is_station)
