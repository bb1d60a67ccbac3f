"""Shunt fouling circuits (236.51) and the signals at spring switches (236.14)."""

from collections.abc import Iterator

from rulebook.signals.findings import Finding, Outcome, met
from rulebook.signals.plant import Indication, SpringLayout, Turnout

SHUNT_FOULING_MPH = 45
DETECTION_FEET = 1500


def shunt_fouling(name: str, turnout: Turnout) -> Finding:
    mph, limit = turnout.turnout_mph, f"One is allowed up to {SHUNT_FOULING_MPH} mph."
    if turnout.shunt_fouling is False:
        outcome, detail = Outcome.PASSED, "It has no shunt fouling circuit."
    elif mph is None:
        outcome, detail = Outcome.NOT_CHECKED, "The speed through the turnout is not on file."
    elif turnout.shunt_fouling:
        outcome, detail = met(mph <= SHUNT_FOULING_MPH), f"It has a shunt fouling circuit at {mph} mph. {limit}"
    else:
        outcome, detail = (
            Outcome.NOT_CHECKED,
            f"Whether this {mph} mph turnout has a shunt fouling circuit is not on file.",
        )
    return Finding("236.51(a)", name, outcome, detail)


def spring_switch(name: str, turnout: Turnout) -> Iterator[Finding]:
    if not turnout.spring_layout:
        yield Finding("236.14", name, Outcome.NOT_CHECKED, "The layout at this spring switch is not on file.")
        return
    one_way = turnout.spring_layout == SpringLayout.ONE_DIRECTION
    occupied = "the block occupied" if one_way else "a preceding train in the block"
    judged = _at_most(Indication.RESTRICTED_SPEED, turnout.when_block_occupied, occupied)
    yield Finding("236.14(a)" if one_way else "236.14(b)", name, *judged)
    if not one_way:
        judged = _at_most(Indication.STOP, turnout.when_train_opposing, "an opposing train in the block")
        yield Finding("236.14(b)", name, *judged)
    yield Finding("236.14(a)" if one_way else "236.14(c)", name, *_approach(turnout))


def _at_most(limit: Indication, given: str, case: str) -> tuple[Outcome, str]:
    if not given:
        return Outcome.NOT_CHECKED, f"The indication with {case} is not on file."
    shown = Indication(given)
    return met(shown.rank <= limit.rank), f"With {case} it indicates {shown.label}. The most allowed is {limit.label}."


def _approach(turnout: Turnout) -> tuple[Outcome, str]:
    outcome, detail = _at_most(Indication.STOP, turnout.when_train_approaching, "a train approaching on the main")
    feet = turnout.detection_feet
    if feet is None:
        detail += " How far out a train is detected is not on file."
        outcome = Outcome.FAILED if outcome == Outcome.FAILED else Outcome.NOT_CHECKED
    else:
        detail += f" A train is detected {feet:,} feet before the approach signal; the least is {DETECTION_FEET:,}."
        outcome = Outcome.FAILED if feet < DETECTION_FEET else outcome
    if outcome == Outcome.FAILED and turnout.time_locking:
        return Outcome.EXCEPTED, f"{detail} Approach or time locking is used, which allows it."
    if outcome == Outcome.FAILED:
        return outcome, f"{detail} No approach or time locking is on file."
    return outcome, detail
