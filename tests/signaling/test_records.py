"""Maintainers' tests, from the reading to the repair."""

from tests.railway import T1


def test_a_test_that_passes_is_kept_and_opens_nothing(shift, signals):
    test = signals.insulation(10_000).ok
    assert (test["outcome"], test["section"], test["report"], test["tested_by"]) == ("passed", "236.527", None, "cal")
    assert shift.get("signal-tests/", outcome="passed")["results"] == [test]
    assert (shift.events()[-1], signals.board()["marks"]) == ("signal_test.recorded", [])


def test_a_failed_element_holds_its_signal_until_it_passes_again(signals):
    failed = signals.insulation(9_999).ok
    report = signals.now(failed)
    assert (report["held_signals"], report["duties"][0]["rule"]) == (["70N"], "49 CFR 236.526")
    assert signals.lines(report) == [("Main", "69.985", "79.9", 20)]

    signals.insulation(50_000, "IND 60N").ok
    signals.test("inductor", {"height_inches": "2 1/2", "distance_inches": 19.5}, roadway_element="IND 70N").ok
    assert signals.repair(report).refused("retest_needed")["rule"] == "49 CFR 236.527"
    passed = signals.insulation(50_000).ok
    assert signals.now(report)["failed_tests"][0]["made_good_by"] == passed["id"]
    assert "Passed its retest" in signals.attention()

    assert signals.insulation(500).ok["report"] == report["id"]
    signals.repair(report).refused("retest_needed")
    signals.insulation(50_000).ok
    assert signals.lines(report)
    assert signals.lines(signals.repair(report).ok) == []


def test_a_switch_is_not_made_good_by_opening_it_wider(signals):
    def tried(opening, **result):
        return signals.test("switch", {"points": "facing", "opening_inches": opening, **result}, switch="Dune Jct").ok

    failed = tried("1/4", restrictive=False)
    assert "Stop short of the switch" in signals.now(failed)["wording"][0]
    assert tried("1/2", restrictive=True, held_to_feet=0)["outcome"] == "passed"
    signals.repair(failed).refused("retest_needed")
    tried(0.25, restrictive=True, held_to_feet=300)
    signals.repair(failed).ok


def test_tests_are_judged_by_the_railroads_own_files(signals):
    place = {"height_inches": "2.2", "distance_inches": "19"}
    assert signals.test("inductor", place, roadway_element="IND 60N").ok["outcome"] == "failed"
    assert signals.test("trip_arm", place, roadway_element="TRIP 79N").ok["outcome"] == "not_checked"
    excuse = {"condition": "broken_rail", "deenergized": False, "exception": "shunt_fouling"}
    found = [signals.test("track_circuit", excuse, track_circuit=name).ok["outcome"] for name in ("79T", "94T", "60T")]
    assert found == ["excepted", "failed", "failed"]


def test_a_failed_cab_signal_is_told_to_its_train(shift, signals):
    shift.grant(shift.proceed(T1, "MP 12", "MP 28"))
    signals.test("visibility", {"plainly_visible": False}, train=T1).ok
    assert "It must not rely on cab signals" in shift.notices(T1)[0]["text"]


def test_only_the_office_records_a_test_for_someone_else(signals):
    assert signals.insulation(20_000, user="amy", tested_by="cal").status == 403
    test = signals.insulation(20_000, user="dora", tested_by="cal").ok
    assert (test["tested_by"], test["recorded_by"]) == ("cal", "dora")


def test_a_test_that_makes_no_sense_is_not_kept(shift, signals):
    signals.insulation(-1).invalid("readings.ohms")
    signals.insulation(1, "TRIP 79N").invalid("roadway_element")
    signals.test("insulation", {}, roadway_element="IND 60N").invalid("readings.ohms")
    signals.test("insulation", {"ohms": 1}, signal="60N").invalid("roadway_element")
    signals.test("insulation", {"ohms": 1}).invalid("roadway_element")
    signals.test("inductor", {"height_inches": "21/2"}, roadway_element="IND 60N").invalid("readings.height_inches")
    assert shift.get("signal-tests/")["results"] == shift.get("signal-reports/")["results"] == []
