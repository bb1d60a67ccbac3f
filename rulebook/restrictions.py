"""Track bulletins: their wording, and the few cases in which one is refused or refuses something (15)."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from enum import StrEnum
from itertools import pairwise
from typing import Any
from zoneinfo import ZoneInfo

from rulebook import times
from rulebook.errors import BadInput, Refusal
from rulebook.territory import Span, Switch, SwitchKind, Territory, TrackKind
from rulebook.uses import Kind, Party, Use

REQUEST_BY = time(15)
FLAG_MARGIN = timedelta(hours=1)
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
    if line.foreman and line.form not in (Form.B, Form.OUT_OF_SERVICE):
        raise BadInput("foreman", "Only a Form B or track out of service has a foreman.")
    if line.until and line.until <= max(line.starts or now, now):
        raise BadInput("until", "The end must be after the start, and still to come.")
    if line.form in (Form.B, Form.OUT_OF_SERVICE) and all(span.low == span.high for span in line.spans):
        raise Refusal("no_length", "15.2" if line.form == Form.B else "15.4", "These limits have no length.")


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


def check_new(line: Restriction, lapped: Iterable[Restriction], holders: Iterable[Occupant]) -> None:
    """Forms A, C and F are never refused: a hazard is always recorded."""
    others = [other for other in lapped if other.foreman is None or other.foreman != line.foreman]
    out_of_service = [other for other in others if other.form == Form.OUT_OF_SERVICE]
    form_bs = [other for other in others if other.form == Form.B]
    if line.form == Form.B:
        _refuse("track_out_of_service", "15.4", "That track is out of service", out_of_service)
        at_once = [other for other in form_bs if _same_time(line, other)]
        _refuse("form_b_overlap", "49 CFR 214.319", "Another foreman has that track at that time", at_once)
    if line.form == Form.OUT_OF_SERVICE:
        in_the_way: list[Restriction | Occupant] = [each for each in holders if each.party != line.foreman]
        in_the_way += out_of_service + form_bs
        offer = " To protect it now, issue a stop restriction: a Form A with a speed of 0."
        _refuse("track_in_use", "15.4", "That track cannot be taken out of service", in_the_way, offer)


def check_confirm(
    territory: Territory,
    line: Restriction,
    *,
    lapped: Iterable[Restriction],
    holders: Sequence[Occupant],
    untold: Sequence[Occupant],
    blocks_applied: bool,
    crossovers_secured: bool,
) -> None:
    """`untold` are those on that track who have not yet acknowledged this line (15.2.1, 15.2.3)."""
    fouling = [each for each in holders if each.kind == Kind.FOUL_TIME and each.party != line.foreman]
    working = [other for other in lapped if other.confirmed and other.foreman != line.foreman]
    _refuse("track_in_use", "15.2", "Someone else is working there", [*fouling, *working])
    others = [each for each in untold if each.party != line.foreman]
    _refuse("not_acknowledged", "15.2.3", "Not everyone there has acknowledged this line", others)
    dual_control, crossovers = switches_to_secure(territory, line.spans)
    if dual_control and not blocks_applied:
        raise Refusal("blocks_not_applied", "15.2.1", f"Confirm that blocks are applied to {dual_control[0].name}.")
    if crossovers and not crossovers_secured:
        detail = f"Confirm that {crossovers[0].name} is lined normal, spiked, clamped or locked, and tagged."
        raise Refusal("crossover_not_secured", "15.2.1", detail)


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


def check_authority(use: Use, lapped: Sequence[Restriction]) -> list[Restriction]:
    """Whether bulletins let this authority be given. Returns the out-of-service lines that it runs over."""
    if use.kind == Kind.FOUL_TIME:
        working = [line for line in lapped if line.form == Form.B and line.confirmed and line.foreman != use.holder]
        _refuse("form_b_in_effect", "20.5", "Foul time cannot be given over another's Form B", working)
    out_of_service = [line for line in lapped if line.form == Form.OUT_OF_SERVICE]
    allowed = (use.holder, use.terms.out_of_service_permission)
    closed = [line for line in out_of_service if line.foreman is None or line.foreman not in allowed]
    _refuse("track_out_of_service", "15.4", "That track is out of service and needs its foreman's permission", closed)
    return out_of_service


def check_back_up(lapped: Sequence[Restriction]) -> None:
    barring = [line for line in lapped if line.form in (Form.B, Form.OUT_OF_SERVICE)]
    _refuse("barred_place", "6.6", "A back-up must not be made into a Form B or track out of service", barring)


def _same_time(one: Restriction, other: Restriction) -> bool:
    assert one.starts and one.until and other.starts and other.until
    return one.starts < other.until and other.starts < one.until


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
