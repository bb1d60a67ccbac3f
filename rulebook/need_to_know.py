"""What someone on the track must know: everything in force on it (15.1)."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import IntEnum, StrEnum

from rulebook import footprint, names, wording
from rulebook.territory import Span, Territory
from rulebook.uses import Basis, Party

COMPANY = ("with:", "lap:")  # How the keys begin of conditions that are another holder on the same track.
NEAR_AN_EMERGENCY = 2_000  # In thousandths of a mile: as far out as a flag would stand (5.4).


class Role(StrEnum):
    HOLDER = "holder"
    LISTED = "listed"  # A train listed in CTC.
    FOREMAN = "foreman"  # Of a Form B, or of closed track.
    SHARER = "sharer"
    PERMIT = "permit"
    OVERRUN = "overrun"  # There with no right to be.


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
    joint_on: Mapping[int, Sequence[Span]] = field(default_factory=dict)  # The track that is joint with each of them.
    formerly: tuple[Party, ...] = ()  # Those that it is taking over from, by a relief or a new engine number.
    one_way: tuple[tuple[Span, bool], ...] = ()  # Where it may only proceed, and whether mileposts rise that way.
    waits_on: int | None = None  # The train whose arrival it must have first.
    has_seen: frozenset[int] = frozenset()  # The trains whose passage or arrival it has recorded.
    continues: int = 0  # As for a `Use`.
    holds_track: bool = True  # Or else it is there under a restriction, which does not keep others out by itself.
    is_open_to_trains: bool = False  # A Form B, which trains pass through on its foreman's word.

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
    given_to: int | None = None  # It was said to this holder alone, and binds them until they leave its track.
    own_claim_only: bool = False  # A term of an authority binds those under it, and nobody else.


@dataclass(frozen=True)
class Needed:
    condition: Condition
    under: tuple[Presence, ...]  # The presences that it bears on, oldest first.
    subdivision_id: int  # Where it bears on them, which says whose desk must tell them.


def needs(territory: Territory, mine: Sequence[Presence], conditions: Iterable[Condition]) -> list[Needed]:
    """What is in force on one occupant's track. `company` adds who else is on it."""
    mine = sorted(mine, key=lambda each: each.claim_id)
    return [needed for each in conditions if (needed := _bearing(territory, each, mine))]


def most_dangerous_first(found: Iterable[Needed]) -> list[Needed]:
    return sorted(found, key=lambda each: (each.condition.danger, each.condition.rank, each.condition.claim_id))


def heard_on(territory: Territory, condition: Condition) -> Sequence[Span]:
    """The track whose occupants must know of it. For an emergency that includes anyone who comes near."""
    is_emergency = condition.danger == Danger.EMERGENCY
    return footprint.within(territory, condition.spans, NEAR_AN_EMERGENCY) if is_emergency else condition.spans


def _bearing(territory: Territory, condition: Condition, mine: Sequence[Presence]) -> Needed | None:
    under, where, spans = [], [], heard_on(territory, condition)
    for presence in mine:
        if condition.trains_only and not presence.party.is_train:
            continue
        if condition.own_claim_only and condition.claim_id != presence.claim_id:
            continue
        if condition.given_to not in (None, presence.party.id):
            continue
        reached = footprint.reached(territory, spans, presence.spans)
        if reached or any(
            each.id in condition.also_for for each in (presence.party, presence.in_charge, *presence.formerly)
        ):
            under.append(presence)
            where += reached
    if not under:
        return None
    return Needed(condition, tuple(under), (where or under[-1].spans)[0].subdivision_id)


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
