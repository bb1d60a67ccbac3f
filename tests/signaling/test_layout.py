"""The review of the layout, with each figure just under, at and just over."""

from dataclasses import replace
from datetime import date

import pytest

from rulebook.signals import aspects, spacing, turnouts
from rulebook.signals.blocks import Blocks
from rulebook.signals.plant import Aspect, BrakingDistance, Plant, Signal, Turnout
from rulebook.signals.review import review

SPRING = Turnout(1, 10, False, "either_direction", "restricted_speed", "stop", "stop", 1500, False)
STOP, CLEAR = Aspect("Stop", "stop", "red"), Aspect("Clear", "proceed", "green")
APPROACH, MEDIUM = Aspect("Approach", "approach", "yellow", 30), Aspect("Medium", "approach", "yellow", 40)


def outcomes(findings, section):
    return [each.outcome for each in findings if each.section.startswith(section)]


def of_aspect(aspect, section, today=date(2030, 3, 1)):
    findings = aspects.review([aspect, STOP, CLEAR, APPROACH, MEDIUM], today)
    return outcomes([each for each in findings if each.subject == "Aspect Tried"], section)


@pytest.mark.parametrize(
    ("indication", "lights", "outcome"),
    [
        *(("stop", lights, "passed") for lights in ("red", "red over red", "horizontal")),
        *(("stop", lights, "failed") for lights in ("yellow", "red over green", "dark")),
        *(("approach", lights, "passed") for lights in ("yellow", "lunar", "diagonal", "yellow over green")),
        *(("approach", lights, "failed") for lights in ("green", "red")),
        *(("proceed", lights, "passed") for lights in ("green", "vertical", "green over red")),
        ("proceed", "yellow", "failed"),
        ("restricted_speed", "flashing red", "not_checked"),
        ("stop", "", "not_checked"),
    ],
)
def test_each_indication_has_its_colour(indication, lights, outcome):
    assert of_aspect(Aspect("Tried", indication, lights), "236.23(d)") == [outcome]


@pytest.mark.parametrize(
    ("left", "outcome"),
    [
        *((name, "passed") for name in ("Stop", "dark", "Approach")),
        *((name, "failed") for name in ("Clear", "Medium")),
        ("", "not_checked"),
    ],
)
def test_a_failed_lamp_or_missing_marker_leaves_nothing_less_restrictive(left, outcome):
    tried = Aspect("Tried", "approach", "yellow over green", 30, lamp_out=left, marker="plate", marker_missing=left)
    assert of_aspect(tried, "236.23(f)") == [outcome, outcome]


@pytest.mark.parametrize(
    ("day", "filed", "unfiled"), [(30, "passed", "due"), (31, "passed", "due"), (32, "failed", "failed")]
)
def test_a_change_is_filed_within_thirty_days(day, filed, unfiled):
    tried, then = (
        Aspect("Tried", "stop", effective_on=date(2030, 1, 1)),
        date.fromordinal(date(2029, 12, 31).toordinal() + day),
    )
    assert of_aspect(replace(tried, filed_on=then), "236.23(e)") == [filed]
    assert of_aspect(tried, "236.23(e)", today=then) == [unfiled]


def test_the_filing_of_an_older_version_does_not_cover_a_change():
    tried = Aspect("Tried", "stop", effective_on=date(2030, 1, 1), filed_on=date(2013, 5, 1))
    assert of_aspect(tried, "236.23(e)", today=date(2030, 1, 5)) == ["due"]
    assert of_aspect(tried, "236.23(e)") == ["not_checked"]


@pytest.fixture
def spaced(territory):
    """Two signals a mile apart on 60 mph track."""
    coast = territory.subdivision("Coast")

    def findings(*braking, first=(), second=()):
        main = coast.track("Main").id
        pair = [
            Signal(1, "A", main, 72_000, "north", **dict(first)),
            Signal(2, "B", main, 73_000, "north", **dict(second)),
        ]
        blocks = Blocks(territory, coast, pair)
        return [each for each in spacing.review(blocks, braking) if each.subject == "Signal A to signal B"]

    return findings


@pytest.mark.parametrize(("feet", "outcome"), [(5279, "passed"), (5280, "passed"), (5281, "failed")])
def test_signals_are_a_braking_distance_apart(spaced, feet, outcome):
    [finding] = spaced(BrakingDistance("Freight", 60, feet))
    assert (finding.section, finding.outcome) == ("236.24", outcome)
    assert finding.detail == f"5,280 feet apart. Braking from 60 mph to a stop takes {feet:,} feet (Freight)."
    assert outcomes(spaced(first={"braking_feet": feet}), "236.24") == [outcome]
    slowing = spaced(BrakingDistance("Slowing", 60, feet, to_mph=30), second={"approach_mph": 30})
    assert outcomes(slowing, "236.24") == ["not_checked", outcome]


def test_a_braking_distance_is_never_worked_out_from_another(spaced):
    for other in (BrakingDistance("Slower", 59, 100), BrakingDistance("Southward", 60, 100, direction="south")):
        assert outcomes(spaced(other), "236.24") == ["not_checked"]
    assert outcomes(spaced(BrakingDistance("Light", 60, 3000), BrakingDistance("Coal", 40, 6000)), "236.24") == [
        "failed"
    ]


@pytest.mark.parametrize(
    ("mph", "fitted", "outcome"),
    [
        (44, True, "passed"),
        (45, True, "passed"),
        (46, True, "failed"),
        (46, False, "passed"),
        (46, None, "not_checked"),
        (None, True, "not_checked"),
    ],
)
def test_no_shunt_fouling_circuit_above_45_mph(mph, fitted, outcome):
    assert turnouts.shunt_fouling("CP 80", Turnout(1, mph, fitted)).outcome == outcome


def spring(**changed):
    return [(each.section[6:], each.outcome) for each in turnouts.spring_switch("S", replace(SPRING, **changed))]


@pytest.mark.parametrize(
    ("layout", "paragraph"), [("one_direction", "(a)"), ("either_direction", "(c)"), ("reverse_main", "(c)")]
)
@pytest.mark.parametrize(
    ("changed", "outcome"),
    [
        ({"detection_feet": 1499}, "failed"),
        ({"detection_feet": 1500}, "passed"),
        ({"detection_feet": 1501}, "passed"),
        ({"detection_feet": None}, "not_checked"),
        ({"detection_feet": 1499, "time_locking": True}, "excepted"),
        ({"when_train_approaching": "restricted_speed"}, "failed"),
        ({"when_train_approaching": "restricted_speed", "time_locking": True}, "excepted"),
        ({"when_train_approaching": ""}, "not_checked"),
    ],
)
def test_a_spring_switch_signal_is_at_stop_for_a_train_within_1500_feet(layout, paragraph, changed, outcome):
    assert spring(spring_layout=layout, **changed)[-1] == (paragraph, outcome)


def test_time_locking_does_not_excuse_an_occupied_block():
    assert spring() == [("(b)", "passed"), ("(b)", "passed"), ("(c)", "passed")]
    lax = {"when_block_occupied": "approach", "when_train_opposing": "restricted_speed", "time_locking": True}
    assert spring(**lax)[:2] == [("(b)", "failed"), ("(b)", "failed")]
    assert spring(spring_layout="one_direction", **lax) == [("(a)", "failed"), ("(a)", "passed")]
    assert spring(spring_layout="") == [("", "not_checked")]


def test_with_nothing_on_file_nothing_passes(territory):
    findings = review(territory, dict.fromkeys(territory.subdivisions, Plant()), [], today=date(2030, 1, 1))
    assert {each.outcome for each in findings} == {"not_checked"}
    assert {each.section for each in findings} == {"236.23", "236.24", "236.51(a)"}
