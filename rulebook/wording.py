"""The lines of an authority, as they are written on its form and said on the radio."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum

from rulebook import limits as limit_rules
from rulebook import names, speech, times
from rulebook.conflicts import Allowed
from rulebook.limits import AtLastPoint, Limit
from rulebook.territory import Method, Territory
from rulebook.uses import Basis, Kind, Party, Use


class Box(IntEnum):
    """The numbered lines of the form. The numbers are stored and spoken, so they never change."""

    VOID = 1
    PROCEED = 2
    WORK_BETWEEN = 3
    HOLD_MAIN = 4
    CLEAR_MAIN = 5
    AFTER_ARRIVAL = 6
    UNTIL = 7
    BEHIND = 8
    JOINT = 9
    SPEED = 10
    SWITCHES = 11
    BULLETINS = 12
    OTHER = 13


@dataclass(frozen=True)
class Item:
    """A line before it is numbered. Lines that share a topic get keys such as `joint_1` and `joint_2`."""

    box: Box | None
    topic: str
    text: str


@dataclass(frozen=True)
class Line:
    key: str
    box: int | None
    text: str
    speech: str


_SINGLE = {"address", "void", "relief", "hold_main", "clear_main", "after_arrival", "until", "bulletins", "summary"}


def lines(
    territory: Territory, use: Use, *, until: datetime | None, now: datetime, more: Iterable[Item] = ()
) -> list[Line]:
    """`more` are the lines that come from other records: the void, hazards, bulletins and followers."""
    zone = territory.subdivisions[use.limits[0].span.subdivision_id].time_zone
    items = [*_limits(territory, use), *_terms(territory, use), *_cautions(territory, use), *more]
    if until:
        items.append(Item(Box.UNTIL, "until", f"Be clear of the limits by {times.written(until, zone, today=now)}."))
    # Limits keep the order of travel, whichever of their two boxes each is in.
    items.sort(key=lambda item: Box.PROCEED if item.box == Box.WORK_BETWEEN else item.box or 0)
    marked = sorted({int(item.box) for item in items if item.box})
    count = "1 line marked" if len(marked) == 1 else f"{len(marked)} lines marked"
    subdivisions = dict.fromkeys(territory.subdivisions[limit.span.subdivision_id].name for limit in use.limits)
    address = (
        f"{use.title} to {use.holder.title}, {names.listed(subdivisions)}, {times.day(times.local_date(now, zone))}."
    )
    summary = f"This {Kind(use.kind).title_case.lower()} has {count}: {names.listed(f'line {box}' for box in marked)}."
    return numbered([Item(None, "address", address), *items, Item(None, "summary", summary)])


def numbered(items: Iterable[Item]) -> list[Line]:
    seen: Counter[str] = Counter()
    result = []
    for item in items:
        seen[item.topic] += 1
        key = item.topic if item.topic in _SINGLE else f"{item.topic}_{seen[item.topic]}"
        result.append(Line(key, int(item.box) if item.box else None, item.text, speech.say(item.text)))
    return result


def void(title: str, *, issued_at: datetime, now: datetime, zone: str) -> Item:
    """One of an earlier date is named with its date (14.11)."""
    issued = times.local_date(issued_at, zone)
    dated = "" if issued == times.local_date(now, zone) else f" of {times.day(issued)}"
    return Item(Box.VOID, "void", f"{title}{dated} is void.")


def voids(voided: Sequence[tuple[str, datetime]], *, now: datetime, zone: str) -> Item:
    """Each by its title and the time that it was issued, all on the one line."""
    return Item(Box.VOID, "void", " ".join(void(title, issued_at=at, now=now, zone=zone).text for title, at in voided))


def relief(outgoing: Party, incoming: Party, titles: Sequence[str]) -> Item:
    void = f"{names.listed(title.lower() for title in titles)} {'is' if len(titles) == 1 else 'are'} void"
    if outgoing.is_train:
        return Item(Box.VOID, "relief", f"{outgoing.title} is now {incoming.title}, and {void}.")
    return Item(Box.VOID, "relief", f"You relieve {outgoing.title}, whose {void}.")


def followers(allowed: Sequence[Allowed]) -> list[Item]:
    """What a train's replacement says of those who follow it."""
    texts = (follower_text(each.other.holder.title, each.basis) for each in allowed if each.new_follows is False)
    return [Item(Box.OTHER, "followed", text) for text in dict.fromkeys(texts)]


def follower_text(follower: str, basis: Basis) -> str:
    if basis == Basis.RADIO_BLOCKING:
        return f"{follower} follows you under radio blocking. Do not back past the last location you report to it."
    if basis == Basis.AFTER_ARRIVAL:
        return f"{follower} will use your track once you have arrived at the meeting point. Make no reverse movement."
    return f"{follower} has working limits behind you. Make no reverse movement without that employee's permission."


def describe(territory: Territory, limit: Limit) -> str:
    """`north from Birch to Cedar on Main`, or `between MP 2 and MP 8 on Main`."""
    track = territory.tracks[limit.span.track_id].name
    if limit.proceeds:
        direction = territory.subdivisions[limit.span.subdivision_id].direction(limit.rising)
        return f"{direction} from {limit.first} to {limit.last} on {track}"
    return f"between {limit.first} and {limit.last} on {track}"


def summarize(territory: Territory, limits: Sequence[Limit]) -> str:
    return names.listed(_where(territory, limit, limits) for limit in limit_rules.spoken(limits))


def _where(territory: Territory, limit: Limit, limits: Sequence[Limit]) -> str:
    if limit.control_point:
        tracks = {each.span.track_id for each in limits if each.control_point == limit.control_point}
        route = "on all tracks" if len(tracks) > 1 else f"on {territory.tracks[limit.span.track_id].name} only"
        return f"within {limit.control_point} {route}"
    several = len({each.span.subdivision_id for each in limits}) > 1
    subdivision = f", {territory.subdivisions[limit.span.subdivision_id].name}" if several else ""
    return describe(territory, limit) + subdivision


def _limits(territory: Territory, use: Use) -> Iterator[Item]:
    verb = "Work" if use.kind == Kind.TRACK_WARRANT else f"{Kind(use.kind).title_case} granted"
    for index, limit in enumerate(use.limits):
        if limit.implied:
            continue
        where = _where(territory, limit, use.limits)
        if limit.proceeds:
            yield Item(Box.PROCEED, "limit", f"Proceed {where}.")
        else:
            yield Item(Box.WORK_BETWEEN, "limit", f"{verb} {where}.")
        if limit.at_last_point == AtLastPoint.HOLD_MAIN:
            yield Item(Box.HOLD_MAIN, "hold_main", f"Hold main track at last named point, {limit.last}.")
        if limit.at_last_point == AtLastPoint.CLEAR_MAIN:
            into = [territory.tracks[each.span.track_id].name for each in use.limits[index + 1 :][:1] if each.implied]
            text = ", into ".join([f"Clear main track at last named point, {limit.last}", *into])
            yield Item(Box.CLEAR_MAIN, "clear_main", f"{text}.")


def _terms(territory: Territory, use: Use) -> Iterator[Item]:
    terms = use.terms
    if arrival := terms.after_arrival:
        text = f"Not in effect until after the arrival of {arrival.train.title} at {arrival.at.first}."
        yield Item(Box.AFTER_ARRIVAL, "after_arrival", text)
    for train in terms.behind:
        text = f"Behind {train.title}. Do not occupy the limits ahead of {train.title}."
        if use.holder.is_train:
            text += " Radio blocking: do not pass the last location that it has reported clear of."
        else:
            text += " Record its engine number and the time that it passes before fouling the track."
        yield Item(Box.BEHIND, "behind", text)
    for joint in terms.joint:
        text = f"Joint with {joint.party.title} between {joint.range.first} and {joint.range.last}."
        text += " Move at restricted speed within the joint limits."
        if joint.party.is_train:
            text += f" Hold a job briefing with {joint.party.title} before entering them."
        else:
            text += f" Do not enter them without the permission of {joint.party.title}."
        yield Item(Box.JOINT, "joint", text)
    if terms.joint and not use.holder.is_train:
        yield Item(Box.JOINT, "joint_work", "Work within joint limits needs another form of on-track safety.")
    for speed in terms.speeds:
        text = f"Do not exceed {speed.mph} MPH between {speed.range.first} and {speed.range.last}."
        yield Item(Box.SPEED, "speed", text)
    for switch_id in terms.may_leave_reversed:
        text = f"You may leave {territory.switches[switch_id].name} lined and locked in the reverse position."
        yield Item(Box.SWITCHES, "may_leave_reversed", text)
    for instruction in terms.instructions:
        yield Item(Box.OTHER, "instruction", instruction)


def _cautions(territory: Territory, use: Use) -> Iterator[Item]:
    for span in use.spans:
        for stretch in territory.stretches(span):
            if stretch.method == Method.YARD_LIMITS:
                where = territory.describe(span.between(max(span.low, stretch.low), min(span.high, stretch.high)))
                text = f"Yard limits on {where}. This authority is not exclusive there; be governed by Rule 6.13."
                yield Item(Box.OTHER, "yard_limits", text)
    for name in dict.fromkeys(_facing_switches(territory, use)):
        yield Item(Box.SWITCHES, "facing_switch", f"Do not foul the facing switch, {name}, at the end of the limits.")


def _facing_switches(territory: Territory, use: Use) -> Iterator[str]:
    """Switches that a track car would meet points first where its limits end, without running past (14.2.1)."""
    if use.holder.is_train or use.kind == Kind.FOUL_TIME:
        return
    for limit in use.limits:
        ends = [(limit.end, limit.rising)] + ([] if limit.proceeds else [(limit.start, not limit.rising)])
        for end, rising in ends:
            for switch in territory.subdivisions[limit.span.subdivision_id].switches:
                leg = switch.leg_on(limit.span.track_id)
                if not leg or (leg.clearance > leg.points) != rising or not leg.zone.low <= end <= leg.zone.high:
                    continue
                if not any(span.overlap(each.beyond) for span in use.spans for each in switch.legs):
                    yield switch.name


def ok(kind: str, *, at: datetime, zone: str, initials: str) -> Line:
    """The dispatcher's answer to a correct repeat (14.9, 10.3.4, 20.3)."""
    opening = "OK" if kind == Kind.TRACK_WARRANT else "That is correct,"
    text = f"{opening} {times.written(at, zone, today=at)}, dispatcher"
    return Line("ok", None, f"{text} {initials}.", f"{speech.say(text)} {speech.letters(initials)}.")


def reported_clear(territory: Territory, use: Use) -> str:
    """The dispatcher's read-back of a release (14.10, 20.4)."""
    where = summarize(territory, use.limits)
    if use.kind == Kind.FOUL_TIME:
        return f"Foul time {where} reported clear. Is that correct, over?"
    return f"{use.holder.title}, {use.title.lower()}, {where}, reported clear. Is that correct, over?"
