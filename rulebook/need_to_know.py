"""What someone on the track must know: everything in force on it, and everyone else who is on it (6.3, 15.1)."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import IntEnum, StrEnum

from rulebook import footprint, names, wording
from rulebook.territory import Span, Territory, merged
from rulebook.uses import Basis, Party

COMPANY = ("with:", "lap:")  # How the keys begin of conditions that are another holder on the same track.


class Role(StrEnum):
    HOLDER = "holder"
    LISTED = "listed"  # A train listed in CTC.
    FOREMAN = "foreman"  # Of a Form B, or of closed track.
    SHARER = "sharer"
    PERMIT = "permit"


class Danger(IntEnum):
    """The order in which things are read out."""

    EMERGENCY = 0
    STOP = 1
    OCCUPIED = 2  # Someone or something else is on the track.
    SPEED = 3
    INFORMATION = 4


@dataclass(frozen=True)
class Reading:
    """The moment at which a holder confirmed having all that its authority says."""

    at: datetime
    by_id: int | None


@dataclass(frozen=True)
class Presence:
    """One reason why someone is on the track."""

    party: Party
    role: Role
    claim_id: int
    subject: str
    title: str  # "Track warrant 12"
    summary: str
    spans: tuple[Span, ...]
    since: datetime
    in_charge: Party  # The party itself, unless it is a sharer.
    authority_id: int | None = None
    may_occupy: bool = True  # Not before an authority's OK, or a Form B's comparison.
    says: frozenset[str] = frozenset()  # What the holder is read along with it. See `Condition.said_as`.
    read: Reading | None = None
    names: Mapping[int, Basis] = field(default_factory=dict)  # The other holders that it names, and as what.

    @property
    def described(self) -> str:
        return names.mid_sentence(self.title)


@dataclass(frozen=True)
class Word:
    kind: str
    text: str


@dataclass(frozen=True)
class Condition:
    """One thing in force: a bulletin line, a hazard, a term of an authority, or someone else on the same track."""

    key: str
    claim_id: int
    subject: str
    kind: str
    text: str
    danger: Danger
    spans: tuple[Span, ...]
    rank: int = 0  # Among those of one danger, the lowest comes first.
    said_as: str = ""  # What an authority `says` if it carries this, in which case it needs no notice.
    line: wording.Item | None = None  # How it is written on an authority, if it has a line of its own.
    bulletin_id: int | None = None
    ending: Word | None = None  # What those still there are told when it ends.
    takes_over: str = ""  # The key of the one that it replaces in a single step.
    known_to: frozenset[int] = frozenset()  # Those who reported it, or are in charge of it.
    also_for: frozenset[int] = frozenset()  # Those next along, who are told although it is not on their track.
    trains_only: bool = False
    own_claim_only: bool = False  # A term of an authority binds those under it, and nobody else.


@dataclass(frozen=True)
class Needed:
    condition: Condition
    under: tuple[Presence, ...]  # The presences that it bears on, oldest first.
    subdivision_id: int  # Where it bears on them, which says whose desk must tell them.


def needs(
    territory: Territory,
    mine: Sequence[Presence],
    conditions: Iterable[Condition],
    others: Iterable[Presence],
    laps: frozenset[frozenset[int]] = frozenset(),
) -> list[Needed]:
    """For one occupant, most dangerous first. `laps` are the pairs of claims that overlap with no rule to allow it."""
    mine, conditions = sorted(mine, key=lambda each: each.claim_id), list(conditions)
    found = [needed for each in conditions if (needed := _bearing(territory, each, mine))]
    # Whoever is in charge of a Form B or a switch in hand is named by that condition already.
    spoken_for = {each.claim_id for each in conditions if not each.own_claim_only}
    by_holder: dict[int, list[Presence]] = {}
    for other in sorted(others, key=lambda each: each.claim_id):
        if other.role != Role.SHARER and other.claim_id not in spoken_for:
            by_holder.setdefault(other.party.id, []).append(other)
    found += [needed for theirs in by_holder.values() if (needed := _company(territory, mine, theirs, laps))]
    return sorted(found, key=lambda each: (each.condition.danger, each.condition.rank, each.condition.claim_id))


def _bearing(territory: Territory, condition: Condition, mine: Sequence[Presence]) -> Needed | None:
    under, where = [], []
    for presence in mine:
        if condition.trains_only and not presence.party.is_train:
            continue
        if condition.own_claim_only and condition.claim_id != presence.claim_id:
            continue
        reached = footprint.reached(territory, condition.spans, presence.spans)
        if reached or presence.in_charge.id in condition.also_for:
            under.append(presence)
            where += reached
    if not under:
        return None
    return Needed(condition, tuple(under), (where or under[-1].spans)[0].subdivision_id)


def _company(
    territory: Territory, mine: Sequence[Presence], theirs: Sequence[Presence], laps: frozenset[frozenset[int]]
) -> Needed | None:
    """One condition for each other holder, however many claims the two have and however often they are replaced."""
    met = [
        (me, other, common)
        for other in theirs
        for me in mine
        if _can_meet(me, other) and (common := footprint.shared(territory, me.spans, other.spans))
    ]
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
    under = tuple({each.claim_id: each for each, _, _ in met}.values())
    return Needed(_worded(condition, me, other, where, is_lap=bool(lapping)), under, spans[0].subdivision_id)


def _can_meet(me: Presence, other: Presence) -> bool:
    basis = me.names.get(other.party.id) or other.names.get(me.in_charge.id)
    if other.party in (me.party, me.in_charge) or basis == Basis.RELIEF:
        return False
    if me.role == Role.FOREMAN:
        return me.may_occupy
    # A listed train is held short by signals, unless one of the two was given the track with the other named on it.
    return basis is not None or Role.LISTED not in (me.role, other.role)


def _worded(condition: Condition, me: Presence, other: Presence, where: str, *, is_lap: bool) -> Condition:
    who, theirs, mine = other.party.title, other.names.get(me.in_charge.id), me.names.get(other.party.id)
    if is_lap:
        text = f"Emergency. Your limits lap those of {who} on {where}. Stop, and do not move until the lap is ended."
        return replace(condition, key=f"lap:{other.party.id}", kind="lap", text=text, danger=Danger.EMERGENCY)
    if theirs in (Basis.BEHIND, Basis.RADIO_BLOCKING, Basis.AFTER_ARRIVAL):
        assert theirs
        said = wording.follower_text(who, theirs)
        return replace(condition, kind="follower", text=f"{said} The limits are {other.summary}.", said_as=said)
    if theirs == Basis.COORDINATION:
        text = f"{who} has working limits on your authority, on {where}. Move there only as {who} directs."
        return replace(condition, kind="coordination", text=text)
    named = replace(condition, said_as=naming(other.party.id) if mine else "")
    if mine == Basis.JOINT:
        text = f"Joint with {who} on {where}, under {other.described}. Move at restricted speed there."
        return replace(named, kind="joint", text=text)
    if mine in (Basis.BEHIND, Basis.RADIO_BLOCKING):
        return replace(named, text=f"You are behind {who} on {where}. Do not occupy the limits ahead of it.")
    return named


def naming(holder_id: int) -> str:
    """What an authority `says` by naming another holder."""
    return f"names:{holder_id}"


def is_news(condition: Condition, *, told: str, of: Sequence[Span], kind: str) -> bool:
    """Whether it has changed since it was told. Another holder giving up part of the shared track is no news."""
    if condition.key.startswith(COMPANY):
        return condition.kind != kind or any(span.without(of) for span in condition.spans)
    return condition.text != told


def carried_by(needed: Needed) -> Iterator[Presence]:
    """The presences that say it on their own form. A line about an earlier hazard in the same words does not count."""
    condition = needed.condition
    for presence in needed.under:
        is_later = condition.claim_id > presence.claim_id and not condition.key.startswith("with:")
        if condition.said_as in presence.says and not is_later:
            yield presence
