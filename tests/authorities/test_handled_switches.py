"""With the setting on, the first train over a hand switch that was handled approaches it prepared to stop."""

import pytest

from tests.railway import T1, T2, T3
from tests.shift import lined


def warned_of(shift):
    return [each["switch"] for each in shift.get("hazards/", live="true")["results"] if "handled" in each["kind"]]


@pytest.fixture
def checking(shift):
    assert shift.post("railroad/", {"check_handled_switches": True}, "sam").ok["check_handled_switches"]


@pytest.fixture
def in_the_siding(shift, checking):
    local = shift.grant(shift.proceed(T1, "3", "Ash", at_last_point="clear_main"))
    return shift.release_part(local, "3", "Ash", switches=lined("SSS Ash")).ok


def test_it_is_off_by_default_and_only_for_hand_switches(shift):
    shift.report_switch("SSS Ash", "normal").ok
    shift.post("railroad/", {"check_handled_switches": True}, "sam").ok
    shift.report_switch("NSS Beech", "normal").ok
    assert warned_of(shift) == []


def test_it_is_always_on_where_signals_are_suspended(shift):
    suspension = {"kind": "signals_suspended", "subdivision": "Coast", "from": "5", "to": "10.5"}
    assert "Signals suspended" in str(shift.post("signal-reports/", suspension).ok)
    shift.report_switch("SSS Ash", "normal").ok
    shift.report_switch("SSS Beech", "normal").ok
    assert warned_of(shift) == ["SSS Ash"]


def test_the_first_train_over_it_is_warned_and_the_second_is_not(shift, in_the_siding):
    assert shift.notices(T1, kind="switch_handled") == []
    first = shift.grant(shift.proceed(T2, "3", "20"))
    assert first.texts["switch_handled_1"].startswith("SSS Ash has been handled. Approach it prepared to stop")
    shift.release_part(first, "3", "9").ok
    assert warned_of(shift) == ["SSS Ash"]
    shift.release_part(first, "9", "12").ok
    assert "switch_handled_1" not in shift.proceed(T3, "3", "12").texts


def test_it_outlasts_whoever_is_not_known_to_have_run_over_it(shift, in_the_siding):
    shift.act(shift.proceed(T2, "3", "20"), "cancel").ok
    shift.release(shift.grant(shift.proceed(T2, "3", "20")), left_at="8").ok
    shift.release(shift.grant(shift.proceed(T2, "20", "3")), left_at="Ash").ok
    shift.release(shift.grant(shift.proceed(T2, "3", "Ash"))).ok
    shift.release(shift.grant(shift.work(T2, "3", "20"))).ok
    track_car = shift.grant(shift.proceed("amy", "3", "20"))
    assert "switch_handled_1" not in shift.release(track_car).texts
    for location in ("4", "off_track"):
        shift.release(
            shift.grant(shift.proceed(T2, "3", "8", voids=shift.grant(shift.proceed(T2, "3", "20")), location=location))
        ).ok
    shift.release(in_the_siding).ok
    assert warned_of(shift) == ["SSS Ash"]
    shift.proceed(T2, "15", "28", voids=shift.grant(shift.proceed(T2, "3", "20"))).ok
    assert warned_of(shift) == []


def test_the_movement_that_handled_it_does_not_prove_it(shift, checking):
    local = shift.grant(shift.proceed(T1, "3", "20"))
    shift.report_switch("SSS Ash", "normal", by=T1).ok
    shift.release(shift.grant(shift.proceed(T1, "3", "28", voids=local))).ok
    assert warned_of(shift) == ["SSS Ash"]


@pytest.mark.parametrize("acknowledges", [False, True])
def test_a_train_that_holds_it_already_proves_it_only_once_told(shift, checking, acknowledges):
    leader = shift.grant(shift.proceed(T1, "3", "28"))
    follower = shift.grant(shift.proceed(T2, "3", "28", behind=[T1]))
    shift.release(leader, switches=lined("SSS Ash")).ok
    assert len(shift.notices(T2, kind="switch_handled")) == 1
    if acknowledges:
        shift.acknowledge_notices(T2)
    shift.release(follower).ok
    assert warned_of(shift) == ([] if acknowledges else ["SSS Ash"])


def test_a_report_by_itself_reaches_a_train_that_holds_the_switch(shift, checking):
    shift.grant(shift.proceed(T1, "3", "28"))
    shift.report_switch("SSS Ash", "normal").ok
    assert len(shift.notices(T1, kind="switch_handled")) == 1


def test_a_train_does_not_prove_a_switch_that_was_handled_behind_it(shift, checking):
    train = shift.grant(shift.proceed(T1, "3", "28"))
    shift.release(shift.grant(shift.work("amy", "8", "14", behind=[T1])), switches=lined("SSS Ash")).ok
    shift.acknowledge_notices(T1)
    shift.release(train).ok
    assert warned_of(shift) == ["SSS Ash"]


def test_another_employee_at_the_switch_can_check_it(shift, checking):
    for position in ("reversed", "normal", "normal"):
        shift.report_switch("SSS Ash", position, by="amy").ok
    assert warned_of(shift) == ["SSS Ash"]
    shift.report_switch("SSS Ash", "normal", by="cal").ok
    assert warned_of(shift) == []


def test_the_warning_does_not_spare_a_trainee_the_countersignature_for_a_reversal(shift, checking):
    dora = next(each for each in shift.get("accounts/", "sam")["results"] if each["username"] == "dora")
    shift.post(f"accounts/{dora['id']}/training/", {"trainee": True}, "sam").ok
    shift.report_switch("SSS Ash", "normal", by="amy").ok
    shift.report_switch("SSS Ash", "reversed").ok
    assert warned_of(shift) == []
    shift.report_switch("SSS Ash", "normal").refused("countersignature_needed")


def test_whoever_handled_it_cannot_clear_the_warning(shift, in_the_siding):
    [warning] = shift.get("hazards/", live="true")["results"]
    shift.post(f"hazards/{warning['id']}/clear/", {"reported_by": T1}).refused("needs_a_switch_report")
    shift.post(f"hazards/{warning['id']}/clear/", {"reported_by": "cal"}).ok
    assert warned_of(shift) == []
