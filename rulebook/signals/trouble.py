"""What each kind of signal trouble needs: the protecting bulletin, the signals to hold, and the desk's duties."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from enum import StrEnum

from rulebook import names
from rulebook.signals.blocks import Blocks
from rulebook.signals.plant import RoadwayElement, Signal, TrackCircuit
from rulebook.territory import Span, Switch, Territory, merged

RESTRICTED_MPH = 20  # The ceiling of restricted speed (6.27).
FRA_REPORT_WITHIN = timedelta(days=15)
FRA_WARNING_AHEAD = timedelta(days=3)


class TroubleKind(StrEnum):
    DARK_SIGNAL = "dark_signal"
    IMPROPER_SIGNAL = "improper_signal"
    FALSE_PROCEED = "false_proceed"
    BROKEN_RAIL = "broken_rail"
    LOSS_OF_SHUNT = "loss_of_shunt"
    TRACK_CIRCUIT_FAILURE = "track_circuit_failure"
    SWITCH_PROTECTION_FAILURE = "switch_protection_failure"
    ROADWAY_ELEMENT_FAILURE = "roadway_element_failure"
    CAB_SIGNAL_FAILURE = "cab_signal_failure"
    SIGNALS_SUSPENDED = "signals_suspended"

    @property
    def label(self) -> str:
        return self.replace("_", " ").capitalize()

    @property
    def rule(self) -> str:
        return _TERMS[self][0]

    @property
    def found_on(self) -> tuple[str, ...]:
        """What a report of it may name. Any kind may be reported by its limits instead."""
        return _FOUND_ON[self]


_MOST_RESTRICTIVE = "Regard it as showing its most restrictive indication."
_RESTRICTED = "Move at restricted speed."
_DISTRUST = "Do not rely on signals to show that the track is clear."
_TERMS = {
    TroubleKind.DARK_SIGNAL: ("5.15", _MOST_RESTRICTIVE),
    TroubleKind.IMPROPER_SIGNAL: ("5.15", _MOST_RESTRICTIVE),
    TroubleKind.FALSE_PROCEED: ("5.15", f"{_MOST_RESTRICTIVE} {_DISTRUST}"),
    TroubleKind.BROKEN_RAIL: ("49 CFR 236.51", ""),
    TroubleKind.LOSS_OF_SHUNT: ("49 CFR 236.51", _DISTRUST),
    TroubleKind.TRACK_CIRCUIT_FAILURE: ("49 CFR 236.51", _DISTRUST),
    TroubleKind.SWITCH_PROTECTION_FAILURE: ("49 CFR 236.528", "Stop short of the switch and examine its points."),
    TroubleKind.ROADWAY_ELEMENT_FAILURE: ("49 CFR 236.526", "Do not rely on automatic train stop or train control."),
    TroubleKind.CAB_SIGNAL_FAILURE: ("5.15", "Do not rely on cab signals."),
    TroubleKind.SIGNALS_SUSPENDED: (
        "5.15",
        "Do not rely on signals to show that the track is clear or a switch lined.",
    ),
}
_FOUND_ON = {
    TroubleKind.DARK_SIGNAL: ("signal",),
    TroubleKind.IMPROPER_SIGNAL: ("signal",),
    TroubleKind.FALSE_PROCEED: ("signal",),
    TroubleKind.BROKEN_RAIL: ("track_circuit", "switch"),
    TroubleKind.LOSS_OF_SHUNT: ("track_circuit", "switch"),
    TroubleKind.TRACK_CIRCUIT_FAILURE: ("track_circuit",),
    TroubleKind.SWITCH_PROTECTION_FAILURE: ("switch",),
    TroubleKind.ROADWAY_ELEMENT_FAILURE: ("roadway_element", "signal"),
    TroubleKind.CAB_SIGNAL_FAILURE: ("train", "track_circuit"),
    TroubleKind.SIGNALS_SUSPENDED: ("track_circuit",),
}
_NOT_FOR_FRA = (
    TroubleKind.DARK_SIGNAL,
    TroubleKind.IMPROPER_SIGNAL,
    TroubleKind.BROKEN_RAIL,
    TroubleKind.SIGNALS_SUSPENDED,
)
_SIGNALS_MAY_LIE = (TroubleKind.FALSE_PROCEED, TroubleKind.LOSS_OF_SHUNT, TroubleKind.TRACK_CIRCUIT_FAILURE)

Equipment = Signal | TrackCircuit | RoadwayElement | Switch


class DutyKind(StrEnum):
    HOLD_SIGNALS = "hold_signals"
    ABSOLUTE_BLOCK = "absolute_block"
    CALL_MAINTAINER = "call_maintainer"
    CALL_TRACK_FORCES = "call_track_forces"
    TELL_OTHER_DESKS = "tell_other_desks"
    FRA_REPORT = "fra_report"
    RESTORE_SIGNALS = "restore_signals"

    @property
    def protects(self) -> bool:
        """Whether trains are at risk until it is done."""
        return self in (DutyKind.HOLD_SIGNALS, DutyKind.ABSOLUTE_BLOCK)

    @property
    def outlives_repair(self) -> bool:
        return self == DutyKind.FRA_REPORT


@dataclass(frozen=True)
class Duty:
    kind: DutyKind
    text: str
    rule: str = ""
    within: timedelta | None = None


@dataclass(frozen=True)
class Protection:
    lines: tuple[tuple[Span, int], ...]  # Each stretch with its speed. With none, the bulletin goes by train.
    text: str
    held: tuple[Signal, ...]
    duties: tuple[Duty, ...]
    beyond: Mapping[int, "Protection"] = field(default_factory=dict)  # What it needs across a junction, by subdivision.


def title(equipment: Equipment) -> str:
    nouns = {Signal: "signal ", TrackCircuit: "track circuit ", RoadwayElement: "roadway element ", Switch: ""}
    return nouns[type(equipment)] + equipment.name


def protect_equipment(blocks: Blocks, kind: TroubleKind, equipment: Equipment) -> Protection:
    territory, own = blocks.territory, None
    match equipment:
        case Signal():
            own, spans = equipment, []
        case RoadwayElement():
            own = next((signal for signal in blocks.signals if signal.id == equipment.signal_id), None)
            point = territory.tracks[equipment.track_id].span(equipment.position, equipment.position)
            if own is None:
                spans = [blocks.around(point)]
            else:
                spans = [point.between(*sorted((point.low, own.position))) if own.track_id == point.track_id else point]
        case TrackCircuit():
            spans = [territory.tracks[equipment.track_id].span(equipment.low, equipment.high)]
        case Switch():
            zones = [zone for zone in equipment.zones if zone.subdivision_id == blocks.subdivision.id]
            spans = zones if kind == TroubleKind.BROKEN_RAIL else [blocks.around(zone) for zone in zones]
    if own:
        spans += blocks.of[own].spans
    # Where the fault may be in the track and not in one signal, trains must be kept out from every side.
    alone = own and kind != TroubleKind.BROKEN_RAIL and kind not in _SIGNALS_MAY_LIE
    held = [own] if own and alone else list(dict.fromkeys([*filter(None, [own]), *blocks.governing(spans)]))
    return _protection(blocks, kind, f"at {title(equipment)}", merged(spans), held)


def protect_track(blocks: Blocks, kind: TroubleKind, spans: Sequence[Span], at: str) -> Protection:
    """Limits stand as given. One point says where a rail is broken, but not how far a signal governs."""
    if kind != TroubleKind.BROKEN_RAIL and all(span.low == span.high for span in spans):
        spans = [blocks.around(span) for span in spans]
    return _protection(blocks, kind, at, spans, blocks.governing(spans))


def protect_train(train: str) -> Protection:
    """A cab signal that has failed on the engine goes wherever the engine does."""
    kind = TroubleKind.CAB_SIGNAL_FAILURE
    text = f"{kind.label} on {train}. It must not rely on cab signals, and moves at restricted speed on signaled track."
    duties = (
        Duty(DutyKind.ABSOLUTE_BLOCK, f"Keep the block ahead of {train} clear of every other movement."),
        Duty(DutyKind.CALL_MAINTAINER, "Call the signal maintainer."),
        Duty(DutyKind.TELL_OTHER_DESKS, f"Report it on each other subdivision that {train} will run over."),
        _fra_report(kind),
    )
    return Protection((), text, (), duties)


def _protection(
    blocks: Blocks, kind: TroubleKind, at: str, spans: Sequence[Span], held: Sequence[Signal]
) -> Protection:
    """A bulletin and a desk each have one subdivision, so what lies across a junction is set apart."""
    territory, home, stop = blocks.territory, blocks.subdivision, kind == TroubleKind.BROKEN_RAIL
    spans_on, held_on = defaultdict[int, list[Span]](list), defaultdict[int, list[Signal]](list)
    for span in spans:
        spans_on[span.subdivision_id].append(span)
    for signal in held:
        held_on[blocks.subdivision_of(signal).id].append(signal)
    others = sorted({*spans_on, *held_on} - {home.id})
    beyond = {each: _beyond(blocks, kind, at, spans_on[each], held_on[each]) for each in others}
    spans, held = spans_on[home.id], held_on[home.id]
    text = f"{kind.label} {at}." if stop else f"{kind.label} {at}. {_TERMS[kind][1]} {_RESTRICTED}"
    widened = (span.between(span.low - 1, span.high + 1) for span in spans)
    signaled = any(stretch.signaled for span in widened for stretch in territory.stretches(span))
    duties = tuple(_duties(kind, held, signaled=signaled or not stop))
    return Protection(_lines(territory, spans, 0 if stop else RESTRICTED_MPH), text, tuple(held), duties, beyond)


def _beyond(blocks: Blocks, kind: TroubleKind, at: str, spans: Sequence[Span], held: Sequence[Signal]) -> Protection:
    """Where only a signal leads to the trouble, the line covers its block as far as the junction."""
    leading = [s for each in held for s in blocks.of[each].spans if s.subdivision_id == blocks.subdivision_of(each).id]
    text = " ".join(filter(None, [f"{kind.label} {at} on {blocks.subdivision.name}.", _TERMS[kind][1], _RESTRICTED]))
    duties = tuple(duty for duty in _duties(kind, held, signaled=True) if duty.kind.protects)
    return Protection(_lines(blocks.territory, merged([*spans, *leading]), RESTRICTED_MPH), text, tuple(held), duties)


def _lines(territory: Territory, spans: Sequence[Span], mph: int) -> tuple[tuple[Span, int], ...]:
    """A bulletin must never name a speed above the track's own."""
    return tuple((span, min([mph, *(s.max_mph for s in territory.stretches(span) if s.max_mph)])) for span in spans)


def restoring(held: Sequence[str], *, withdrawn: bool = False) -> Duty:
    """For the desk across a junction, whose report closes with another, and wherever a report is withdrawn."""
    which = f"signal{'s' * (len(held) > 1)} {names.listed(held)}" if held else "the signals"
    why = "The report is withdrawn" if withdrawn else "It is repaired"
    return Duty(DutyKind.RESTORE_SIGNALS, f"{why}. Have {which} restored, unless held for another report.")


def _duties(kind: TroubleKind, held: Sequence[Signal], *, signaled: bool) -> list[Duty]:
    duties = []
    if held or signaled:
        which = f"signal{'s' * (len(held) > 1)} {names.listed(signal.name for signal in held)}"
        text = f"Have {which if held else 'each signal that governs this track'} held at the most restrictive aspect."
        duties.append(Duty(DutyKind.HOLD_SIGNALS, text, kind.rule))
    if kind in _SIGNALS_MAY_LIE:
        duties.append(Duty(DutyKind.ABSOLUTE_BLOCK, "Let only one movement at a time into these limits.", kind.rule))
    if kind == TroubleKind.BROKEN_RAIL:
        duties.append(Duty(DutyKind.CALL_TRACK_FORCES, "Call the track forces."))
    if held or signaled:
        duties.append(Duty(DutyKind.CALL_MAINTAINER, "Call the signal maintainer."))
    if kind not in _NOT_FOR_FRA:
        duties.append(_fra_report(kind))
    return duties


def _fra_report(kind: TroubleKind) -> Duty:
    """Whether any failure but a false proceed was a hazard is for a person to say, so each is put to one."""
    text = "File form F6180-14 with FRA" + ("." if kind == TroubleKind.FALSE_PROCEED else ", if it endangered a train.")
    return Duty(DutyKind.FRA_REPORT, text, "49 CFR 233.7", FRA_REPORT_WITHIN)
