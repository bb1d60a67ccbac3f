"""What someone on the track must know of everyone else who is on it, and what they are told when those leave (6.3)."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from rulebook import footprint, names, wording
from rulebook.need_to_know import Condition, Danger, Needed, Presence, Role, Word, naming
from rulebook.territory import Span, Territory, merged
from rulebook.uses import Basis

Laps = frozenset[frozenset[int]]  # The pairs of claims that overlap with no rule to allow it.
_FOLLOWING = (Basis.BEHIND, Basis.RADIO_BLOCKING, Basis.AFTER_ARRIVAL)


def of(
    territory: Territory,
    mine: Sequence[Presence],
    others: Iterable[Presence],
    conditions: Iterable[Condition],
    laps: Laps,
) -> list[Needed]:
    """One need for each other holder, however many claims the two have and however often they are replaced."""
    # Whoever is in charge of a Form B or a switch in hand is named by that condition already.
    spoken_for = {each.claim_id for each in conditions if not each.own_claim_only}
    by_holder: dict[int, list[Presence]] = {}
    for other in sorted(others, key=lambda each: each.claim_id):
        if other.role != Role.SHARER and other.claim_id not in spoken_for:
            by_holder.setdefault(other.party.id, []).append(other)
    mine = sorted(mine, key=lambda each: each.claim_id)
    return [needed for theirs in by_holder.values() if (needed := _with(territory, mine, theirs, laps))]


def named_as(one: Presence, other: Presence) -> Basis | None:
    """What `one` says of the other. Behind never covers a train that is listed later, which may be coming back."""
    basis = one.names.get(_named_by(one, other))
    is_listed_later = other.role == Role.LISTED and (other.continues or other.claim_id) > one.claim_id
    return None if basis == Basis.BEHIND and is_listed_later else basis


def _named_by(one: Presence, other: Presence) -> int:
    """While a new engine number is being read, others still know the train by the old one."""
    known_as = (other.in_charge, *(each for each in other.formerly if each.is_train))
    return next((each.id for each in known_as if each.id in one.names), other.in_charge.id)


def open_to(holder: Presence, listed: Presence) -> Sequence[Span]:
    """The part of a holder's track that a listed train may enter. Signals hold it short of the rest."""
    basis = named_as(holder, listed)
    if basis == Basis.JOINT:
        return holder.joint_on[_named_by(holder, listed)]
    return holder.spans if basis or holder.is_open_to_trains else ()


def _with(territory: Territory, mine: Sequence[Presence], theirs: Sequence[Presence], laps: Laps) -> Needed | None:
    met = [(me, other, common) for other in theirs for me in mine if (common := _in_common(territory, me, other))]
    if not met:
        return None
    lapping = [each for each in met if frozenset((each[0].claim_id, each[1].claim_id)) in laps]
    me, other, _ = (lapping or met)[-1]
    spans = tuple(merged(span for _, _, common in lapping or met for span in common))
    where, who = names.listed(map(territory.describe, spans)), other.party.title
    condition = Condition(
        key=f"with:{other.party.id}",
        claim_id=other.claim_id,
        subject=other.subject,
        kind="overlap",
        text=f"{who} also has {where}, under {other.described}.",
        danger=Danger.OCCUPIED,
        spans=spans,
        ending=Word("cleared", f"{who} is clear of your limits on {where}."),
    )
    condition = _worded(condition, me, other, where, is_lap=bool(lapping))
    if other.formerly and not lapping:
        condition = replace(condition, text=f"{condition.text} It passes from {other.formerly[0].title}.")
    return Needed(condition, tuple({each.claim_id: each for each, _, _ in met}.values()), spans[0].subdivision_id)


def _in_common(territory: Territory, me: Presence, other: Presence) -> list[Span]:
    if other.party in (me.party, me.in_charge) or Basis.RELIEF in (named_as(me, other), named_as(other, me)):
        return []
    if not (me.may_occupy or me.holds_track):
        return []
    if other.role == Role.LISTED:
        return footprint.shared(territory, open_to(me, other), other.spans)
    if me.role == Role.LISTED:
        return footprint.shared(territory, me.spans, open_to(other, me))
    return footprint.shared(territory, me.spans, other.spans)


def _worded(condition: Condition, me: Presence, other: Presence, where: str, *, is_lap: bool) -> Condition:
    who, theirs, mine = other.party.title, named_as(other, me), named_as(me, other)
    if is_lap:
        text = f"Emergency. Your limits lap those of {who} on {where}. Stop, and do not move until the lap is ended."
        return replace(condition, key=f"lap:{other.party.id}", kind="lap", text=text, danger=Danger.EMERGENCY)
    if theirs in _FOLLOWING:
        assert theirs
        said = wording.follower_text(who, theirs)
        return replace(condition, kind="follower", text=f"{said} The limits are {other.summary}.", said_as=said)
    if theirs == Basis.COORDINATION:
        text = f"{who} has working limits on your authority, on {where}. Move there only as {who} directs."
        return replace(condition, kind="coordination", text=text)
    named = replace(condition, said_as=naming(other.party.id) if mine else "")
    if Basis.JOINT in (mine, theirs):
        text = f"Joint with {who} on {where}, under {other.described}. Move at restricted speed there."
        return replace(named, kind="joint", text=text)
    if mine not in _FOLLOWING:
        return named
    if other.party.id in me.has_seen:
        return (
            replace(named, text=f"{who} has gone by, and has yet to give up {where}. Keep behind it.")
            if mine == Basis.BEHIND
            else named
        )
    # A train can give up track without running over it, and "clear" would sound like leave to go.
    if mine == Basis.AFTER_ARRIVAL:
        text = f"You may use {where} only after the arrival of {who}."
        unless = "If you have not seen it arrive, stay where you are and call the dispatcher."
    else:
        text = f"You are behind {who} on {where}. Do not occupy the limits ahead of it."
        unless = "If you do not know that it has gone by, stay clear and call the dispatcher."
    return replace(named, text=text, ending=Word("cleared", f"{who} no longer has authority on {where}. {unless}"))
