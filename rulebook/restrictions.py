"""Track bulletins: their wording, and the few cases in which one is refused or refuses something (15)."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta
from enum import StrEnum
from itertools import pairwise
from typing import Any
from zoneinfo import ZoneInfo

from rulebook import names, times
from rulebook.errors import BadInput, Refusal
from rulebook.territory import Span, Switch, SwitchKind, Territory, TrackKind
from rulebook.uses import Kind, Party, Use

REQUEST_BY = time(15)
FLAG_MARGIN = timedelta(hours=1)
_NEVER = datetime.max.replace(tzinfo=UTC)
_ALWAYS = datetime.min.replace(tzinfo=UTC)
NO_FLAGS = "Flags are not displayed."
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


class Form(StrEnum):
    A = "A"
    B = "B"
    C = "C"
    F = "F"
    OUT_OF_SERVICE = "out_of_service"

    @property
    def label(self) -> str:
        return "Out of service" if self == Form.OUT_OF_SERVICE else f"Form {self}"

    @property
    def rule(self) -> str:
        return {Form.B: "15.2", Form.OUT_OF_SERVICE: "15.4"}.get(self, "15.1")


WITH_FOREMAN = (Form.B, Form.OUT_OF_SERVICE)


@dataclass(frozen=True)
class Restriction:
    """One line of a bulletin."""

    form: Form
    title: str
    where: str  # "on Main between MP 22 and MP 23"; empty on a Form C for the whole subdivision.
    spans: tuple[Span, ...]
    mph: int | None = None
    head_end: bool = False
    starts: datetime | None = None
    until: datetime | None = None
    foreman: Party | None = None
    text: str = ""
    confirmed: bool = False
    scheduled: bool = False  # A closure that was issued ahead of its start, and so waits for the desk to confirm it.

    @property
    def is_in_effect(self) -> bool:
        """Whether it protects its track for a foreman: a compared Form B, or closed track that has taken effect."""
        if self.form == Form.OUT_OF_SERVICE:
            return self.confirmed or not self.scheduled
        return self.form == Form.B and self.confirmed

    def is_ahead(self, now: datetime | None) -> bool:
        """Whether its time is still to come. With no `now` it is not, which is the safe answer."""
        closed_already = self.form == Form.OUT_OF_SERVICE and self.is_in_effect
        return bool(now and self.starts and now < self.starts and not closed_already)


@dataclass(frozen=True)
class Occupant:
    """Someone who holds track, or is listed over it."""

    party: Party
    kind: str
    title: str


def check_line(line: Restriction, *, now: datetime) -> None:
    needs: dict[Form, dict[str, object]] = {
        Form.A: {"mph": line.mph is not None, "from": line.where},
        Form.B: {"from": line.where, "foreman": line.foreman, "starts": line.starts, "until": line.until},
        Form.C: {"text": line.text},
        Form.F: {"from": line.where, "text": line.text},
        Form.OUT_OF_SERVICE: {"from": line.where},
    }
    for field, given in needs[line.form].items():
        if not given:
            raise BadInput(field, f"{line.form.label} needs this.")
    if line.mph is not None and line.form != Form.A:
        raise BadInput("mph", "Only a Form A gives a speed.")
    if line.foreman and line.form not in WITH_FOREMAN:
        raise BadInput("foreman", "Only a Form B or track out of service has a foreman.")
    if line.until and line.until <= max(line.starts or now, now):
        raise BadInput("until", "The end must be after the start, and still to come.")
    if line.form in WITH_FOREMAN and all(span.low == span.high for span in line.spans):
        raise Refusal("no_length", line.form.rule, "These limits have no length.")


def wording(line: Restriction, zone: str) -> str:
    ends = (("from", line.starts), ("until", line.until))
    when = "".join(f" {word} {times.written(moment, zone)}" for word, moment in ends if moment)
    foreman = line.foreman.title if line.foreman else ""
    match line.form:
        case Form.A if line.head_end:
            opening = f"Head end restriction of {line.mph} MPH {line.where}{when}."
        case Form.A if line.mph == 0:
            opening = f"Stop. Do not move {line.where}{when}."
        case Form.A:
            opening = f"Do not exceed {line.mph} MPH {line.where}{when}."
        case Form.B:
            opening = f"Be governed by Rule 15.2 {line.where}{when}. Foreman {foreman}. Stop."
        case Form.OUT_OF_SERVICE:
            use = f" Use it only as {foreman} directs, at restricted speed." if foreman else ""
            opening = f"Track out of service {line.where}{when}.{use}"
        case _:
            scope = f"{line.where}{when}".strip()
            opening = f"{scope[0].upper()}{scope[1:]}:" if scope else ""
    return f"{opening} {line.text}".strip()


def flags_said(flags: Iterable[Mapping[str, Any]]) -> str:
    """What a line must say of advance flags that are short (5.4.2)."""
    said = dict.fromkeys(f"MP {each['mp']} for {each['direction']}ward trains" for each in flags if each["short"])
    return f"Flags at {names.listed(said)}." if said else ""


def standing(line: Restriction) -> str:
    """What a closure that was issued ahead adds to its wording, since its times alone do not say if it is closed."""
    if not line.scheduled:
        return ""
    return "It is in effect now." if line.confirmed else "It takes effect when the dispatcher confirms it."


def check_new(
    line: Restriction,
    lapped: Iterable[Restriction],
    holders: Iterable[Occupant],
    *,
    now: datetime | None = None,
    zone: str = "UTC",
) -> None:
    """Forms A, C and F are never refused: a hazard is always recorded."""
    others = [other for other in _of_others(line, lapped) if _clashes(line, other, now, zone)]
    out_of_service = [other for other in others if other.form == Form.OUT_OF_SERVICE]
    form_bs = [other for other in others if other.form == Form.B]
    if line.form == Form.B:
        _refuse("track_out_of_service", "15.4", "That track is out of service", out_of_service)
        _refuse("form_b_overlap", "49 CFR 214.319", "Another foreman has that track at that time", form_bs)
    if line.form == Form.OUT_OF_SERVICE:
        there = [] if line.is_ahead(now) else [each for each in holders if each.party != line.foreman]
        offer = " To protect it now, issue a stop restriction: a Form A with a speed of 0."
        in_the_way: list[Restriction | Occupant] = [*there, *out_of_service, *form_bs]
        _refuse("track_in_use", "15.4", "That track cannot be taken out of service", in_the_way, offer)


def _of_others(line: Restriction, lapped: Iterable[Restriction]) -> list[Restriction]:
    """The Form Bs and closures that are not this foreman's. One with no foreman is nobody's."""
    return [
        other
        for other in lapped
        if other.form in WITH_FOREMAN and other.title != line.title and not _is_foreman(line.foreman, other)
    ]


def _is_foreman(party: Party | None, line: Restriction) -> bool:
    return party is not None and party == line.foreman


def _clashes(line: Restriction, other: Restriction, now: datetime | None, zone: str) -> bool:
    """Whether the two would have the track at one time. Two Form Bs go by their scheduled times (49 CFR 214.319)."""
    if line.form == other.form == Form.B:
        return _same_time(line, other)
    (first, last), (others_first, others_last) = _period(line, now), _period(other, now)
    if now and line.until is None and not line.is_ahead(now):
        # Nobody can say when a washout will be mended. A later day's work waits for it, and does not forbid it.
        last = datetime.combine(times.local_date(now, zone) + timedelta(days=1), time(), ZoneInfo(zone))
    return first < others_last and others_first < last


def _period(line: Restriction, now: datetime | None) -> tuple[datetime, datetime]:
    """A line stands until it is voided, so one that is past its end has no known end."""
    first = line.starts if line.starts and line.is_ahead(now) else _ALWAYS
    return first, line.until if line.until and now and now < line.until else _NEVER


def at_work(
    line: Restriction, lapped: Iterable[Restriction], holders: Iterable[Occupant], *, now: datetime | None = None
) -> list[Restriction | Occupant]:
    """Who else has this Form B's track for work: by foul time, or by a line in effect that is not for another time."""
    fouling = [each for each in holders if each.kind == Kind.FOUL_TIME and each.party != line.foreman]
    in_effect = [other for other in _of_others(line, lapped) if other.is_in_effect]
    return [*fouling, *(other for other in in_effect if not other.is_ahead(now) or _same_time(line, other))]


def check_confirm(
    territory: Territory,
    line: Restriction,
    *,
    lapped: Iterable[Restriction],
    holders: Sequence[Occupant],
    untold: Sequence[Occupant],
    blocks_applied: bool,
    crossovers_secured: bool,
    now: datetime | None = None,
) -> None:
    """`untold` are those on that track who have not yet acknowledged this line (15.2.1, 15.2.3)."""
    _refuse("track_in_use", "15.2", "Someone else is working there", at_work(line, lapped, holders, now=now))
    others = [each for each in untold if each.party != line.foreman]
    _refuse("not_acknowledged", "15.2.3", "Not everyone there has acknowledged this line", others)
    check_secured(territory, line, blocks_applied=blocks_applied, crossovers_secured=crossovers_secured)


def check_secured(territory: Territory, line: Restriction, *, blocks_applied: bool, crossovers_secured: bool) -> None:
    """Each foreman of a Form B makes sure of its switches in person (15.2.1)."""
    dual_control, crossovers = switches_to_secure(territory, line.spans if line.form == Form.B else ())
    if dual_control and not blocks_applied:
        raise Refusal("blocks_not_applied", "15.2.1", f"Confirm that blocks are applied to {dual_control[0].name}.")
    if crossovers and not crossovers_secured:
        detail = f"Confirm that {crossovers[0].name} is lined normal, spiked, clamped or locked, and tagged."
        raise Refusal("crossover_not_secured", "15.2.1", detail)


def check_closing(
    line: Restriction, lapped: Iterable[Restriction], there: Iterable[Occupant], *, now: datetime, zone: str
) -> None:
    """A closure that was issued ahead takes effect from now, and only with the track clear (15.4)."""
    closed = replace(line, confirmed=True)
    in_the_way: list[Restriction | Occupant] = [each for each in there if each.party != line.foreman]
    # Another closure that is still waiting holds nothing, and two of them must not keep each other waiting.
    rivals = [other for other in _of_others(line, lapped) if other.form == Form.B or other.is_in_effect]
    in_the_way += [other for other in rivals if _clashes(closed, other, now, zone)]
    _refuse("track_in_use", "15.4", "That track is not clear, so it cannot be closed yet", in_the_way)


def check_relief(
    line: Restriction,
    outgoing: Party | None,
    lapped: Iterable[Restriction],
    holders: Iterable[Occupant],
    *,
    now: datetime,
    zone: str,
) -> None:
    """`line` has its new foreman. The old one's other work on that track must not be left inside it."""
    kept = [other for other in lapped if other.title != line.title and _is_foreman(outgoing, other)]
    left: list[Restriction | Occupant] = [other for other in kept if _clashes(line, other, now, zone)]
    if line.form == Form.B and line.is_in_effect and not line.is_ahead(now):
        left += [each for each in holders if each.kind == Kind.FOUL_TIME and each.party == outgoing]
    offer = " End it first, or name the same relief for each line."
    _refuse("track_in_use", line.form.rule, "The foreman who is relieved has other work there", left, offer)


def switches_to_secure(territory: Territory, spans: Iterable[Span]) -> tuple[list[Switch], list[Switch]]:
    """The dual-control switches in Form B limits, and the other switches there that join two main tracks."""
    inside = list(dict.fromkeys(switch for span in spans for switch in territory.switches_fouled(span)))
    crossovers = [
        switch
        for switch in inside
        if switch.kind not in (SwitchKind.DUAL_CONTROL, SwitchKind.DIAMOND)
        and len({zone.subdivision_id for zone in switch.zones}) == 1
        and [territory.tracks[zone.track_id].kind for zone in switch.zones] == [TrackKind.MAIN] * 2
    ]
    return [switch for switch in inside if switch.kind == SwitchKind.DUAL_CONTROL], crossovers


def check_authority(
    use: Use,
    lapped: Sequence[Restriction],
    *,
    now: datetime | None = None,
    until: datetime | None = None,
    replaces: Use | None = None,
) -> list[Restriction]:
    """Whether bulletins let this authority be given. Returns the out-of-service lines that it runs over.

    A line whose time is still to come refuses nothing but foul time that runs into it. A closure that is past its
    start refuses new authority even while it is unconfirmed, or the track might never come clear for it.
    """
    begun = [line for line in lapped if not line.is_ahead(now)]
    barring = begun
    if use.kind == Kind.FOUL_TIME:
        barring = [line for line in lapped if _period(line, now)[0] < (until or _NEVER)]
        working = [line for line in barring if line.form == Form.B and line.confirmed and line.foreman != use.holder]
        _refuse("form_b_in_effect", "20.5", "Foul time cannot be given over another's Form B", working)
    allowed = (use.holder, use.terms.out_of_service_permission)
    closures = [line for line in barring if line.form == Form.OUT_OF_SERVICE and not _is_clearing(use, replaces, line)]
    closed = [line for line in closures if line.foreman is None or line.foreman not in allowed]
    _refuse("track_out_of_service", "15.4", "That track is out of service and needs its foreman's permission", closed)
    return [line for line in closures if line in begun]


def _is_clearing(use: Use, replaces: Use | None, closure: Restriction) -> bool:
    """Whoever a closure is waiting for may have a replacement, if it takes no more of that track than they have."""
    if closure.is_in_effect or replaces is None or use.kind == Kind.FOUL_TIME:
        return False
    inside = [part for span in use.spans for closed in closure.spans if (part := span.overlap(closed))]
    return bool(inside) and not any(part.without(replaces.spans) for part in inside)


def check_back_up(lapped: Sequence[Restriction], *, now: datetime | None = None) -> None:
    """A back-up has no time limit, so a line counts from when its flags may stand."""
    soon = now + FLAG_MARGIN if now else None
    barring = [line for line in lapped if line.form in WITH_FOREMAN and not line.is_ahead(soon)]
    _refuse("barred_place", "6.6", "A back-up must not be made into a Form B or track out of service", barring)


def _same_time(one: Restriction, other: Restriction) -> bool:
    return (one.starts or _ALWAYS) < (other.until or _NEVER) and (other.starts or _ALWAYS) < (one.until or _NEVER)


def _refuse(code: str, rule: str, reason: str, causes: Sequence[Restriction | Occupant], offer: str = "") -> None:
    if not causes:
        return
    conflicts: list[dict[str, Any]] = []
    for cause in causes:
        party, kind = (cause.party, cause.kind) if isinstance(cause, Occupant) else (cause.foreman, cause.form)
        name, title = (party.name, party.title) if party else (None, None)
        conflicts.append({"holder": name, "holder_name": title, "kind": kind, "title": cause.title, "rule": rule})
    named = "; ".join(", ".join(filter(None, (each["holder_name"], each["title"].lower()))) for each in conflicts)
    raise Refusal(code, rule, f"{reason}: {named}.{offer}", conflicts)


def governing_speeds(lines: Iterable[Restriction]) -> list[tuple[Span, int]]:
    """Where speed restrictions overlap, the lowest governs."""
    speeds = [(span, line.mph) for line in lines if line.mph is not None for span in line.spans]
    result: list[tuple[Span, int]] = []
    for track_id in sorted({span.track_id for span, _ in speeds}):
        here = [(span, mph) for span, mph in speeds if span.track_id == track_id and span.low < span.high]
        for low, high in pairwise(sorted({end for span, _ in here for end in (span.low, span.high)})):
            part = here[0][0].between(low, high)
            if covering := [mph for span, mph in here if span.overlap(part)]:
                if result and result[-1][1] == min(covering) and result[-1][0].touches(part):
                    part = part.between(result.pop()[0].low, high)
                result.append((part, min(covering)))
    return result


def request_deadline(first_day: date, zone: str, *, weekend: str, holidays: Collection[date]) -> datetime:
    """1500 on the last working day before the work (15.2.3)."""
    day = first_day - timedelta(days=1)
    while day in holidays or _WEEKDAYS[day.weekday()] in weekend.lower():
        day -= timedelta(days=1)
    return datetime.combine(day, REQUEST_BY, ZoneInfo(zone))


def instructions(
    *, holder: str, red_flag: str, speed: str, track: str, without_stopping: bool, more: Sequence[str]
) -> str:
    """A foreman's permission to pass through Form B limits, in the format of 15.2 A."""
    passing = f"{holder} may pass the red flag at {red_flag}{' without stopping' if without_stopping else ''}"
    return " ".join([f"{passing} and proceed at {speed}{f' on {track}' if track else ''}.", *more])
