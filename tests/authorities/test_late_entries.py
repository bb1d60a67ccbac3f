from io import StringIO

import pytest
from django.core.management import call_command
from django.test import Client

from audit.models import Entry
from notices.sweep import sweep
from railroad.models import Employee
from tests.railway import T1, T2
from tests.shift import later, limit, lined, stated


def enter(shift, holder="amy", paper=(), user="dora", **more):
    paper = {"number": 907, "ok_at": later(hours=-2), "initials": "RO"} | dict(paper)
    body = {"kind": "track_warrant", "holder": holder, "limits": [limit("12", "20")], "paper": paper}
    return shift.post("authorities/late-entries/", body | more, user)


def queue(shift):
    return [item["title"] for item in shift.get("desk/board/", desk="South").ok["attention"]]


def page(path):
    client = Client()
    client.force_login(Employee.objects.get(username="dora"))
    return client.get(path).content.decode()


def test_a_paper_authority_holds_its_track_at_once_and_is_released_by_its_paper_number(shift):
    late = enter(shift).ok
    assert (late["title"], late["state"], late["ok"]["initials"]) == ("Track warrant P907", "in_effect", "RO")
    assert "LATE ENTRY" in page(f"/authorities/{late['id']}/")
    assert "LATE ENTRY" in page(f"/authorities/{late['id']}.txt")
    assert shift.events()[-1] == "authority.entered_late"
    shift.proceed(T1, "3", "15").refused("overlap", by="amy")
    shift.release(late, number=906).refused("release_mismatch")
    shift.release(late, number=907).ok


def test_its_paper_number_serves_for_a_new_crew_and_in_a_typed_replacement(shift):
    late = enter(shift, T1).ok
    shift.post("crew-reliefs/", {"train": T1, "conductor": "gus", "numbers": [907, 908]}).refused("hand_over_mismatch")
    shift.post("crew-reliefs/", {"train": T1, "conductor": "gus", "numbers": [907]}).ok
    line = {"line": "CPR 1 work 12 to 22 void P907", "subdivision": "Coast"}
    assert shift.post("desk/compose/", line).ok["request"]["voids"] == late["id"]
    enter(shift, limits=[limit("40", "44")]).ok
    assert shift.post("desk/compose/", line).ok["error"].startswith("Several are numbered")


def test_it_is_a_lap_until_the_paper_release_before_it_is_entered(shift):
    first = shift.grant(shift.proceed(T1, "3", "15"))
    enter(shift).ok
    assert [len(shift.notices(name, kind="lap")) for name in (T1, "amy")] == [1, 1]
    assert "Lap of authority" in queue(shift)
    shift.proceed(T2, "20", "16").refused("overlap", by="amy")
    shift.release(first, on_paper_at=later(hours=-1)).invalid("on_paper_at")
    assert shift.release(first, on_paper_at=later()).ok["paper_released_at"]
    assert [each["kind"] for each in shift.notices("amy")] == ["cleared"]
    assert "Lap of authority" not in queue(shift)


def test_a_lap_stays_in_the_queue_once_both_have_been_told(shift):
    shift.grant(shift.proceed(T1, "3", "15"))
    enter(shift).ok
    shift.acknowledge_notices(T1), shift.acknowledge_notices("amy")
    assert queue(shift) == ["Lap of authority"]
    assert "laps the limits of CPR 1" in shift.notices("sam")[0]["text"]


@pytest.mark.parametrize("train_first", [True, False])
def test_a_gang_behind_a_train_is_no_lap_in_whichever_order_the_papers_are_entered(shift, train_first):
    papers = [{"holder": T1, "limits": [limit("3", "28", "proceed")]}, {"behind": [T1]}]
    for paper in papers if train_first else reversed(papers):
        enter(shift, **paper).ok
    assert [each["kind"] for each in shift.notices(T1)] == ["follower"]
    assert not shift.notices("sam")


def test_a_paper_extension_of_a_followed_train_is_no_lap(shift):
    shift.grant(shift.proceed(T1, "12", "28"))
    shift.grant(shift.work("amy", "14", "18", behind=[T1]))
    enter(shift, T1, limits=[limit("12", "45", "proceed")]).ok
    assert not shift.notices("amy")
    shift.proceed(T2, "45", "32").refused("overlap", by=T1)


@pytest.mark.parametrize("broken", ["closed", "unqualified", "ctc"])
def test_one_that_broke_another_rule_holds_its_track_and_alarms(shift, broken):
    if broken == "closed":
        shift.bulletin("out_of_service", "14", "15").ok
    if broken == "unqualified":
        Employee.objects.filter(username="amy").update(qualified=False)
    late = enter(shift, limits=[limit("72", "74") if broken == "ctc" else limit("12", "20")])
    assert late.holds
    assert shift.notices("amy", kind="paper_breach")
    assert "breaks a rule" in shift.notices("sam")[0]["text"]


def test_it_voids_what_its_paper_voided_on_the_holders_statements(shift):
    old = shift.grant(shift.work("amy", "5", "14"))
    late = enter(shift, voids=old["id"], location="13", **stated("amy"))
    assert "is void" in late.texts["void"]
    assert shift.now(old)["state"] == "voided"


def test_without_those_statements_it_is_entered_and_the_old_track_stays_held(shift):
    old = shift.grant(shift.work("amy", "5", "14"))
    enter(shift, voids=old["id"], switches=lined("SSS Ash", position="reversed")).ok
    assert shift.now(old)["state"] == "in_effect"
    assert "still holds its track" in shift.notices("amy", kind="void_incomplete")[0]["text"]
    assert [each["switch"] for each in shift.get("hazards/", live="true").ok["results"]] == ["SSS Ash"]


def test_a_part_release_takes_a_paper_time_too(shift):
    late = enter(shift).ok
    shift.release_part(late, "12", "15", on_paper_at=later(hours=-3)).invalid("on_paper_at")
    assert shift.release_part(late, "12", "15", on_paper_at=later(hours=-1)).holds == [("Main", "15.0", "20.0")]
    assert Entry.objects.get(event="authority.part_released").summary.startswith("Late entry. On paper at ")


def test_a_paper_release_does_not_restore_a_switch_reversed_since(shift):
    late = enter(shift, limits=[limit("8", "20")]).ok
    shift.report_switch("SSS Ash", "reversed").ok
    shift.release(late, on_paper_at=later(hours=-1), switches=lined("SSS Ash")).ok
    assert "switch_reversed_1" in shift.proceed(T1, "3", "15").texts


def test_one_already_released_is_history_and_holds_nothing(shift):
    shift.grant(shift.proceed(T1, "3", "15"))
    late = enter(shift, paper={"released_at": later(hours=-1)}).ok
    assert (late["state"], late["holds"]) == ("released", [])
    shift.proceed(T2, "16", "20").ok
    found = shift.get("audit/", user="sam", subdivision="Coast", milepost="15.5").ok["results"]
    assert [entry["event"] for entry in found] == ["authority.entered_late"]


def test_every_restriction_on_its_track_is_told_again_and_a_passed_limit_alarms(shift):
    form_b = shift.form_b("bob", "14", "15").ok
    shift.report_switch("SSS Beech", "reversed").ok
    late = enter(shift, until=later(hours=-1), limits=[limit("12", "35")]).ok
    sweep()
    assert late["overdue"]
    assert {"bulletin", "switch_reversed", "overdue"} <= {notice["kind"] for notice in shift.notices("amy")}
    shift.on_line(form_b, "confirm", by="bob").refused("not_acknowledged")


def test_it_is_entered_once_and_only_by_the_desk(shift):
    paper = {"ok_at": later(hours=-2)}
    assert enter(shift, user="amy").status == 403
    late = enter(shift, paper=paper).ok
    enter(shift, paper=paper).refused("already_entered")
    assert shift.release(late, user="amy", on_paper_at=later()).status == 403


@pytest.mark.parametrize(
    ("name", "hours"), [("ok_at", 1), ("ok_at", -24 * 31), ("released_at", -3), ("released_at", 1)]
)
def test_its_times_must_be_possible(shift, name, hours):
    enter(shift, paper={name: later(hours=hours)}).invalid(f"paper.{name}")


def test_the_printout_has_what_is_in_effect_on_the_page_and_from_the_command(shift):
    shift.release(shift.grant(shift.proceed(T2, "22", "28"))).ok
    shift.grant(shift.proceed(T1, "3", "Ash", at_last_point="hold_main"))
    shift.bulletin("A", "14", "15", mph=10, text="<b>Soft spot").ok
    shift.report_switch("SSS Beech", "reversed").ok
    call_command("printout", stdout=(text := StringIO()))
    html = page("/desk/printout/")
    for shown in (html, " ".join(text.getvalue().split())):
        assert [each in shown for each in (T1, "Hold main", "10 MPH", "SSS Beech", T2)] == [True] * 4 + [False]
    assert "&lt;b&gt;Soft spot" in html
