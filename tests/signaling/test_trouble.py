from datetime import timedelta

import pytest
import time_machine
from django.db import DatabaseError, connection, transaction
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from desk.transfer.items import on_desk
from notices.sweep import sweep
from railroad.models import Desk, Employee
from signaling.models import Trouble
from tests.crossings.calls import Calls
from tests.railway import T1, T2

HOLD, BLOCK, CALL, FRA = "hold_signals", "absolute_block", "call_maintainer", "fra_report"
FIRST_BLOCK = [("Main", "60.0", "65.0", 20)]
EACH_KIND = [
    ("dark_signal", {"signal": "60n"}, FIRST_BLOCK, ["60N"], [HOLD, CALL]),
    ("improper_signal", {"signal": "65S"}, FIRST_BLOCK, ["65S"], [HOLD, CALL]),
    ("false_proceed", {"signal": "60N"}, FIRST_BLOCK, ["60N", "65S"], [HOLD, BLOCK, CALL, FRA]),
    ("loss_of_shunt", {"track_circuit": "60T"}, FIRST_BLOCK, ["60N", "65S"], [HOLD, BLOCK, CALL, FRA]),
    ("broken_rail", {"at": "62"}, [("", "62.0", "62.0", 0)], ["60N", "65S"], [HOLD, "call_track_forces", CALL]),
    ("broken_rail", {"at": "20"}, [("", "20.0", "20.0", 0)], [], ["call_track_forces"]),
    ("roadway_element_failure", {"roadway_element": "IND 60N"}, FIRST_BLOCK, ["60N"], [HOLD, CALL, FRA]),
    ("cab_signal_failure", {"train": "cpr1"}, [("", "", "", None)], [], [BLOCK, CALL, "tell_other_desks", FRA]),
]


def test_each_kind_issues_its_bulletin_and_opens_its_duties(signals):
    for kind, where, lines, held, duties in EACH_KIND:
        report = signals.report(kind, **where).ok
        assert (signals.lines(report), report["held_signals"], list(signals.duties(report))) == (lines, held, duties)


def test_a_signal_is_protected_over_every_route_that_it_governs(signals):
    assert signals.lines(signals.report(signal="79N").ok) == [
        ("Main", "79.9", "87.9", 20),
        ("Main 2", "80.0", "87.9", 20),
    ]


def test_a_milepost_covers_every_block_that_the_signal_there_might_govern(signals):
    report = signals.report(at="65.2").ok
    assert signals.lines(report) == [("", "60.0", "70.0", 20)]
    assert sorted(report["held_signals"]) == ["60N", "65N", "65S", "70S"]


def test_trouble_is_protected_with_no_signal_files_and_never_above_track_speed(shift):
    body = {"kind": "improper_signal", "subdivision": "Coast", "track": "Ash Siding", "from": "10.5"}
    report = shift.post("signal-reports/", body, "gus").ok
    assert report["wording"][0].startswith("Do not exceed 10 MPH on Ash Siding between MP 10 and MP 11.")
    assert (
        report["duties"][0]["text"] == "Have each signal that governs this track held at the most restrictive aspect."
    )


def test_whatever_a_form_offers_can_be_reported(shift, signals):
    offered = shift.get("signal-equipment/", "cal").ok
    kinds = {"switch": "switch_protection_failure", "roadway_element": "roadway_element_failure"}
    for here in offered["subdivisions"]:
        for field, kind in kinds.items():
            for item in here[field]:
                assert signals.report(kind, subdivision=here["name"], **{field: item["name"]}).ok["wording"]
    assert Trouble.objects.exclude(about__startswith="signal_trouble:").count() == 20


def test_holders_are_told_of_the_trouble_and_of_its_end_and_later_authorities_list_it(shift, signals):
    shift.grant(shift.proceed(T1, "MP 58", "MP 62"))
    report = signals.report(user="gus", description="Top lamp out").ok
    assert (report["reported_by"], report["notices"]) == ("Gus Gray", [])
    [notice] = signals.now(report)["notices"]
    assert (notice["holder"], "most restrictive indication" in notice["text"]) == (T1, True)
    assert str(report["bulletin"]) in shift.proceed(T2, "MP 63", "MP 65").texts["bulletins"]

    signals.close(report, HOLD).ok
    assert signals.repair(report).ok["state"] == "repaired"
    assert (signals.lines(report), signals.duties(report)) == ([], {HOLD: "done", CALL: "lapsed"})
    assert shift.notices(T1, kind="bulletin_void")
    mine = [event.split(".")[1] for event in shift.events() if event.startswith("signal_trouble.")]
    assert mine == ["reported", "duty_closed", "repaired", "duty_lapsed"]


def test_only_a_tested_repair_at_the_desk_ends_the_protection(shift, signals):
    report = signals.report().ok
    assert shift.on_line({"id": report["bulletin"]}, "void").refused("protects_a_report")["rule"] == "6.21.1"
    signals.repair(report, tested=False).refused("not_tested")
    signals.repair(report, repaired_by="nobody").invalid("repaired_by")
    assert [signals.repair(report, user).status for user in ("cal", "sam", "dean")] == [403] * 3
    assert signals.lines(report) == FIRST_BLOCK
    assert shift.events().count("signal_trouble.refused") == 1
    signals.repair(report).ok
    signals.repair(report).refused("wrong_state")
    assert signals.report().ok["id"] != report["id"]
    with pytest.raises(DatabaseError), transaction.atomic():
        Trouble.objects.update(title="Nothing")


def test_a_trainees_repair_waits_for_a_countersignature(shift, signals):
    report = signals.report().ok
    Employee.objects.filter(username="dora").update(is_trainee=True)
    [asked] = signals.repair(report)["conflicts"]
    assert signals.lines(report) == FIRST_BLOCK
    shift.post(f"approvals/{asked['approval']}/give/", user="dean").ok
    signals.repair(report).ok


def test_a_supervisors_review_stays_off_the_printed_records(shift, signals, client):
    calls = Calls(shift)
    signal, crossing = signals.report().ok, calls.report().ok
    Employee.objects.filter(username="dora").update(is_trainee=True)
    for repair in (lambda: signals.repair(signal), lambda: calls.repair(crossing)):
        shift.post(f"approvals/{repair()['conflicts'][0]['approval']}/give/", user="dean").ok
        repair().ok
    for each in shift.get("audit/exceptions/", "sam").ok["results"]:
        shift.post(f"audit/exceptions/{each['sequence']}/review/", {"note": "Needs coaching"}, "sam").ok
    assert shift.events().count("exception.reviewed") == 2
    client.force_login(Employee.objects.get(username="dean"))
    for path in (f"/signals/reports/{signal['id']}/record/", f"/crossings/reports/{crossing['id']}/record/"):
        printed = client.get(path).text
        assert ("countersigned for" in printed, "Needs coaching" in printed) == (True, False)


def test_a_second_word_of_the_same_fault_joins_the_report(signals):
    first, again = signals.report().ok, signals.report(reported_by=T2).ok
    assert (again["id"], again["bulletin"], len(again["duties"])) == (first["id"], first["bulletin"], 2)
    assert [each["reported_by"] for each in again["further_reports"]] == [T2]
    assert signals.report("false_proceed").ok["id"] != first["id"]


def test_outside_the_office_and_signal_work_a_person_reads_only_their_own_reports(shift, signals):
    shift.post("people/bob/change/", {"signal_qualified": True}, "sam").ok
    first, failed = signals.report(user="gus").ok, signals.insulation(1, user="dora", tested_by="bob").ok
    shift.post("people/bob/change/", {"signal_qualified": False}, "sam").ok
    signals.report(user="hal").ok

    def read(path, user):
        return [each["id"] for each in shift.get(path, user).ok["results"]]

    reports = {user: read("signal-reports/", user) for user in ("amy", "gus", "hal", "bob", "cal")}
    dark, element = first["id"], failed["report"]
    assert reports == {"amy": [], "gus": [dark], "hal": [dark], "bob": [element], "cal": [dark, element]}
    assert [read("signal-tests/", user) for user in ("gus", "bob", "cal")] == [[], [failed["id"]], [failed["id"]]]


def test_a_repair_does_not_free_a_signal_that_another_report_holds(signals):
    shunt, dark = signals.report("loss_of_shunt", track_circuit="60T").ok, signals.report().ok
    assert signals.repair(shunt).ok["still_held"] == ["60N"]
    assert [mark["signals"] for mark in signals.board()["marks"]] == [["60N"]]
    assert signals.repair(dark).ok["still_held"] == []


def test_a_report_that_cannot_be_placed_says_why_and_leaves_nothing(signals):
    assert "Did you mean 60N?" in signals.report(signal="60M").invalid("signal")["detail"]
    signals.report(train=T1).invalid("train")
    signals.report(track="Main").invalid("from")
    signals.report(at="400").refused("off_the_track")
    signals.report("cab_signal_failure", train="amy").invalid("train")
    assert not Trouble.objects.exists()


def escalated(shift, **wait):
    with time_machine.travel(timezone.now() + timedelta(**wait)):
        sweep()
    return [each["text"] for each in shift.get("notices/", "sam", holder="sam", acknowledged="false").ok["results"]]


def test_a_signal_that_is_not_held_in_time_sounds_the_alarm_and_reaches_supervisors(shift, signals):
    report = signals.report().ok
    assert [signals.close(report, HOLD, user).status for user in ("cal", "sam", "dean")] == [403] * 3
    signals.close(report, CALL, "sam").ok
    signals.close(report, CALL).refused("wrong_state")
    assert (signals.attention(), escalated(shift, minutes=9)) == ({"Dark signal at signal 60N": 2}, [])
    with time_machine.travel(timezone.now() + timedelta(minutes=11)):
        assert signals.attention() == {"Dark signal at signal 60N": 1}
    [late] = escalated(shift, minutes=11)
    assert "Have signal 60N held at the most restrictive aspect. This was due by" in late
    signals.close(report, HOLD).ok
    assert (signals.attention(), escalated(shift, minutes=12)) == ({}, [])


def test_a_report_from_the_field_sounds_the_alarm_until_the_desk_acts(signals):
    report = signals.now(signals.report(user="gus").ok)
    assert signals.attention() == {report["title"]: 1}
    signals.close(report, HOLD).ok
    assert signals.attention() == {report["title"]: 2}


def test_the_federal_report_outlives_the_repair_and_is_due_in_fifteen_days(shift, signals):
    report = signals.repair(signals.report("false_proceed").ok).ok
    assert (signals.attention(), escalated(shift, days=11)) == ({"Signal failure report": 3}, [])
    assert ["This is due by" in text for text in escalated(shift, days=15, minutes=-1)] == [True]
    assert ["This was due by" in text for text in escalated(shift, days=15, minutes=1)] == [True]
    with time_machine.travel(timezone.now() + timedelta(days=15, minutes=1)):
        assert signals.attention()["Signal failure report overdue"] == 1
    signals.close(report, FRA, "sam").ok
    assert signals.board()["records"]["signal_reports"] == []


def test_open_trouble_passes_with_the_desk(signals):
    def listed(desk="South"):
        return [item for item in on_desk(Desk.objects.get(name=desk)) if item.group != "bulletins"]

    report = signals.report().ok
    signals.close(report, HOLD).ok
    [item] = listed()
    assert (item.group, item.title, item.warning) == ("signal_trouble", f"Coast: {report['title']}", "Duties open")
    assert "In force: Have signal 60N held" in item.text
    assert "Still to do: Call the signal maintainer." in item.text
    assert listed("North") == []
    signals.repair(report).ok
    assert listed() == []


def test_more_reports_take_no_more_queries(shift, signals):
    def queries():
        with CaptureQueriesContext(connection) as made:
            shift.get("signal-reports/", open="true", subdivision="Coast").ok
        return len(made)

    signals.insulation(1).ok
    few = queries()
    signals.insulation(1, "IND 60N").ok
    signals.report().ok
    assert queries() == few


@pytest.mark.parametrize(("signal", "at", "reports"), [("60N", "60.5", 1), ("60N", "110", 2), ("60M", "110", 1)])
def test_equipment_and_a_milepost_are_both_protected_where_they_disagree(signals, shift, signal, at, reports):
    signals.report(signal=signal, at=at).ok
    assert len(shift.get("signal-reports/").ok["results"]) == reports
    assert shift.foul("amy", at, f"{at}1" if "." in at else f"{at}.1", blocks_applied=True).ok["bulletins"]


def test_trouble_on_no_one_track_is_one_line_for_all_tracks(signals, shift):
    report = signals.report("broken_rail", at="85").ok
    [line] = shift.get(f"bulletins/{report['bulletin']}/").ok["lines"]
    assert "on all tracks at MP 85" in line["wording"]
