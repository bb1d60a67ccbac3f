"""Blocks over Dune Jct, at Coast MP 66, where Upland leaves northward trains. Dean has Upland's desk."""

import pytest

from imports.services import import_territory
from railroad import territory
from railroad.models import Stretch
from tests.railway import T1

UPLAND = "subdivision,name,track,mp,direction\nUpland,U3E,Main,U3,east\nUpland,U3W,Main,U3,west\n"


@pytest.fixture
def beyond(shift, signals, tmp_path):
    """Signals Upland, and gives the report that one on Coast has opened there."""
    with territory.changing():
        Stretch.objects.filter(track__subdivision__name="Upland").update(signaled=True)
        territory.mark_changed()
    (tmp_path / "signals.csv").write_text(UPLAND)
    import_territory(path=tmp_path)
    shift.post("desks/North/take/", user="dean")

    def of(report):
        found = shift.get("signal-reports/", subdivision="Upland").ok["results"]
        return next((each for each in found if each["origin"] == report["id"]), None)

    return of


def test_a_block_is_protected_beyond_a_junction_until_the_one_repair(shift, signals, beyond):
    shift.proceed(T1, "U10", "U2", on="Upland", user="dean").ok
    report = signals.report("false_proceed", signal="65N").ok
    there = beyond(report)
    assert (signals.lines(report), report["held_signals"]) == ([("Main", "65.0", "70.0", 20)], ["65N", "70S"])
    assert (signals.lines(there), there["held_signals"]) == ([("Main", "U0.0", "U3.0", 20)], ["U3W"])
    assert "False proceed at signal 65N on Coast." in shift.notices(T1)[0]["text"]
    [alarm] = [each for each in shift.get("desk/board/", desk="North")["attention"] if each["title"] == there["title"]]
    assert (alarm["urgency"], list(signals.duties(there))) == (1, ["hold_signals", "absolute_block"])

    signals.repair(there, "dean").refused("repair_elsewhere")
    signals.repair(report).ok
    assert (signals.lines(there), signals.duties(there)["restore_signals"]) == ([], "open")
    assert shift.notices(T1, kind="bulletin_void")


def test_a_withdrawal_ends_the_protection_beyond_the_junction_too(shift, signals, beyond):
    report = signals.report("false_proceed", signal="65N").ok
    there = beyond(report)
    signals.withdraw(there, "dean").refused("repair_elsewhere")
    signals.withdraw(report).ok
    assert (signals.now(there)["state"], signals.lines(there)) == ("withdrawn", [])
    assert signals.duties(there)["restore_signals"] == "open"
    assert len(shift.get("audit/exceptions/", "sam", kind="withdrawn_report").ok["results"]) == 1


def test_a_signal_across_the_junction_is_held_only_for_track_that_it_leads_onto(signals, beyond):
    broken = signals.report("broken_rail", at="65.5").ok
    assert (signals.lines(broken), beyond(broken)["held_signals"]) == ([("", "65.5", "65.5", 0)], ["U3W"])
    assert beyond(signals.report("broken_rail", switch="Dune Jct").ok)["held_signals"] == ["U3W"]
    assert beyond(signals.report("broken_rail", at="68").ok) is None
    assert beyond(signals.report(signal="70S").ok) is None


def test_spacing_is_measured_along_the_route_over_a_junction(shift, beyond):
    def apart(subdivision):
        findings = shift.get("signal-review/", subdivision=subdivision).ok["findings"]
        return {each["subject"]: each["detail"].partition(" apart")[0] for each in findings}

    assert apart("Coast")["Signal 65N to signal U3E"] == "21,120 feet"
    assert apart("Upland")["Signal U3W to signal 65S"] == "21,120 feet"
    assert "Signal U3W to signal 65S" not in apart("Coast")
