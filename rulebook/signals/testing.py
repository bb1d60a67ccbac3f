"""Judging a maintainer's test. The maintainer gives what was measured and seen, never the verdict."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import Any

from rulebook import names
from rulebook.errors import BadInput
from rulebook.signals.findings import Outcome, met, worst
from rulebook.signals.plant import ElementKind, Tolerance, Turnout, figure
from rulebook.signals.trouble import TroubleKind
from rulebook.signals.turnouts import SHUNT_FOULING_MPH

LEAST_OHMS = 10_000
OPENING_INCHES = {"facing": Decimal("0.25"), "trailing": Decimal("0.375")}
HELD_TO_FEET = 300
# Each condition of 236.51, with its paragraph and the exceptions that the paragraph makes.
CONDITIONS = {
    "broken_rail": ("(a)", ("shunt_fouling", "bypath", "foreign_current")),
    "occupied": ("(b)", ("hand_crossover", "foreign_matter")),
    "switch_open": ("(c)(1)", ()),
    "switch_unlocked": ("(c)(2)", ()),
    "derail_off": ("(c)(3)", ()),
}

Readings = Mapping[str, Any]


class Check(StrEnum):
    INSULATION = "insulation"
    INDUCTOR = "inductor"
    TRIP_ARM = "trip_arm"
    SWITCH = "switch"
    TRACK_CIRCUIT = "track_circuit"
    BUFFING_DEVICE = "buffing_device"
    AUDIBLE_INDICATOR = "audible_indicator"
    INTERCONNECTION = "interconnection"
    VISIBILITY = "visibility"
    POWER_SUPPLY = "power_supply"

    @property
    def label(self) -> str:
        return self.replace("_", " ").capitalize()


@dataclass(frozen=True)
class Standards:
    """What the railroad's own files add to the section."""

    tolerance: Tolerance | None = None
    turnouts: Sequence[Turnout] = ()  # Those in the track circuit.


@dataclass(frozen=True)
class Verdict:
    section: str
    outcome: Outcome
    detail: str
    trouble: TroubleKind | None  # The report that it opens.


@dataclass(frozen=True)
class Procedure:
    section: str
    made_on: str  # The field that names what was tested.
    trouble: TroubleKind
    judge: Callable[[Readings, Standards], tuple[Outcome, str]]
    needs: tuple[str, ...]
    may_have: tuple[str, ...] = ()


def check_element(check: Check, name: str, kind: str) -> None:
    if (check == Check.TRIP_ARM) != (kind == ElementKind.TRIP_ARM):
        actual = "a trip arm" if kind == ElementKind.TRIP_ARM else "an inductor"
        raise BadInput("roadway_element", f"{name} is {actual}, which this test is not for.")


def judge(check: Check, readings: Readings, standards: Standards) -> Verdict:
    procedure = PROCEDURES[check]
    for name in procedure.needs:
        if name not in readings:
            raise BadInput(name, "This test needs this reading.")
    for name in readings:
        if name not in procedure.needs + procedure.may_have:
            raise BadInput(name, f"This test takes {names.listed(procedure.needs + procedure.may_have)}.")
    outcome, detail = procedure.judge(readings, standards)
    section, trouble = procedure.section, procedure.trouble if outcome == Outcome.FAILED else None
    if check == Check.TRACK_CIRCUIT:
        section += CONDITIONS[readings["condition"]][0]
        # Rust or sand is no violation, but once it is known the trains must be safeguarded all the same.
        fouled = outcome == Outcome.EXCEPTED and readings["exception"] == "foreign_matter"
        if readings["condition"] == "occupied" and (trouble or fouled):
            trouble = TroubleKind.LOSS_OF_SHUNT
    return Verdict(section, outcome, detail, trouble)


def repeats(failed: Readings, later: Readings) -> bool:
    """Whether a later test of the same kind asked at least as much of the equipment as the one that failed."""
    same = all(failed.get(name) == later.get(name) for name in ("condition", "points"))
    same &= bool(failed.get("unlocked")) == bool(later.get("unlocked"))
    return same and Decimal(later.get("opening_inches", 0)) <= Decimal(failed.get("opening_inches", 0))


def _insulation(readings: Readings, standards: Standards) -> tuple[Outcome, str]:
    ohms = readings["ohms"]
    return met(ohms >= LEAST_OHMS), f"{ohms:,} ohms to ground. The least allowed is {LEAST_OHMS:,}."


def _position(readings: Readings, standards: Standards) -> tuple[Outcome, str]:
    height, distance, limits = readings["height_inches"], readings["distance_inches"], standards.tolerance
    said = f"{figure(height)} inches above the rail and {figure(distance)} from its gage side."
    if limits is None:
        return Outcome.NOT_CHECKED, f"{said} The railroad's tolerances are not on file."
    heights = limits.min_height_inches, limits.max_height_inches
    distances = limits.min_distance_inches, limits.max_distance_inches
    allowed = [" to ".join(map(figure, pair)) for pair in (heights, distances)]
    outcome = worst([met(heights[0] <= height <= heights[1]), met(distances[0] <= distance <= distances[1])])
    return outcome, f"{said} The railroad allows {allowed[0]} above and {allowed[1]} from it."


def _switch(readings: Readings, standards: Standards) -> tuple[Outcome, str]:
    opening, limit, feet = readings["opening_inches"], OPENING_INCHES[readings["points"]], readings.get("held_to_feet")
    if opening < 0:
        raise BadInput("opening_inches", "An opening cannot be less than nothing.")
    if readings["restrictive"] != (feet is not None):
        raise BadInput("held_to_feet", "Give this when, and only when, the restrictive condition came on.")
    state = f"{readings['points'].capitalize()} points open {figure(opening)} inch"
    state += " and unlocked" if readings.get("unlocked") else ""
    result = "no restrictive condition" if feet is None else f"restrictive to within {feet:,} feet of the points"
    said = f"{state}: {result}. From {figure(limit)} inch, or unlocked, it must hold to within {HELD_TO_FEET} feet."
    if feet is not None and feet <= HELD_TO_FEET:
        return Outcome.PASSED, said
    if opening >= limit or readings.get("unlocked"):
        return Outcome.FAILED, said
    return Outcome.NOT_CHECKED, f"{said} So small an opening proves nothing."


def _track_circuit(readings: Readings, standards: Standards) -> tuple[Outcome, str]:
    condition, exception = readings["condition"], readings.get("exception")
    if exception and exception not in CONDITIONS[condition][1]:
        raise BadInput("exception", f"The section makes no such exception for {condition}.")
    case = condition.replace("_", " ").capitalize()
    if readings["deenergized"]:
        return Outcome.PASSED, f"{case}: the circuit was de-energized, as it must be."
    said = f"{case}: the circuit stayed energized."
    if not exception:
        return Outcome.FAILED, f"{said} It must be de-energized."
    if exception == "shunt_fouling":
        speeds = [each.turnout_mph for each in standards.turnouts if each.shunt_fouling is not False]
        # A circuit that missed a broken rail is excused only by what is on file.
        if not speeds or any(mph is None or mph > SHUNT_FOULING_MPH for mph in speeds):
            allowed = f"a shunt fouling circuit at {SHUNT_FOULING_MPH} mph or less"
            return Outcome.FAILED, f"{said} The exception needs {allowed}, which the turnouts on file do not show."
    return Outcome.EXCEPTED, f"{said} The exception for {exception.replace('_', ' ')} applies."


def _interconnection(readings: Readings, standards: Standards) -> tuple[Outcome, str]:
    cab, roadway = readings["cab_mph"], readings["roadway_mph"]
    said = f"The cab signal allowed {cab} mph and the roadway signal {roadway}."
    if cab > roadway and readings.get("conditions_changed"):
        return Outcome.EXCEPTED, f"{said} Conditions in the block changed after the train passed the signal."
    return met(cab <= roadway), f"{said} The cab signal may not allow more."


def _seen(section: str, made_on: str, trouble: TroubleKind, **claims: str) -> Procedure:
    """A test of yes-or-no observations, all of which must hold. Each claim has a place for "not"."""

    def judged(readings: Readings, standards: Standards) -> tuple[Outcome, str]:
        said = " ".join(claim.format("" if readings[name] else "not ") for name, claim in claims.items())
        return met(all(readings[name] for name in claims)), said

    return Procedure(section, made_on, trouble, judged, tuple(claims))


_ELEMENT, _CAB = TroubleKind.ROADWAY_ELEMENT_FAILURE, TroubleKind.CAB_SIGNAL_FAILURE
_PLACE = ("height_inches", "distance_inches")
PROCEDURES = {
    Check.INSULATION: Procedure("236.527", "roadway_element", _ELEMENT, _insulation, ("ohms",)),
    Check.INDUCTOR: Procedure("236.529", "roadway_element", _ELEMENT, _position, _PLACE),
    Check.TRIP_ARM: Procedure("236.531", "roadway_element", _ELEMENT, _position, _PLACE),
    Check.SWITCH: Procedure(
        "236.528",
        "switch",
        TroubleKind.SWITCH_PROTECTION_FAILURE,
        _switch,
        ("points", "opening_inches", "restrictive"),
        ("held_to_feet", "unlocked"),
    ),
    Check.TRACK_CIRCUIT: Procedure(
        "236.51",
        "track_circuit",
        TroubleKind.TRACK_CIRCUIT_FAILURE,
        _track_circuit,
        ("condition", "deenergized"),
        ("exception",),
    ),
    Check.BUFFING_DEVICE: _seen(
        "236.26",
        "signal",
        TroubleKind.FALSE_PROCEED,
        restrictive_as_intended="With the buffing device, the aspect was {}at least as restrictive as intended.",
    ),
    Check.AUDIBLE_INDICATOR: _seen(
        "236.513",
        "train",
        _CAB,
        sounds_until_acknowledged="On a more restrictive aspect it was {}sounding until acknowledged.",
        distinctive="Its sound was {}distinctive.",
        audible_throughout="It was {}clearly audible throughout the cab.",
    ),
    Check.INTERCONNECTION: Procedure(
        "236.514", "train", _CAB, _interconnection, ("cab_mph", "roadway_mph"), ("conditions_changed",)
    ),
    Check.VISIBILITY: _seen(
        "236.515", "train", _CAB, plainly_visible="The cab signals were {}plainly visible from the crew's stations."
    ),
    Check.POWER_SUPPLY: _seen("236.516", "train", _CAB, isolated="The power supply was {}separate or isolated."),
}
