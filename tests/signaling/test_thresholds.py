"""Each figure of a maintainer's test, just under, at and just over."""

from decimal import Decimal

import pytest

from rulebook.errors import BadInput
from rulebook.signals.plant import Tolerance, Turnout, inches
from rulebook.signals.testing import CONDITIONS, Check, Standards, judge, repeats

OURS = Standards(Tolerance("inductor", Decimal("2.25"), Decimal("2.75"), Decimal(19), Decimal(20)))


def judged(check, standards=OURS, **readings):
    exact = {name: inches(value) if name.endswith("_inches") else value for name, value in readings.items()}
    return judge(Check(check), exact, standards)


@pytest.mark.parametrize(("ohms", "outcome"), [(9_999, "failed"), (10_000, "passed"), (10_001, "passed")])
def test_insulation_is_at_least_ten_thousand_ohms(ohms, outcome):
    verdict = judged("insulation", ohms=ohms)
    assert (verdict.section, verdict.outcome) == ("236.527", outcome)
    assert verdict.trouble == ("roadway_element_failure" if outcome == "failed" else None)
    assert verdict.detail == f"{ohms:,} ohms to ground. The least allowed is 10,000."


@pytest.mark.parametrize(
    ("points", "opening", "outcome"),
    [
        ("facing", "0.249", "not_checked"),
        ("facing", "1/4", "failed"),
        ("facing", "0.251", "failed"),
        ("trailing", "0.374", "not_checked"),
        ("trailing", "3/8", "failed"),
        ("trailing", "0.376", "failed"),
    ],
)
def test_a_switch_that_restricts_nothing_fails_from_its_opening_on(points, opening, outcome):
    assert judged("switch", points=points, opening_inches=opening, restrictive=False).outcome == outcome


@pytest.mark.parametrize(("feet", "outcome"), [(299, "passed"), (300, "passed"), (301, "failed")])
@pytest.mark.parametrize(
    "state",
    [
        {"points": "facing", "opening_inches": "1/4"},
        {"points": "trailing", "opening_inches": "3/8"},
        {"points": "facing", "opening_inches": "0", "unlocked": True},
    ],
)
def test_the_restriction_holds_to_within_three_hundred_feet(state, feet, outcome):
    assert judged("switch", restrictive=True, held_to_feet=feet, **state).outcome == outcome


@pytest.mark.parametrize(("check", "section"), [("inductor", "236.529"), ("trip_arm", "236.531")])
@pytest.mark.parametrize(
    ("height", "distance", "outcome"),
    [
        *((height, "19.5", "failed") for height in ("2.249", "2.751")),
        *((height, "19.5", "passed") for height in ("2.25", "2.251", "2.749", "2 3/4")),
        *(("2.5", distance, "failed") for distance in ("18.999", "20.001")),
        *(("2.5", distance, "passed") for distance in ("19", "19.001", "19.999", "20")),
    ],
)
def test_an_element_stands_within_the_railroads_tolerances(check, section, height, distance, outcome):
    verdict = judged(check, height_inches=height, distance_inches=distance)
    assert (verdict.section, verdict.outcome) == (section, outcome)


def test_without_tolerances_a_position_is_not_checked():
    verdict = judged("inductor", Standards(), height_inches="2.5", distance_inches="19.5")
    assert (verdict.outcome, verdict.trouble) == ("not_checked", None)


@pytest.mark.parametrize("condition", CONDITIONS)
def test_a_track_circuit_drops_under_each_condition(condition):
    assert judged("track_circuit", condition=condition, deenergized=True).outcome == "passed"
    verdict = judged("track_circuit", condition=condition, deenergized=False)
    assert verdict.outcome == "failed"
    assert verdict.trouble == ("loss_of_shunt" if condition == "occupied" else "track_circuit_failure")


@pytest.mark.parametrize(
    ("condition", "exception", "trouble"),
    [
        ("broken_rail", "bypath", None),
        ("broken_rail", "foreign_current", None),
        ("occupied", "hand_crossover", None),
        ("occupied", "foreign_matter", "loss_of_shunt"),
    ],
)
def test_an_exception_excuses_a_circuit_but_rusty_rail_is_still_protected(condition, exception, trouble):
    verdict = judged("track_circuit", condition=condition, deenergized=False, exception=exception)
    assert (verdict.outcome, verdict.trouble) == ("excepted", trouble)


@pytest.mark.parametrize(("mph", "outcome"), [(44, "excepted"), (45, "excepted"), (46, "failed"), (None, "failed")])
def test_a_shunt_fouling_circuit_excuses_a_broken_rail_up_to_45_mph(mph, outcome):
    readings = {"condition": "broken_rail", "deenergized": False, "exception": "shunt_fouling"}
    assert judged("track_circuit", Standards(turnouts=[Turnout(1, mph, True)]), **readings).outcome == outcome


@pytest.mark.parametrize(
    ("cab", "changed", "outcome"),
    [(29, False, "passed"), (30, False, "passed"), (31, False, "failed"), (31, True, "excepted")],
)
def test_the_cab_signal_allows_no_more_than_the_roadway_signal(cab, changed, outcome):
    assert judged("interconnection", cab_mph=cab, roadway_mph=30, conditions_changed=changed).outcome == outcome


@pytest.mark.parametrize(
    ("check", "section", "trouble", "seen"),
    [
        ("buffing_device", "236.26", "false_proceed", "restrictive_as_intended"),
        (
            "audible_indicator",
            "236.513",
            "cab_signal_failure",
            "sounds_until_acknowledged distinctive audible_throughout",
        ),
        ("visibility", "236.515", "cab_signal_failure", "plainly_visible"),
        ("power_supply", "236.516", "cab_signal_failure", "isolated"),
    ],
)
def test_every_observation_must_hold(check, section, trouble, seen):
    good = dict.fromkeys(seen.split(), True)
    assert judged(check, **good).outcome == "passed"
    for name in good:
        verdict = judged(check, **good | {name: False})
        assert (verdict.section, verdict.outcome, verdict.trouble) == (section, "failed", trouble)


@pytest.mark.parametrize(
    ("check", "readings", "field"),
    [
        ("insulation", {}, "ohms"),
        ("insulation", {"ohms": 1, "isolated": True}, "isolated"),
        ("switch", {"points": "facing", "opening_inches": "1/4", "restrictive": True}, "held_to_feet"),
        ("switch", {"points": "facing", "opening_inches": "-1", "restrictive": False}, "opening_inches"),
        ("track_circuit", {"condition": "switch_open", "deenergized": False, "exception": "bypath"}, "exception"),
    ],
)
def test_readings_that_do_not_fit_the_test_get_no_verdict(check, readings, field):
    with pytest.raises(BadInput) as error:
        judged(check, **readings)
    assert error.value.field == field


@pytest.mark.parametrize("text", ["21/2", "1/0", "1/3", "1e3", "NaN", "", "2 1"])
def test_doubtful_inches_are_refused(text):
    with pytest.raises(BadInput):
        inches(text)


def test_a_retest_counts_only_if_it_asks_as_much():
    failed = {"points": "facing", "opening_inches": "0.25"}
    assert repeats(failed, failed)
    assert not repeats(failed, failed | {"opening_inches": "0.5"})
    assert not repeats(failed, failed | {"points": "trailing"})
    assert not repeats(failed, failed | {"unlocked": True})
    assert not repeats({"condition": "occupied"}, {"condition": "broken_rail"})
