"""No two holders hold the same track unless a rule allows it and both are told. No role overrides this."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from rulebook import limits, names, overlaps, replacements
from rulebook.errors import Refusal
from rulebook.territory import Span, Territory, merged
from rulebook.uses import Basis, Kind, Meeting, Use, meetings

_PERMIT_RULES = {"coordination": "6.3.1", "back_up": "6.6", "blue_signal": "5.13", "outfit_cars": "5.12"}


@dataclass(frozen=True)
class Allowed:
    """A lawful overlap with another holder's claim, to be recorded with the new one."""

    other: Use
    basis: Basis
    spans: tuple[Span, ...]
    switch_ids: tuple[int, ...]
    new_follows: bool | None  # None where neither waits on the other.


@dataclass(frozen=True)
class Lap:
    other: Use
    meetings: tuple[Meeting, ...]
    refusal: Refusal


class Conflict(Refusal):
    def __init__(self, territory: Territory, laps: Sequence[Lap]) -> None:
        described = [_describe(territory, lap) for lap in laps]
        super().__init__("overlap", laps[0].refusal.rule, " ".join(each["detail"] for each in described), described)
        self.laps = laps


def check(
    territory: Territory,
    new: Use,
    live: Sequence[Use],
    *,
    replaces: Use | None = None,
    under: tuple[int, Basis] | None = None,
    relieving: Collection[int] = (),
    lapping: Mapping[int, Basis] | None = None,
) -> list[Allowed]:
    """The lawful overlaps of `new` with what is live, or a Conflict that names every unlawful one.

    `under` is a claim whose holder consents to the overlap: in a relief, or in train coordination.
    `relieving` are all the claims that a relief may lap. `lapping` are those that overlap `replaces` by a paper
    authority or an unfinished relief. A replacement that takes nothing new may be the way out, and stays so marked.
    """
    allowed, laps = [], []
    carried = lapping if lapping and replaces and not replacements.gained(replaces, new) else {}
    for other in live:
        if other.holder == new.holder:
            allowed += _with_itself(territory, new, other)
            continue
        met = meetings(territory, new, other)
        bases: dict[tuple[Basis, bool | None], list[Meeting]] = {}
        refused: list[tuple[Meeting, Refusal]] = []
        for meeting in met:
            try:
                if under and under[0] == other.claim_id:
                    verdict: tuple[Basis, bool | None] = (under[1], None)
                elif other.claim_id in relieving:
                    verdict = (Basis.RELIEF, None)
                elif other.claim_id in carried and replaces:
                    verdict = _lawful(territory, new, other, meeting, live, [replaces])
                    verdict = (carried[other.claim_id], None) if verdict[0] == Basis.LAP else verdict
                else:
                    verdict = _judge(territory, new, other, meeting, live, replaces)
                bases.setdefault(verdict, []).append(meeting)
            except Refusal as refusal:
                refused.append((meeting, refusal))
        if refused:
            laps.append(Lap(other, tuple(meeting for meeting, _ in refused), refused[0][1]))
        elif not met and replaces and _strands(territory, other, replaces, new):
            left = tuple(meetings(territory, replaces, other))
            laps.append(Lap(other, left, overlaps.beyond_the_leader(other, new)))
        # One stretch may be lawful partly on one basis and partly on another, so each records all of it.
        allowed += [Allowed(other, basis, *_extent(met), follows) for basis, follows in bases]
    if laps:
        raise Conflict(territory, laps)
    return allowed


def as_found(territory: Territory, new: Use, live: Sequence[Use]) -> list[Allowed]:
    """The overlaps of an authority that has been given already, on paper. One that no rule allows is marked as a lap.

    Papers are entered in any order, and a paper extension need not name what it extends, so both readings are tried.
    """
    own = [use for use in live if use.holder == new.holder]
    allowed = [each for other in own for each in _with_itself(territory, new, other)]
    for other in (use for use in live if use.holder != new.holder):
        met = meetings(territory, new, other)
        verdicts = [_lawful(territory, new, other, meeting, live, own) for meeting in met]
        allowed += [Allowed(other, basis, *_extent(met), follows) for basis, follows in dict.fromkeys(verdicts)]
    return allowed


def _with_itself(territory: Territory, new: Use, other: Use) -> list[Allowed]:
    """A holder never conflicts with itself. Under two engine numbers that must be recorded, as the names differ."""
    met = meetings(territory, new, other) if other.is_in_old_number else []
    return [Allowed(other, Basis.RELIEF, *_extent(met), None)] if met else []


def _lawful(
    territory: Territory, new: Use, other: Use, meeting: Meeting, live: Sequence[Use], own: Sequence[Use]
) -> tuple[Basis, bool | None]:
    for extended in (None, *own):
        with suppress(Refusal):
            return _judge(territory, new, other, meeting, live, extended)
    with suppress(Refusal):
        theirs = (
            each
            for each in meetings(territory, other, new)
            if (each.mine, each.switch) == (meeting.theirs, meeting.switch)
        )
        for each in theirs:
            basis, follows = _judge(territory, other, new, each, [*live, new], None)
            return basis, None if follows is None else not follows
    return Basis.LAP, None


def _judge(
    territory: Territory, new: Use, other: Use, meeting: Meeting, live: Sequence[Use], replaces: Use | None
) -> tuple[Basis, bool | None]:
    for use in (other, new):
        if not use.is_authority:
            raise Refusal("overlap", _PERMIT_RULES[use.kind], "")
        if use.kind == Kind.FOUL_TIME:
            raise Refusal("overlap", "20.5", "Foul time is never joint and never behind.")
    verdict = _basis(territory, new, other, meeting, live, replaces)
    for use in (new, other):
        if meeting.switch and meeting.switch.id in use.terms.may_leave_reversed:
            detail = f"{use.holder.title} may leave {meeting.switch.name} reversed, which no overlap permits."
            raise Refusal("overlap", "8.3", detail)
    return verdict


def _basis(
    territory: Territory, new: Use, other: Use, meeting: Meeting, live: Sequence[Use], replaces: Use | None
) -> tuple[Basis, bool | None]:
    """Try each exception that the two have invoked. If none holds, the first one's reason is the answer."""
    reasons = []
    for invoked, attempt in (
        (any(joint.party == other.holder for joint in new.terms.joint), _as_joint),
        (other.holder in new.terms.behind, _as_follower),
        (new.terms.after_arrival is not None and new.terms.after_arrival.train == other.holder, _as_waiting),
        (replaces is not None and replaces.claim_id in other.follows, _as_leader),
    ):
        try:
            if invoked:
                return attempt(_Case(territory, new, other, meeting, live, replaces))
        except Refusal as refusal:
            reasons.append(refusal)
    raise reasons[0] if reasons else Refusal("overlap", overlaps.general_rule(new, other), "")


@dataclass(frozen=True)
class _Case:
    territory: Territory
    new: Use
    other: Use
    meeting: Meeting
    live: Sequence[Use]
    replaces: Use | None


def _as_joint(case: _Case) -> tuple[Basis, bool | None]:
    overlaps.joint(case.new, case.other, case.meeting)
    return Basis.JOINT, None


def _as_follower(case: _Case) -> tuple[Basis, bool | None]:
    new, other, meeting = case.new, case.other, case.meeting
    if new.holder.is_train:
        overlaps.radio_blocking(case.territory, new, other, meeting.mine, meeting.theirs, meeting.span)
        return Basis.RADIO_BLOCKING, True
    line = meeting.theirs.span.subdivision_id
    directions = {
        each.theirs.rising
        for use in case.live
        if use.holder == other.holder
        for each in meetings(case.territory, new, use)
        if each.theirs.proceeds and each.theirs.span.subdivision_id == line
    }
    overlaps.worker_behind(other, meeting, directions)
    return Basis.BEHIND, True


def _as_waiting(case: _Case) -> tuple[Basis, bool | None]:
    overlaps.after_arrival(case.new, case.other, case.meeting)
    return Basis.AFTER_ARRIVAL, True


def _as_leader(case: _Case) -> tuple[Basis, bool | None]:
    """The other holder follows the authority that `new` replaces."""
    assert case.replaces
    new, other, meeting = case.new, case.other, case.meeting
    basis = other.follows[case.replaces.claim_id]
    if not overlaps.kept_by_replacement(case.replaces, meeting):
        detail = (
            f"{other.holder.title} follows {new.holder.title} only on track that it already has, in that direction."
        )
        raise Refusal("overlap", overlaps.RULES[basis], detail)
    if basis == Basis.RADIO_BLOCKING:
        overlaps.radio_blocking(case.territory, other, new, meeting.mine, meeting.theirs, meeting.span)
    return basis, False


def _strands(territory: Territory, follower: Use, replaced: Use, new: Use) -> bool:
    """Whether a leader's replacement stops short of its follower, so that the two no longer even lap (14.4.1)."""
    if follower.follows.get(replaced.claim_id) != Basis.RADIO_BLOCKING or not meetings(territory, replaced, follower):
        return False
    last = limits.spoken(follower.proceeds)[-1:]
    return bool(last and overlaps.same_way(last[0], new)) and not overlaps.stops_short_of(follower, new)


def _extent(met: Sequence[Meeting]) -> tuple[tuple[Span, ...], tuple[int, ...]]:
    spans = merged(meeting.span for meeting in met if not meeting.switch)
    return tuple(spans), tuple(sorted({meeting.switch.id for meeting in met if meeting.switch}))


def _describe(territory: Territory, lap: Lap) -> dict[str, Any]:
    spans, switch_ids = _extent(lap.meetings)
    switches = [territory.switches[switch_id].name for switch_id in switch_ids]
    where = names.listed(territory.describe(span) for span in spans) or names.listed(switches)
    title = names.mid_sentence(lap.other.title)
    return {
        "holder": lap.other.holder.name,
        "holder_name": lap.other.holder.title,
        "kind": lap.other.kind,
        "title": lap.other.title,
        "rule": lap.refusal.rule,
        "detail": f"{lap.other.holder.title} holds {where} under {title}. {lap.refusal.detail}".strip(),
        "overlap": [territory.labelled(span) for span in spans or merged(each.span for each in lap.meetings)],
        "switches": switches,
    }
