"""Where a caller means: a crossing by its DOT number or id, or any milepost."""

import re
from dataclasses import dataclass
from typing import NoReturn

from rulebook import dot_numbers, names
from rulebook.errors import BadInput, inside
from rulebook.mileposts import PER_MILE
from rulebook.territory import Crossing, Subdivision, Territory

# The inventory gives hundredths of a mile, and a caller gives tenths.
_ROUNDING = PER_MILE // 20
_SHORT_FOR = {
    "rd": "road", "st": "street", "ave": "avenue", "av": "avenue", "ln": "lane", "dr": "drive", "hwy": "highway",
    "blvd": "boulevard", "pkwy": "parkway", "n": "north", "s": "south", "e": "east", "w": "west",
}  # fmt: skip


@dataclass(frozen=True)
class Place:
    subdivision: Subdivision
    position: int
    crossing: Crossing | None  # None where the territory lists none there.


@dataclass(frozen=True)
class Whereabouts:
    """As given. More than one way of saying it may be used."""

    dot_number: str = ""
    crossing_id: int | None = None
    subdivision: str = ""
    mp: str = ""


@dataclass(frozen=True)
class Reading:
    """Every place that a call may mean. The first is the one that it gives most exactly."""

    places: tuple[Place, ...]
    disagreement: str = ""  # What was said that does not fit together. Empty if it all does.
    unplaced: str = ""  # A street that was named, and is none of these places.


def locate(territory: Territory, given: Whereabouts, highway: str = "") -> Place:
    return read(territory, given, highway).places[0]


def read(territory: Territory, given: Whereabouts, highway: str = "") -> Reading:
    """Nothing that the caller said is dropped for disagreeing with the rest: any part may be the true one."""
    said, errors = _listed(territory, given)
    subdivision = names.find(given.subdivision, territory.subdivisions.values()) if given.subdivision else None
    if not said and not _is_a_milepost(subdivision, given.mp):
        said = [(f"The street given, {highway},", each) for each in _street_alone(territory, subdivision, highway)]
        if not said:
            _explain(territory, given, errors)
    said += _by_its_digits(territory, given.dot_number) if errors else []
    facts = [f"{what} is {_described(place)}." for what, place in said] + [each.detail for each in errors]
    if given.subdivision and not subdivision:
        facts.append(f'There is no subdivision named "{given.subdivision}".')
    places = list({place.crossing: place for _, place in said}.values())
    fits = len(places) < 2 and len(facts) == len(said)
    subdivision = subdivision or said[0][1].subdivision
    if given.mp:
        try:
            position = _position(subdivision, given.mp)
        except BadInput:
            fits = False
            facts.append(f'There is no milepost "{given.mp}" on {subdivision.name}.')
        else:
            if not any(_rounds_to(each, subdivision, position) for each in places):
                at_milepost = _at_milepost(subdivision, position, highway)
                fits = fits and not places and len(at_milepost) == 1
                places += at_milepost
                facts.append(f"The milepost given is {_described(at_milepost[-1])}.")
    elif all(each.subdivision.id != subdivision.id for each in places):
        fits = False
        facts.append(f"The subdivision given is {subdivision.name}.")
    unplaced = ""
    if highway:
        elsewhere = _streets(territory, subdivision, highway, places)
        facts += [f"The street given, {highway}, is {_described(each)}." for each in elsewhere]
        if not elsewhere and not any(each.crossing and _is_called(each.crossing, highway) for each in places):
            facts.append(f"The street given, {highway}, is not a listed crossing.")
            unplaced = highway if all(each.crossing for each in places) else ""
        fits = fits and not elsewhere and not unplaced
        places += elsewhere
    return Reading(tuple(places), "" if fits else " ".join(facts), unplaced)


def _explain(territory: Territory, given: Whereabouts, errors: list[BadInput]) -> NoReturn:
    """Why nothing that was said names a place."""
    if errors:
        raise BadInput(errors[0].field, f"{errors[0].detail} Report it by subdivision and milepost.")
    if not (given.subdivision or given.mp):
        raise BadInput("crossing", "Give the crossing's DOT number, or a subdivision and milepost.")
    if given.subdivision and given.mp:
        _position(territory.subdivision(given.subdivision), given.mp)
    raise BadInput("mp" if given.subdivision else "subdivision", "Give both the subdivision and the milepost.")


def _is_a_milepost(subdivision: Subdivision | None, mp: str) -> bool:
    try:
        return subdivision is not None and _position(subdivision, mp) is not None
    except BadInput:
        return False


def _street_alone(territory: Territory, subdivision: Subdivision | None, highway: str) -> list[Place]:
    """Every listed crossing of this name, or the only one that it could be short for. The subdivision's come first."""
    if not _words(highway):
        return []
    for searched in ([subdivision] if subdivision else [], list(territory.subdivisions.values())):
        if exact := [place for each in searched for place in _named_exactly(each, highway)]:
            return exact
        called = [
            Place(on, each.position, each) for on in searched for each in on.crossings if _is_called(each, highway)
        ]
        if len(called) == 1:
            return called
    return []


def _by_its_digits(territory: Territory, dot_number: str) -> list[tuple[str, Place]]:
    """With a wrong check letter, it may be the letter that was misheard."""
    digits = re.sub(r"\D", "", dot_number)
    return [
        (f"DOT number {each.dot_number}", Place(subdivision, each.position, each))
        for subdivision in territory.subdivisions.values()
        for each in subdivision.crossings
        if digits and each.dot_number[:-1] == digits
    ]


def _described(place: Place) -> str:
    at = f"{place.subdivision.scale.named(place.position)} on {place.subdivision.name}"
    return f"{place.crossing.name} at {at}" if place.crossing else f"{at}, where no one crossing is listed"


def _rounds_to(place: Place, subdivision: Subdivision, position: int) -> bool:
    return place.subdivision.id == subdivision.id and abs(place.position - position) <= _ROUNDING


def _at_milepost(subdivision: Subdivision, position: int, highway: str) -> list[Place]:
    """A milepost means the one crossing that is there or rounds to it. Beside another street, it may mean either."""
    near = [each for each in subdivision.crossings if abs(each.position - position) <= _ROUNDING]
    there = [each for each in near if each.position == position]
    called = [each for each in near if highway and _is_called(each, highway)]
    meant = [each for each in called if each in there] or called or there or near
    unlisted = Place(subdivision, position, None)
    if len(meant) != 1:
        return [unlisted]
    listed = Place(subdivision, meant[0].position, meant[0])
    return [unlisted, listed] if highway and not called and not there else [listed]


def _streets(territory: Territory, subdivision: Subdivision, highway: str, places: list[Place]) -> list[Place]:
    """The listed crossings of this name, unless one of `places` fits it as well as any does."""
    known = [each.crossing for each in places if each.crossing]
    if any(_words(each.name) == _words(highway) for each in known):
        return []
    if exact := _named_exactly(subdivision, highway):
        return exact
    if any(_is_called(each, highway) for each in known):
        return []
    found = [Place(subdivision, each.position, each) for each in subdivision.crossings if _is_called(each, highway)]
    # Many towns have a Main Street, so another subdivision's counts only where the rest of the call rules this out.
    if not found and len(known) == len(places):
        found = [each for other in territory.subdivisions.values() for each in _named_exactly(other, highway)]
    return found if len(found) == 1 else []


def _named_exactly(subdivision: Subdivision, highway: str) -> list[Place]:
    wanted = _words(highway)
    return [Place(subdivision, each.position, each) for each in subdivision.crossings if _words(each.name) == wanted]


def _words(street: str) -> list[str]:
    return [_SHORT_FOR.get(word, word) for word in re.findall(r"\w+", street.casefold())]


def _is_called(crossing: Crossing, highway: str) -> bool:
    """`mill` and `Mill Rd.` are Mill Road. Mill Lane is not."""
    name, given = _words(crossing.name), _words(highway)
    return (
        "".join(name).startswith("".join(given)) or set(given) <= set(name) or (bool(name) and set(name) <= set(given))
    )


def _listed(territory: Territory, given: Whereabouts) -> tuple[list[tuple[str, Place]], list[BadInput]]:
    """The crossing of the DOT number and that of the id, each with what it was given by, and why either is none."""
    if not given.dot_number and given.crossing_id is None:
        return [], []
    number, errors = None, []
    try:
        number = dot_numbers.parse(given.dot_number) if given.dot_number else None
    except BadInput as error:
        errors.append(BadInput("crossing", error.detail))
    by_number, by_id = [], []
    for subdivision in territory.subdivisions.values():
        for crossing in subdivision.crossings:
            if crossing.dot_number == number:
                by_number.append((f"DOT number {number}", Place(subdivision, crossing.position, crossing)))
            if crossing.id == given.crossing_id:
                by_id.append(("The crossing chosen", Place(subdivision, crossing.position, crossing)))
    if number and not by_number:
        errors.append(BadInput("crossing", f"No crossing on this railroad has DOT number {number}."))
    if given.crossing_id is not None and not by_id:
        errors.append(BadInput("crossing_id", "No crossing on this railroad has that id."))
    return by_number[:1] + by_id, errors


def _position(subdivision: Subdivision, mp: str) -> int:
    with inside("mp"):
        position = subdivision.scale.position(mp)
    if not subdivision.low <= position <= subdivision.high:
        ends = f"{subdivision.scale.named(subdivision.low)} to {subdivision.scale.named(subdivision.high)}"
        raise BadInput("mp", f"{subdivision.name} runs from {ends}.")
    return position


def on_track(subdivision: Subdivision, position: int) -> int:
    """The nearest position that has track, so that a gap in the territory's files cannot turn a report away."""
    nearest = [min(max(position, span.low), span.high) for track in subdivision.tracks for span in track.spans]
    return min(nearest, key=lambda each: abs(each - position), default=position)


def track_mph(subdivision: Subdivision, position: int) -> int | None:
    """The highest speed of any track there, or None unless every one of them has a speed."""
    speeds = [
        stretch.max_mph or 0
        for track in subdivision.tracks
        for stretch in track.stretches
        if stretch.low <= position <= stretch.high
    ]
    return max(speeds) if speeds and all(speeds) else None
