"""The check's answer for a draft, with the lawful ways out of a lap. Nothing is written or reserved."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from typing import Any

from audit import clock
from authorities import giving_up, planning, replacing, selectors, terms
from authorities.drafts import Between, Draft
from authorities.planning import Plan
from claims import selectors as claims
from claims.models import Piece
from occupants import selectors as occupants
from occupants.places import alarm_text
from railroad import territory as stored
from rulebook import limits, names, overlaps, points, releases, whereabouts, wording
from rulebook.conflicts import Conflict, Lap
from rulebook.errors import BadInput, Refusal
from rulebook.limits import LimitRequest
from rulebook.releases import Stranded
from rulebook.territory import Method, Span, Switch, Territory
from rulebook.uses import Use, meetings
from rulebook.whereabouts import Whereabouts


@dataclass(frozen=True)
class WayOut:
    kind: str
    label: str
    steps: list[Draft]  # In the safe order. Each must be in effect before the next is issued.


@dataclass
class Preview:
    spans: list[Span] = field(default_factory=list)
    summary: str = ""
    lines: list[dict[str, Any]] = field(default_factory=list)
    needs: list[str] = field(default_factory=list)  # The statements that issuing it will ask for.
    advice: list[str] = field(default_factory=list)
    error: Refusal | None = None
    overlap: list[Span] = field(default_factory=list)
    ways_out: list[WayOut] = field(default_factory=list)
    switches: list[str] = field(default_factory=list)  # Those whose position it must give.


def preview(draft: Draft, *, relief: bool = False) -> Preview:
    territory, now = stored.current(), clock.now()
    # The dispatcher's word on blocks is asked for at the end, so its absence must not hide the rest of the answer.
    asked = replace(draft, blocks_applied=True)
    result = Preview()
    try:
        _, use = planning.resolve(territory, asked)
        result.spans, result.summary = use.spans, wording.summarize(territory, use.limits)
        planned = planning.plan(territory, asked, now=now, relief=relief)
        due = [] if relief else _switches_due(territory, asked, planned)
    except Stranded as stranded:
        result.error = stranded
        result.ways_out = list(_keeping(territory, asked, use, stranded.lost, now))
        return result
    except Conflict as conflict:
        result.error = conflict
        result.overlap = [meeting.span for lap in conflict.laps for meeting in lap.meetings]
        result.ways_out = list(_ways_out(territory, asked, use, conflict, now, relief=relief))
        return result
    except Refusal as refusal:
        result.error = refusal
        return result
    lines = planning.lines_of(territory, planned, title=use.title, until=draft.until, now=now)
    result.lines = [asdict(line) for line in lines]
    result.switches = [each.name for each in due]
    result.needs, result.advice = list(_needs(territory, planned, due)), list(_advice(territory, planned))
    result.advice[:0] = _reported_there(use)
    if not draft.location:
        _offer_the_station(territory, asked, planned, now, result)
    return result


def _reported_there(use: Use) -> Iterator[str]:
    for place in occupants.unsettled({span.subdivision_id for span in use.spans}):
        there = Whereabouts(place.subdivision_id, place.name, place.low, place.high)
        if place.holder_id != use.holder.id and whereabouts.within(there, use.spans):
            yield f"{alarm_text(place)} Settle that before giving this track."


def _switches_due(territory: Territory, draft: Draft, planned: Plan) -> list[Switch]:
    """For a replacement. It also makes those checks of one that need no statement but the location."""
    if planned.replaces is None:
        return []
    giving = giving_up.by_replacement(planned.replaces, planned.use)
    there = giving_up.location(territory, giving, draft.location, draft.location_track) if draft.location else []
    giving_up.require_sharers_kept(giving)
    due = giving_up.switches_to_report(territory, giving, holder_at=there)
    return list(dict.fromkeys(due + giving_up.switches_left_open(territory, giving)))


def _offer_the_station(territory: Territory, draft: Draft, planned: Plan, now: datetime, result: Preview) -> None:
    """From a station means from its last switch, which gives up the very track that a train there stands on."""
    first = planned.use.limits[0]
    station = names.find(first.first, territory.subdivisions[first.span.subdivision_id].stations)
    if not (planned.dropped and station and station.siding_id):
        return
    there = replace(draft, location=station.name)
    try:
        _switches_due(territory, there, planned)
    except Stranded as stranded:
        for way in _keeping(territory, there, planned.use, stranded.lost, now):
            result.ways_out.append(replace(way, steps=[replace(way.steps[0], location="")]))
            result.advice.append(f"If {planned.holder.title} is at {station.name}, choose: {way.label}.")


def _keeping(territory: Territory, draft: Draft, use: Use, lost: Sequence[Span], now: datetime) -> Iterator[WayOut]:
    """The same replacement with the stretch that its holder stands on: a limit made longer, or else one more."""
    if len(lost) != 1 or lost[0].low == lost[0].high:
        return
    [span] = lost
    subdivision, track = territory.subdivisions[span.subdivision_id], territory.tracks[span.track_id]
    marks = {leg.clearance: each.name for each in subdivision.switches if (leg := each.leg_on(track.id))}
    low, high = (marks.get(end) or subdivision.scale.named(end) for end in (span.low, span.high))
    tries = []
    for index, (asked, limit) in enumerate(zip(draft.limits, limits.spoken(use.limits), strict=True)):
        start, end = (low, high) if limit.rising else (high, low)
        before, after = draft.limits[:index], draft.limits[index + 1 :]
        if limit.span.touches(span):
            at_its_start = span.low <= limit.start <= span.high
            tries.append((*before, replace(asked, first=start) if at_its_start else replace(asked, last=end), *after))
        elif index == 0:
            tries.append((LimitRequest(subdivision.name, track.name, start, end, asked.movement), *draft.limits))
    for each in sorted(tries, key=len):
        longer = replace(draft, limits=each)
        with suppress(BadInput, Refusal):
            _switches_due(territory, longer, planning.plan(territory, longer, now=now))
            yield WayOut("keep", f"Keep {track.name} between {low} and {high}", [longer])
            return


def _needs(territory: Territory, planned: Plan, due: Sequence[Switch]) -> Iterator[str]:
    use = planned.use
    if any(stretch.method == Method.CTC for span in use.spans for stretch in territory.stretches(span)):
        yield "blocks_applied"
    if use.terms.after_arrival:
        yield "stopped"
    if planned.replaces and not use.holder.is_train:
        yield "shared"
    if planned.dropped:
        yield from ("location", "switches")
        if use.holder.is_train and releases.needs_train_complete(territory, planned.dropped):
            yield "train_complete"
    elif due:
        yield "switches"


def _advice(territory: Territory, planned: Plan) -> Iterator[str]:
    use = planned.use
    named = {use.holder, *use.terms.behind, *(joint.party for joint in use.terms.joint)}
    for claim in claims.overlapping(territory, use.spans, uses=[Piece.Use.ROUTE]).select_related("holder"):
        if claim.holder and claim.holder.party not in named:
            yield f"{claim.holder.name} is listed over this track. Make sure that it is clear and blocked out."
    if planned.dropped:
        dropped = names.listed(territory.describe(span) for span in planned.dropped)
        yield f"This gives up {dropped}. No part of {use.holder.title} may be standing there."
    yield from (f"This lifts protection. {each.text}" for each in planned.items if each.topic == replacing.LIFTED)
    for each in planned.allowed:
        yield f"Shares track with {each.other.holder.title}: {each.basis.replace('_', ' ')}."


def _ways_out(
    territory: Territory, draft: Draft, use: Use, conflict: Conflict, now: datetime, *, relief: bool
) -> Iterator[WayOut]:
    """Only ways that pass the whole check are offered."""
    others = list(dict.fromkeys(lap.other.holder for lap in conflict.laps))
    if not relief:
        if shorter := _shortened(territory, draft, use, conflict, now):
            yield WayOut("shorten", f"Shorten to {shorter.limits[-1].last}", [shorter])
        trains = tuple(party.name for party in others if party.is_train and party.name not in draft.behind)
        behind = replace(draft, behind=draft.behind + trains)
        if trains and _lawful(territory, behind, now):
            yield WayOut("behind", f"Behind {names.listed(trains)}", [behind])
    if steps := _made_joint(territory, draft, use, conflict, now, relief=relief):
        yield WayOut("joint", f"Make joint with {names.listed(party.title for party in others)}", steps)


def _lawful(territory: Territory, draft: Draft, now: datetime, **options: Any) -> Plan | None:
    try:
        return planning.plan(territory, draft, now=now, **options)
    except (BadInput, Refusal):
        return None


def _shortened(territory: Territory, draft: Draft, use: Use, conflict: Conflict, now: datetime) -> Draft | None:
    """End the first lapped limit at the last station before the lap or, with none, where the lap begins."""
    met = [meeting for lap in conflict.laps for meeting in lap.meetings]
    spoken = limits.spoken(use.limits)
    index = next((index for index, limit in enumerate(spoken) if any(each.mine == limit for each in met)), None)
    if index is None:
        return None
    limit = spoken[index]
    subdivision, sign = territory.subdivisions[limit.span.subdivision_id], 1 if limit.rising else -1
    edge = sign * min(sign * end for each in met if each.mine == limit for end in (each.span.low, each.span.high))
    ahead = [each for each in subdivision.stations if sign * limit.start < sign * each.position <= sign * edge]
    stations = sorted(ahead, key=lambda station: -sign * station.position)[:2] if limit.proceeds else []
    at_the_edge = [points.at(subdivision, edge).name] if sign * edge > sign * limit.start else []
    for last in [station.name for station in stations] + at_the_edge:
        cut = replace(draft, limits=(*draft.limits[:index], replace(draft.limits[index], last=last)), at_last_point="")
        if _lawful(territory, cut, now):
            return cut
    return None


def _made_joint(
    territory: Territory, draft: Draft, use: Use, conflict: Conflict, now: datetime, *, relief: bool
) -> list[Draft]:
    """A replacement for each holder already there, and then the new authority (14.4, 14.5)."""
    if not all(lap.other.is_authority for lap in conflict.laps):
        return []
    steps, supposing, joint = [], {}, list(draft.joint_with)
    for lap in conflict.laps:
        old = selectors.authorities().get(pk=lap.other.claim_id)
        same = replace(terms.restate(territory, old), blocks_applied=True)
        theirs = [(draft.holder, each) for each in _joint_limits(territory, lap.other, use)]
        joint += [(old.holder.name, each) for each in _joint_limits(territory, use, lap.other)]
        if _already_names(lap, use):
            continue
        step = replace(same, joint_with=(*(each for each in same.joint_with if each not in theirs), *theirs))
        planned = _lawful(territory, step, now)
        if planned is None:
            return []
        steps.append(step)
        supposing[old.pk] = replace(planned.use, claim_id=old.pk, follows=lap.other.follows)
    last = replace(draft, joint_with=tuple(dict.fromkeys(joint)))
    return [*steps, last] if _lawful(territory, last, now, supposing=supposing, relief=relief) else []


def _already_names(lap: Lap, use: Use) -> bool:
    return all(overlaps.names_jointly(lap.other, use.holder, meeting) for meeting in lap.meetings)


def _joint_limits(territory: Territory, mine: Use, theirs: Use) -> list[Between]:
    """The whole overlap in the mileposts of `mine`, one range for each subdivision."""
    ends: dict[int, list[int]] = {}
    for meeting in meetings(territory, mine, theirs):
        span = meeting.span.overlap(meeting.mine.span) or meeting.span
        ends.setdefault(span.subdivision_id, []).extend((span.low, span.high))
    subdivisions = [(territory.subdivisions[each], positions) for each, positions in ends.items()]
    return [Between(on.scale.named(min(at)), on.scale.named(max(at)), on.name) for on, at in subdivisions]
