"""The signal files, and the command that reviews them."""

import io
from datetime import timedelta
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from desk.demo import signaling as demo
from desk.demo.clock import set_back
from desk.demo.shift import Shift
from imports.problems import ImportRefused
from imports.services import export_territory, import_territory
from signaling import equipment
from signaling.models import SignalTest, Trouble

SIGNALS = "subdivision,name,track,mp,direction,in_service"
REFUSED = [
    ("signals", SIGNALS, "Coast,X,Main 2,60,north,", "column mp: The signal X is not on Main 2"),
    ("signals", SIGNALS, "Coast,X,Main,60,east,", "Coast runs north and south"),
    ("signals", SIGNALS, "Coast,60N,Main,60,north,no", "its signal 60N is not"),
    ("track_circuits", "subdivision,name,track,from_mp,to_mp", "Coast,X,Main,61,61", "has no length"),
    ("roadway_elements", "subdivision,name,track,kind,mp,signal", "Coast,X,Main,inductor,60,60M", "Did you mean 60N?"),
    ("turnouts", "subdivision,switch,spring_layout", "Coast,CP 80,one_direction", "is not a spring switch"),
    ("braking_distances", "subdivision,name,from_mph,to_mph,feet", "Coast,X,30,30,900", "must end at a lower speed"),
    ("braking_distances", "subdivision,name,from_mph,feet", "Coast,X,30,3.100", "not a whole number of feet"),
    ("aspects", "name,indication,lamp_out", "Slow,approach,Stpo", "Did you mean Stop?"),
    ("aspects", "name,indication,lights", "Slow,approach,blue", "column lights"),
]


@pytest.fixture
def load(tmp_path):
    def loaded(name, *lines):
        (file := tmp_path / f"{name}.csv").write_text("\n".join(lines))
        return import_territory(path=file)

    return loaded


def checked(*arguments):
    out = io.StringIO()
    try:
        call_command("check_signals", *arguments, stdout=out)
    except CommandError as error:
        return out.getvalue(), str(error)
    return out.getvalue(), None


def test_a_row_that_cannot_be_right_is_refused_with_its_cause(signals, load):
    for name, header, row, cause in REFUSED:
        with pytest.raises(ImportRefused) as refusal:
            load(name, header, row)
        assert cause in str(refusal.value.problems[0])


def test_an_export_imports_as_no_change(shift, signals, tmp_path):
    export_territory(folder=tmp_path)
    assert "inductor,2.25,2.75,19,20" in (tmp_path / "tolerances.csv").read_text()
    before = shift.events()
    import_territory(path=tmp_path)
    assert shift.events() == before


def test_a_signal_cannot_change_while_it_is_held_and_leaves_the_diagram_once_retired(shift, signals, load):
    def drawn():
        return [each["name"] for each in shift.get("desk/diagram/", desk="South").ok["subdivisions"][0]["signals"]]

    report = signals.report("loss_of_shunt", track_circuit="60T").ok
    with pytest.raises(ImportRefused) as refusal:
        load("signals", SIGNALS, "Coast,65S,Main,65,south,no")
    assert f"signal trouble report {report['id']} is open" in str(refusal.value.problems[0])
    assert "65S" in drawn()
    version = signals.repair(report).ok and signals.board()["territory_version"]
    load("signals", SIGNALS, "Coast,65S,Main,65,south,no")
    assert "65S" not in drawn()
    assert signals.board()["territory_version"] != version
    signals.report(signal="65S").invalid("signal")


def test_the_command_names_each_section_and_its_numbers_and_fails_on_a_failure(shift, signals, load):
    output, error = checked()
    assert (error, "PASSED" in output) == (None, False)
    assert "NOT CHECKED  236.532" in output
    assert "PASSED       236.14(c)" in checked("--all")[0]
    assert checked("--strict")[1] == "The review is not complete."
    assert "Did you mean Coast?" in checked("--subdivision", "Cost")[1]

    load("turnouts", "subdivision,switch,turnout_mph", "Coast,CP 80,46")
    output, error = checked()
    assert output.startswith("FAILED       236.51(a)     Coast, CP 80: It has a shunt fouling circuit at 46 mph.")
    assert error
    assert shift.get("signal-review/").ok["findings"][0]["outcome"] == "failed"
    assert checked("--subdivision", "Quarry")[1] is None


def test_the_demonstration_has_a_signal_held_and_a_failed_test_put_right(db):
    import_territory(path=Path(demo.__file__).with_name("territory"))
    with set_back(timedelta(hours=1)) as past:
        demo.work(Shift("dispatcher", past))
    assert [each.held_signals for each in Trouble.objects.filter(repaired_at=None)] == [["1243N"]]
    assert SignalTest.objects.get(outcome="failed").trouble.repaired_at
    assert "passed" in {each.outcome for each in equipment.review()}
