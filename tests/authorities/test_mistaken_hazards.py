"""A hazard that never was is withdrawn with a reason, and never closed on a false word."""

import pytest

from railroad.models import Employee
from tests.railway import T1, T2

REPORTS = {
    "reversed": lambda shift: shift.report_switch("SSS Ash", "reversed"),
    "damaged": lambda shift: shift.report_switch("SSS Ash", "damaged"),
    "equipment": lambda shift: shift.post(
        "hazards/",
        {
            "kind": "equipment_left",
            "subdivision": "Coast",
            "track": "Main",
            "from": "9",
            "to": "9",
            "reported_by": "cal",
        },
    ),
    "emergency": lambda shift: shift.post(
        "emergencies/", {"kind": "fire", "subdivision": "Coast", "location": "9"}, "cal"
    ),
    "overrun": lambda shift: shift.act(shift.grant(shift.work("cal", "16", "20")), "overrun", location="14"),
}


def live(shift):
    return shift.get("hazards/", live="true").ok["results"]


def withdraw(shift, user="dora", reason="Wrong place"):
    return shift.post(f"hazards/{live(shift)[0]['id']}/withdraw/", {"reason": reason}, user)


@pytest.mark.parametrize("kind", REPORTS)
def test_a_mistaken_hazard_is_withdrawn_and_those_who_were_told_hear_so(shift, kind):
    shift.grant(shift.proceed(T1, "3", "15"))
    REPORTS[kind](shift).ok
    shift.acknowledge_notices(T1)
    withdraw(shift, reason="").invalid("reason")
    assert withdraw(shift).ok["withdrawal_reason"] == "Wrong place"
    assert live(shift) == []
    for name in (T1, "cal"):
        assert [each["kind"] for each in shift.notices(name)] == ["hazard_withdrawn"]
    [exception] = shift.get("audit/exceptions/", "sam").ok["results"]
    assert exception["summary"].startswith("This was a mistake, and is withdrawn (Wrong place)")
    assert "normal" not in [each["position"] for each in shift.get("switch-reports/").ok["results"]]


@pytest.mark.parametrize("kind", ["reversed", "emergency"])
def test_a_trainee_needs_a_countersignature_and_another_desk_cannot(shift, kind):
    REPORTS[kind](shift).ok
    assert withdraw(shift, "dean").status == 403
    Employee.objects.filter(username="dora").update(is_trainee=True)
    withdraw(shift).refused("countersignature_needed")
    assert len(live(shift)) == 1


def test_a_switch_that_someone_else_also_reported_stays_protected(shift):
    for name in ("cal", "bob"):
        shift.report_switch("SSS Ash", "reversed", by=name).ok
    [hazard] = live(shift)
    shift.post(f"hazards/{hazard['id']}/withdraw/", {"reason": "Wrong place", "reported_by": "cal"}).ok
    assert [each["reported_by"] for each in live(shift)] == ["bob"]
    assert [bool(each["withdrawn_at"]) for each in shift.get("switch-reports/").ok["results"]] == [True, False]
    assert withdraw(shift).ok["cleared_at"]


def test_the_holder_who_reported_it_owes_nothing_and_the_earlier_warning_comes_back(shift):
    shift.post("railroad/", {"check_handled_switches": True}, "sam").ok
    for position in ("reversed", "normal"):
        shift.report_switch("SSS Ash", position).ok
    gang = shift.grant(shift.work("amy", "8", "14"))
    shift.report_switch("SSS Ash", "reversed", by="amy").ok
    withdraw(shift).ok
    shift.release(gang).ok
    assert [each["kind"] for each in live(shift)] == ["switch_handled"]


def test_a_withdrawn_overrun_frees_its_track_and_is_no_last_known_place(shift):
    REPORTS["overrun"](shift).ok
    withdraw(shift).ok
    shift.proceed(T2, "12", "15").ok
    assert shift.get("occupants/", holder="cal").ok["results"][0]["place"] is None
    assert ["mistake" in each["text"] for each in shift.notices("sam")] == [True]
