"""The daily checklists (22.3, 22.4, appendix) and speed limits (22.10.1) of track cars."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from rulebook.errors import BadInput
from rulebook.ontrack.methods import Facts, label


class Car(StrEnum):
    LIGHT_HYRAIL = "light_hyrail"  # A pickup or sport utility vehicle.
    HEAVY_HYRAIL = "heavy_hyrail"
    MACHINE = "machine"


class Answer(StrEnum):
    YES = "yes"
    NO = "no"
    NOT_APPLICABLE = "not_applicable"


@dataclass(frozen=True)
class Item:
    key: str
    text: str
    may_not_apply: bool = False


_KIT_AND_MANUAL = (Item("flagging_kit", "Flagging kit on board"), Item("manual", "Operating manual on board"))
_TOWING = (
    Item("tow_bar", "If towing: tow bar sound and secure", may_not_apply=True),
    Item("towing_brakes", "If towing: brakes can stop the load", may_not_apply=True),
)
_HYRAIL = (
    Item("inspection_tag", "Inspection tag on the driver's visor"),
    Item("inspected_in_year", "Tag dated within 12 months"),
    Item("backup_alarm", "Back-up alarm works"),
    Item("strobe", "Strobe light works"),
    *_KIT_AND_MANUAL,
    Item("guide_wheel_wear", "Guide wheels free of uneven or heavy wear"),
    Item("guide_wheel_alignment", "Guide wheels aligned; flanges do not bind or climb"),
    Item("safety_pins", "Safety pins and wearing parts sound"),
    *_TOWING,
)
_MACHINE = (
    Item("inspected", "Inspected before use"),
    Item("lights", "Head, work and brake lights work"),
    Item("horn_and_mirrors", "Horn and mirrors in order"),
    Item("extinguisher_and_first_aid", "Fire extinguisher and first aid kit in order"),
    Item("alarm_and_beacon", "Back-up alarm and beacon work"),
    Item("seat", "Operator's seat safe"),
    Item("heater", "Heater works"),
    Item("windows", "Windows whole and uncracked"),
    Item("turntable", "Turntable secured, if fitted", may_not_apply=True),
    Item("rider_positions", "A secure place for every rider"),
    Item("light_weight", "Light weight marked on the machine"),
    *_KIT_AND_MANUAL,
    Item("cab_air", "Air conditioning or cab pressure works, if fitted", may_not_apply=True),
    *_TOWING,
)
ITEMS = {Car.LIGHT_HYRAIL: _HYRAIL, Car.HEAVY_HYRAIL: _HYRAIL, Car.MACHINE: _MACHINE}


def speed_limits(car: Car, maker_mph: int | None = None) -> dict[str, int]:
    """The manufacturer's speed governs wherever it is lower."""
    forward = 35 if car == Car.LIGHT_HYRAIL else 25
    limits = {"forward": forward, "in_reverse": 20, "over_switch_or_frog": 15, "over_automatic_switch": 10}
    return {where: min(mph, maker_mph or mph) for where, mph in limits.items()}


def defects(car: Car, answers: Mapping[str, Answer], exceptions: str) -> list[str]:
    """The items that need repair. Every item must have an answer."""
    items = {item.key: item for item in ITEMS[car]}
    for key in answers:
        if key not in items:
            raise BadInput(f"answers.{key}", "This is not on that checklist.")
    for key, item in items.items():
        if key not in answers or (answers[key] == Answer.NOT_APPLICABLE and not item.may_not_apply):
            raise BadInput(f"answers.{key}", f"Answer yes or no: {item.text}.")
    failed = [item.text for key, item in items.items() if answers[key] == Answer.NO]
    if failed and not exceptions:
        raise BadInput("exceptions", "Describe each item that needs repair.")
    return failed


def warnings(failed: list[str], *, tagged_and_reported: bool) -> list[str]:
    found = [f"Answered no, so it needs repair: {text}." for text in failed]
    if failed and not tagged_and_reported:
        found.append("What cannot be repaired must be tagged, dated and reported to the shop.")
    return found


def facts(car: Car, answers: Mapping[str, Answer]) -> Facts:
    return [(item.text, label(answers[item.key])) for item in ITEMS[car]]
