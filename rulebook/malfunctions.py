"""What can be wrong at a crossing, and how trains must pass it (6.32.2; 49 CFR 234.105 to 234.107)."""

from dataclasses import dataclass
from enum import StrEnum

from rulebook.errors import Refusal

CAUTION_MPH = 15
WARNING_SYSTEM = "warning_system"


class Kind(StrEnum):
    ACTIVATION_FAILURE = "activation_failure"
    DISABLED = "disabled"
    PARTIAL_ACTIVATION = "partial_activation"
    FALSE_ACTIVATION = "false_activation"
    POWER_OFF = "power_off"
    OBSTRUCTION = "obstruction"
    BLOCKED_VIEW = "blocked_view"
    OTHER = "other"
    NOT_SURE = "not_sure"  # Only a call is of this kind. Its report is of an activation failure.

    @property
    def label(self) -> str:
        return _KIND_LABELS.get(self) or self.replace("_", " ").capitalize()

    @property
    def treated_as(self) -> "Kind":
        return Kind.ACTIVATION_FAILURE if self == Kind.NOT_SURE else self

    @property
    def trouble(self) -> str:
        """Calls about one trouble share a report. Towing a car away must not end the protection of dead gates."""
        return WARNING_SYSTEM if self.treated_as in _WORST_FIRST else str(self)


_WORST_FIRST = (Kind.ACTIVATION_FAILURE, Kind.DISABLED, Kind.PARTIAL_ACTIVATION, Kind.FALSE_ACTIVATION, Kind.POWER_OFF)
_KIND_LABELS = {
    Kind.DISABLED: "Warning system disabled",
    Kind.POWER_OFF: "Power-off indication",
    Kind.OBSTRUCTION: "Vehicle or obstruction on the track",
    Kind.OTHER: "Unsafe condition",
    Kind.NOT_SURE: "Trouble of an unknown kind",
}


class Flaggers(StrEnum):
    NONE = "none"
    SOME = "some"
    EACH_DIRECTION = "each_direction"


class Instruction(StrEnum):
    NORMAL_SPEED = "normal_speed"
    CAUTION = "15_mph"
    FLAG_FROM_GROUND = "flag_from_ground"
    STOP_THEN_FLAGGER = "stop_then_flagger"
    STOP_AND_FLAG = "stop_and_flag"
    STOP_UNTIL_CLEAR = "stop_until_clear"
    NOT_SET = "not_set"

    @property
    def label(self) -> str:
        return {
            Instruction.NORMAL_SPEED: "Normal speed",
            Instruction.CAUTION: f"{CAUTION_MPH} MPH",
            Instruction.FLAG_FROM_GROUND: f"{CAUTION_MPH} MPH, flagged from the ground",
            Instruction.STOP_THEN_FLAGGER: "Stop, then go on the flagger's signal",
            Instruction.STOP_AND_FLAG: "Stop, and a crew member flags",
            Instruction.STOP_UNTIL_CLEAR: "Stop until it is reported clear",
            Instruction.NOT_SET: "No speed is set",
        }[self]


@dataclass(frozen=True)
class Protection:
    """Who is warning highway traffic, and whether the system has been switched off."""

    flaggers: Flaggers = Flaggers.NONE
    officer: bool = False
    out_of_service: bool = False

    @property
    def sentences(self) -> list[str]:
        said = {
            "The warning system is out of service.": self.out_of_service,
            "Flaggers cover every direction.": self.flaggers == Flaggers.EACH_DIRECTION,
            "Flaggers cover only some directions.": self.flaggers == Flaggers.SOME,
            "A uniformed officer is warning traffic.": self.officer,
            "Nobody is warning traffic.": self.flaggers == Flaggers.NONE and not self.officer,
        }
        return [sentence for sentence, true in said.items() if true]


@dataclass(frozen=True)
class Passage:
    """For one way of moving over the crossing."""

    federal: Instruction
    governing: Instruction


@dataclass(frozen=True)
class Ruling:
    leading: Passage  # An engine or cab car is in front.
    shove: Passage
    rule: str  # Where the governing instruction comes from.


_NORMAL = Passage(Instruction.NORMAL_SPEED, Instruction.NORMAL_SPEED)
REPAIRED = Ruling(_NORMAL, _NORMAL, "Rule 6.32.2")


def worse(kind: Kind, other: Kind) -> Kind:
    """Of two kinds of the same trouble."""
    return kind if kind == other else min(kind, other, key=_WORST_FIRST.index)


def ruling(kind: Kind, protection: Protection, *, federal_table: bool) -> Ruling:
    section = _section(kind, protection)
    leading, shove = _federal(section, protection)
    if kind == Kind.OBSTRUCTION:
        governing, rule = Instruction.STOP_UNTIL_CLEAR, "49 CFR 234.305"
    elif kind == Kind.BLOCKED_VIEW and not section:
        governing, rule = Instruction.CAUTION, "49 CFR 234.305"
    elif federal_table and section and kind.trouble == WARNING_SYSTEM:
        governing, rule = leading, f"49 CFR {section}"
    else:
        # An officer is not an equipped flagger, so under this rule one changes nothing.
        covered = protection.flaggers == Flaggers.EACH_DIRECTION
        governing, rule = Instruction.STOP_THEN_FLAGGER if covered else Instruction.STOP_AND_FLAG, "Rule 6.32.2"
    governing_shove = Instruction.FLAG_FROM_GROUND if governing == Instruction.CAUTION else governing
    return Ruling(Passage(leading, governing), Passage(shove, governing_shove), rule)


def _section(kind: Kind, protection: Protection) -> str | None:
    if protection.out_of_service or kind in (Kind.ACTIVATION_FAILURE, Kind.DISABLED):
        return "234.105"
    return {Kind.PARTIAL_ACTIVATION: "234.106", Kind.FALSE_ACTIVATION: "234.107"}.get(kind)


def _federal(section: str | None, protection: Protection) -> tuple[Instruction, Instruction]:
    """The minimum for a leading engine, and for a shove."""
    if section is None:
        return Instruction.NOT_SET, Instruction.NOT_SET
    if protection.officer or protection.flaggers == Flaggers.EACH_DIRECTION:
        return Instruction.NORMAL_SPEED, Instruction.NORMAL_SPEED
    if section != "234.105":
        return Instruction.CAUTION, Instruction.FLAG_FROM_GROUND
    both = Instruction.CAUTION if protection.flaggers == Flaggers.SOME else Instruction.STOP_AND_FLAG
    return both, both


@dataclass(frozen=True)
class BulletinLine:
    mph: int
    head_end: bool
    text: str


_ORDERS = {
    Instruction.NORMAL_SPEED: "Proceed over the crossing at normal speed.",
    Instruction.CAUTION: "Proceed with caution. A crew member on the ground must flag a shoving movement across.",
    Instruction.STOP_THEN_FLAGGER: "Stop before the crossing, then proceed on the flagger's hand signal.",
    Instruction.STOP_AND_FLAG: (
        "Stop before the crossing, then proceed on the hand signal of a crew member on the ground warning traffic."
    ),
    Instruction.STOP_UNTIL_CLEAR: "Stop short of the crossing until the dispatcher says that it is clear.",
}


def bulletin_line(
    kind: Kind, protection: Protection, governing: Instruction, *, highway: str, track_mph: int | None
) -> BulletinLine:
    """A Form A always gives a speed, so normal speed is written as the track's own, or 15 where that is unknown."""
    if governing == Instruction.NORMAL_SPEED and not track_mph:
        governing = Instruction.CAUTION
    mph = {Instruction.NORMAL_SPEED: track_mph or 0, Instruction.CAUTION: CAUTION_MPH}.get(governing, 0)
    sentences = [f"{kind.label} at {highway or 'the road crossing'}.", *protection.sentences, _ORDERS[governing]]
    return BulletinLine(mph, governing != Instruction.STOP_UNTIL_CLEAR, " ".join([*sentences, "Sound the horn."]))


def check_repair(kind: Kind, *, tested: bool) -> None:
    if not tested:
        done = "the warning system has been tested" if kind.trouble == WARNING_SYSTEM else "it is seen to be safe"
        raise Refusal("not_tested", "6.32.2", f"The crossing stays protected until {done}.")
