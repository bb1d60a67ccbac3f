from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from tests.field.conftest import Phone
from tests.railway import T1
from tests.shift import later, limit


def on_desk(shift):
    return shift.get("desk/board/", desk="South").ok["records"]["authority_requests"]


def grant(shift, request, user="dora", **changes):
    return shift.post(f"authority-requests/{request['id']}/grant/", request["asked"] | changes, user)


def test_a_request_lands_checked_and_prefilled_and_holds_nothing(shift, amy):
    amy.request(remarks="Two machines").ok
    [request] = on_desk(shift)
    assert request["check"]["lawful"]
    assert request["line"] == "amy work MP 12 to MP 18 in Coast"
    shift.grant(shift.work("bob", "MP 15", "MP 20"))
    [request] = on_desk(shift)
    assert request["check"]["refusal"]["conflicts"][0]["holder"] == "bob"
    assert [way["kind"] for way in request["check"]["ways_out"]] == ["shorten", "joint"]


def test_a_grant_is_sent_with_its_ok_and_is_in_effect_once_each_line_is_acknowledged(shift, amy):
    request = amy.request().ok
    authority = grant(shift, request, electronic=True, limits=[limit("12.0", "mp 18")]).ok
    assert authority["state"] == "ok_given"
    answered = amy.get(f"authority-requests/{request['id']}/")
    assert (answered["state"], answered["authority"], answered["changed"]) == ("granted", authority["id"], False)
    amy.act(authority, "acknowledge").refused("lines_not_read")
    amy.act(authority, "acknowledge", lines=list(authority.texts)[:-1]).refused("lines_not_read")
    assert amy.acknowledge(authority)["state"] == "in_effect"
    grant(shift, request).refused("wrong_state")


def test_a_refused_grant_is_journaled_and_the_request_waits_to_be_changed(shift, amy):
    request = amy.request().ok
    shift.work("bob", "MP 15", "MP 20").ok
    assert grant(shift, request).status == 409
    assert shift.events()[-1] == "authority.refused"
    grant(shift, request, holder="cal").invalid("holder")
    grant(shift, request, limits=[limit("Q1", "Q2", on="Quarry")]).invalid("limits")
    grant(shift, request, limits=[limit("MP 12", "MP 15")]).ok
    assert amy.get(f"authority-requests/{request['id']}/")["changed"]


def test_a_decline_reaches_the_crew_with_its_reason(shift, amy):
    request = amy.request().ok
    shift.post(f"authority-requests/{request['id']}/decline/", {"reason": "After the coal train"}).ok
    [notice] = amy.get("field/copy/")["notices"]
    assert notice["text"].endswith("declined: After the coal train")
    assert on_desk(shift) == []


def test_a_withdrawn_request_cannot_be_granted(shift, amy):
    request = amy.request().ok
    amy.request().refused("already_requested")
    amy.post(f"authority-requests/{request['id']}/withdraw/").ok
    grant(shift, request).refused("wrong_state")
    for last in ("MP 18", "MP 19", "MP 20"):
        amy.request(last=last).ok
    amy.request(last="MP 21").refused("too_many_requests")


def test_nobody_else_asks_reads_or_answers(shift, amy):
    request, bob = amy.request().ok, Phone("bob")
    at = f"authority-requests/{request['id']}/"
    assert bob.request(holder="amy").status == bob.request(holder=T1).status == 403
    assert bob.get(at).status == bob.post(f"{at}withdraw/").status == 404
    assert bob.get("authority-requests/")["results"] == []
    assert [grant(shift, request, user).status for user in ("amy", "dean", "sam")] == [403] * 3
    assert shift.post(f"{at}decline/", {"reason": "No"}, "dean").status == 403
    assert amy.get(at)["state"] == "requested"


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"location": "Nowhere"}, "location"),
        ({"location": "MP 9"}, "enters_at"),
        ({"location": "MP 9", "enters_at": "MP 11"}, "enters_at"),
        ({"limits": [limit("MP 12", "Nowhere")]}, "limits[0].to"),
        ({"kind": "foul_time"}, "until"),
        ({"kind": "foul_time", "until": later(days=1)}, "signal_circuits"),
    ],
)
def test_a_request_says_what_the_rules_ask_of_it(amy, changes, field):
    amy.request(**changes).invalid(field)


def test_what_could_never_be_granted_is_refused_at_once(amy):
    amy.request(kind="track_and_time", until=later(hours=1)).refused("wrong_method")
    assert amy.request("MP 72", "MP 75", kind="track_and_time", until=later(hours=1)).status == 201


def test_a_request_whose_time_has_gone_by_stays_on_the_desk_to_be_changed(shift, amy):
    amy.request(until=later(minutes=5)).ok
    with time_machine.travel(timezone.now() + timedelta(minutes=6)):
        [request] = on_desk(shift)
    assert request["check"] is None
    assert "until" in request["line"]


def test_more_time_replaces_the_authority_with_what_is_left_of_it(shift, amy):
    old = amy.acknowledge(shift.work("amy", "MP 12", "MP 18", electronic=True, until=later(hours=1)))
    asked = {"until": later(hours=3), "location": "MP 16"}
    amy.act(old, "more-time", **asked).refused("sharing_not_stated")
    amy.act(old, "more-time", **asked | {"until": later(minutes=5)}).invalid("until")
    amy.act(old, "more-time", **asked, shared="not_shared").ok
    shift.release_part(old, "MP 12", "MP 14", user="amy").ok
    [request] = on_desk(shift)
    new = amy.acknowledge(grant(shift, request, electronic=True))
    assert (new.holds, new["until"]) == ([("Main", "14.0", "18.0")], asked["until"])
    assert shift.now(old)["state"] == "voided"


def test_a_train_crew_asks_for_its_train_and_both_members_get_it(shift):
    shift.post("trains/", {"name": "CPR 9", "conductor": "gus", "engineer": "hal"}).ok
    gus, hal = Phone("gus"), Phone("hal")
    request = gus.request(holder="cpr 9", limits=[limit("Harbor", "Ash", "proceed")], location="Harbor").ok
    assert "CPR 9" in shift.get("desk/board/", desk="South")["records"]["devices"]
    warrant = gus.acknowledge(grant(shift, request, electronic=True))
    gus.act(warrant, "initial", employee="gus", initials="GG").refused("not_a_second_person")
    hal.act(warrant, "initial", employee="hal", initials="HH").ok
    assert hal.copies()[warrant["id"]]["initialed"]["name"] == "Hal Hunt"
    assert not shift.now(warrant)["needs_release_code"]


def test_a_second_member_initials_once_and_is_not_the_employee_in_charge(shift, amy):
    sent = shift.work("amy", "MP 12", "MP 18", electronic=True)
    amy.act(sent, "initial", employee="bob", initials="BB").refused("wrong_state")
    amy.acknowledge(sent)
    amy.act(sent, "initial").invalid("employee")
    amy.act(sent, "initial", name="amy adams", initials="AA").refused("not_a_second_person")
    amy.act(sent, "initial", employee="bob", initials="XX").invalid("initials")
    assert amy.act(sent, "initial", alone=True)["initialed"]["name"] == ""
    assert amy.act(sent, "initial", name="A. Contractor", initials="ac")["initialed"]["initials"] == "AC"
    amy.act(sent, "initial", employee="bob", initials="BB").refused("already_initialed")


def test_a_form_b_request_is_checked_while_it_waits_and_can_be_approved_with_changes(shift, amy):
    def obstacles():
        return [each["obstacle"] for each in shift.get("desk/board/", desk="South")["records"]["form_b_requests"]]

    day = str(timezone.now().date() + timedelta(days=9))
    asked = {"subdivision": "Coast", "from": "12", "to": "18", "time_from": "0800", "time_until": "1600"}
    approve = f"form-b-requests/{amy.post('form-b-requests/', asked | {'first_day': day}).ok['id']}/approve/"
    assert obstacles() == [""]
    shift.form_b("bob", "MP 16", "MP 20", starts=later(days=7), until=later(days=11)).ok
    assert "Bob Burke" in obstacles()[0]
    shift.post(approve).refused("form_b_overlap")
    shift.post(approve, {"to": "15", "time_from": "0900", "time_until": "1200"}).ok
    [notice] = amy.get("field/copy/")["notices"]
    changed = notice["text"].partition("It has been changed")[2]
    assert all(words in changed for words in ("between MP 12 and MP 15", "from 0900", "until 1200"))
