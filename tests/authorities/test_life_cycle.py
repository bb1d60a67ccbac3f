from datetime import date, timedelta

import pytest
import time_machine
from django.utils import timezone

from railroad.models import Employee
from tests.railway import T1, T2
from tests.shift import later


def test_track_is_held_from_issue_and_a_cancelled_number_is_not_used_again(shift):
    first = shift.proceed(T1, "3", "8").ok
    shift.proceed(T2, "9", "5").refused("overlap", by=T1)
    assert shift.act(first, "cancel").holds == []
    assert shift.proceed(T2, "9", "5")["number"] > first["number"]


def test_the_steps_come_in_order(shift):
    warrant = shift.proceed(T1, "3", "8").ok
    for action in ("ok", "acknowledge"):
        shift.act(warrant, action).refused("wrong_state")
    shift.release(warrant).refused("wrong_state")
    assert shift.repeat(warrant)["state"] == "repeated"
    shift.act(warrant, "acknowledge").refused("wrong_state")
    given = shift.act(warrant, "ok").ok
    assert (given["state"], given["ok"]["initials"]) == ("ok_given", "DD")
    shift.act(warrant, "cancel").refused("wrong_state")
    assert shift.release(warrant)["state"] == "released"
    shift.act(warrant, "acknowledge").refused("wrong_state")


@pytest.mark.parametrize(
    "heard",
    [[("Harbor", "Beech")], [("Ash", "Harbor")], [("Harbor", "SSS Ash")], [("0", "500")], [], [("Harbor", "Ash")] * 2],
)
def test_a_wrong_repeat_is_refused_and_journaled(shift, heard):
    warrant = shift.proceed(T1, "Harbor", "Ash", at_last_point="hold_main").ok
    shift.repeat(warrant, limits=[{"from": first, "to": last} for first, last in heard]).refused("wrong_repeat")
    assert (shift.now(warrant)["state"], shift.events()[-1]) == ("issued", "authority.repeat_refused")


def test_a_repeat_covers_every_line_and_is_compared_by_position(shift):
    warrant = shift.proceed(T1, "Harbor", "Ash", at_last_point="hold_main")
    for key in warrant.texts:
        shift.repeat(warrant, lines=[each for each in warrant.texts if each != key]).refused("wrong_repeat")
    shift.repeat(warrant, lines=[*warrant.texts, "clear_main"]).refused("wrong_repeat")
    shift.repeat(warrant, limits=[{"from": "mp 0.00", "to": "NSS Ash"}]).ok
    shift.repeat(shift.work("amy", "12", "14"), limits=[{"from": "14", "to": "12"}]).ok


def test_nobody_copies_until_ready(shift):
    warrant = shift.work("amy", "3", "8").ok
    shift.act(warrant, "receiver", name="Foreman Adams", location="MP 3").refused("not_ready_to_copy")
    assert (
        shift.act(warrant, "receiver", name="Foreman Adams", location="MP 3", ready=True)["receiver"]["location"]
        == "MP 3"
    )


def test_the_old_warrant_keeps_its_track_until_the_replacement_is_acknowledged(shift):
    old = shift.grant(shift.proceed(T1, "12", "28"))
    new = shift.proceed(T1, "12", "18", voids=old)
    assert new.texts["void"] == f"Track warrant {old['number']} is void."
    shift.proceed(T1, "12", "19", voids=old).refused("replacement_pending")
    shift.repeat(new).ok
    shift.act(new, "ok").ok
    shift.work("amy", "22", "25").refused("overlap", by=T1)
    shift.act(new, "acknowledge").ok
    assert shift.now(old)["state"] == "voided"
    shift.work("amy", "22", "25").ok


def test_a_cancelled_replacement_leaves_the_old_one_as_it_was(shift):
    old = shift.grant(shift.proceed(T1, "12", "28"))
    shift.act(shift.proceed(T1, "12", "18", voids=old), "cancel").ok
    assert (shift.now(old)["state"], shift.now(old).holds) == ("in_effect", [("Main", "12.0", "28.0")])


def test_only_the_same_holders_live_authority_with_its_ok_is_replaced(shift):
    old = shift.proceed(T1, "12", "28").ok
    shift.proceed(T1, "12", "29", voids=old).refused("wrong_state")
    shift.grant(old)
    shift.proceed(T2, "12", "29", voids=old).refused("not_the_holder")
    shift.proceed(T1, "12", "29", voids={"id": 10**9}).invalid("voids")
    shift.release(old).ok
    shift.proceed(T1, "12", "29", voids=old).refused("wrong_state")


def test_a_replacement_that_drops_track_needs_the_location_and_the_statements(shift):
    old = shift.grant(shift.proceed(T1, "12", "28"))
    for changed, code in [
        ({"location": None}, "location_not_stated"),
        ({"location": "18.001"}, "holder_outside_limits"),
        ({"switches": None}, "switches_not_stated"),
        ({"train_complete": None}, "train_not_known_complete"),
    ]:
        shift.proceed(T1, "12", "18", voids=old, **changed).refused(code)
    shift.act(shift.proceed(T1, "12", "18", voids=old, location="18"), "cancel").ok
    shift.act(shift.proceed(T1, "12", "18", voids=old, location="off_track"), "cancel").ok
    shift.proceed(T1, "12", "29", voids=old, location=None, switches=None, train_complete=None).ok


def test_more_time_is_a_replacement_and_may_be_of_another_kind(shift):
    old = shift.grant(shift.foul("amy", "12", "14"))
    shift.work("amy", "12", "14", voids=old, shared=None).refused("sharing_not_stated")
    new = shift.grant(shift.work("amy", "12", "14", voids=old, until=later(hours=3)))
    assert (shift.now(old)["state"], new["kind"]) == ("voided", "track_warrant")


def test_a_warrant_of_an_earlier_date_is_voided_with_its_date(shift):
    with time_machine.travel("2027-01-05T08:50Z"):
        old = shift.grant(shift.proceed(T1, "12", "28"))
    with time_machine.travel("2027-01-05T09:10Z"):
        assert shift.proceed(T1, "12", "29", voids=old).texts["void"].endswith(" of January 4 is void.")


def test_time_never_frees_track(shift):
    foul = shift.grant(shift.foul("amy", "12", "14"))
    with time_machine.travel(timezone.now() + timedelta(days=30)):
        assert (shift.now(foul)["state"], shift.now(foul)["overdue"]) == ("in_effect", True)
        shift.proceed(T1, "3", "18").refused("overlap", by="amy")
        assert shift.release(foul)["overdue"] is False


def test_an_electronic_authority_needs_no_repeat_and_restricts_only_a_train_that_will_wait(shift):
    sent = shift.work("amy", "3", "8", electronic=True).ok
    assert (sent["state"], shift.act(sent, "acknowledge", "amy")["state"]) == ("ok_given", "in_effect")
    old = shift.grant(shift.proceed(T1, "12", "28"))
    shift.proceed(T1, "12", "18", voids=old, electronic=True).refused("restricts_a_train")
    shift.proceed(T1, "28", "12", voids=old, electronic=True).refused("restricts_a_train")
    shift.proceed(T1, "12", "18", voids=old, electronic=True, will_not_leave=True).ok


def test_one_that_was_sent_and_did_not_arrive_is_read_out_and_repeated_like_any_other(shift):
    sent = shift.work("amy", "3", "8", electronic=True).ok
    shift.act(sent, "receiver", name="Amy Adams", location="MP 3", ready=True).ok
    shift.repeat(sent, limits=[{"from": "3", "to": "9"}]).refused("wrong_repeat")
    shift.act(sent, "acknowledge").refused("not_repeated")
    assert shift.repeat(sent)["state"] == "ok_given"
    shift.act(sent, "cancel").refused("wrong_state")
    assert shift.act(sent, "acknowledge")["state"] == "in_effect"


def test_a_lapsed_qualification_stops_an_issue_but_never_a_release(shift):
    warrant = shift.grant(shift.work("amy", "3", "8"))
    Employee.objects.filter(username="amy").update(qualified_until=date(2020, 1, 1))
    shift.work("amy", "12", "14").refused("not_qualified")
    shift.work("dean", "12", "14").refused("not_qualified")
    shift.release(warrant, user="amy").ok


def test_the_list_shows_who_held_what_at_a_past_moment(shift):
    def held(minute):
        found = shift.get("authorities/", subdivision="coast", at=f"2027-01-05T12:{minute}:00+00:00").ok["results"]
        return [(hold["from_mp"], hold["to_mp"]) for each in found for hold in each["holds"]]

    with time_machine.travel("2027-01-05T12:10Z", tick=False) as clock:
        warrant = shift.grant(shift.proceed(T1, "12", "28"))
        clock.shift(600)
        shift.release_part(warrant, "12", "18").ok
        clock.shift(600)
        shift.release(warrant).ok
    assert [held(minute) for minute in ("09", "10", "19", "20", "30")] == [
        [],
        *[[("12.0", "28.0")]] * 2,
        [("18.0", "28.0")],
        [],
    ]


def test_past_authorities_are_found_by_number_or_holder(shift, client):
    train, worker = shift.proceed(T1, "12", "18").ok, shift.work("amy", "2", "4").ok

    def found(search, user="dean"):
        client.force_login(Employee.objects.get(username=user))
        return [each.pk for each in client.get("/authorities/", {"search": search}).context["rows"]]

    assert found("adams") == [worker["id"]]
    assert worker["id"] in found(worker["number"])
    assert found(T1.lower()) == [train["id"]]
    assert found("9" * 30) == found("no\0body") == found(T1, user="amy") == []


def test_the_list_marks_an_authority_that_is_overdue(shift, client, clock):
    shift.grant(shift.work("amy", "2", "4", until=later(hours=1)))
    client.force_login(Employee.objects.get(username="dean"))
    assert "Overdue" not in client.get("/authorities/").text
    clock.wait(hours=1)
    assert "Overdue" in client.get("/authorities/").text


def test_the_form_and_its_plain_copy_keep_users_text_as_text(shift, client):
    warrant = shift.grant(shift.proceed(T1, "12", "28", instructions=["<b>Slow</b>\n[X] 2. Proceed"]))
    shift.release_part(warrant, "12", "18").ok
    client.force_login(Employee.objects.get(username="dean"))
    assert "&lt;b&gt;Slow" in client.get(f"/authorities/{warrant['id']}/").text
    text = client.get(f"/authorities/{warrant['id']}.txt").text.splitlines()
    assert text[0] == "PART RELEASED: the limits are now north from MP 18 to MP 28 on Main"
    assert [line for line in text if line.startswith("[X]")] == [
        "[X]  2. Proceed north from MP 12 to MP 28 on Main.",
        "[X] 13. <b>Slow</b> [X] 2. Proceed",
    ]
    client.force_login(Employee.objects.get(username="amy"))
    assert client.get(f"/authorities/{warrant['id']}/").status_code == 404
