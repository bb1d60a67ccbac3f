from datetime import timedelta

import time_machine
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from audit.models import Entry
from railroad.models import Employee
from tests.railway import T1
from tests.shift import later
from tests.transfer.steps import accept, keeper, offer, queue, report_malfunction


def read(shift, transfer):
    return shift.get(f"transfers/{transfer['id']}/", user="dean").ok


def test_the_list_has_all_that_is_live_on_the_desk_and_nothing_else(shift):
    shift.post("desks/North/take/", user="dean").ok
    shift.work("eve", "U2", "U4", on="Upland", user="dean").ok
    shift.release(shift.grant(shift.work("bob", "MP 3", "MP 5"))).ok
    shift.grant(shift.proceed(T1, "MP 12", "MP 20"))
    shift.work("amy", "MP 35", "MP 36").ok
    shift.bulletin("A", "MP 14", "MP 15", mph=10).ok
    shift.report_switch("SSS Ash", "reversed").ok
    shift.list_train("CPR 2", "MP 105", "MP 110").ok
    report_malfunction(shift)
    items = offer(shift).ok["items"]
    groups = [each["group"] for each in items]
    assert [(each["title"].partition(",")[0], each["warning"]) for each in items[:2]] == [
        (T1, ""),
        ("Amy Adams", "Not repeated"),
    ]
    assert {group: groups.count(group) for group in groups if group != "other_business"} == {
        "authorities": 2,
        "who_is_on_the_track": 3,
        "bulletins": 2,
        "switches_and_hazards": 1,
        "permits": 1,
        "crossing_malfunctions": 1,
        "unacknowledged_notices": len(shift.get("notices/", acknowledged="false").ok["results"]),
    }
    assert "unacknowledged_notices" in groups


def test_the_desk_moves_only_when_the_list_is_accepted(shift):
    transfer = offer(shift, note="Quiet night.").ok
    assert (keeper(shift), queue(shift)) == ("dora", ["Desk offered"])
    assert shift.work("amy", "MP 3", "MP 5", user="dean").status == 403
    assert accept(shift, transfer).ok["state"] == "accepted"
    assert (keeper(shift), queue(shift)) == ("dean", [])
    assert shift.events()[-3:] == ["transfer.offered", "transfer.accepted", "desk.transferred"]
    assert shift.work("amy", "MP 3", "MP 5").status == 403
    shift.work("amy", "MP 3", "MP 5", user="dean").ok
    accept(shift, transfer).refused("wrong_state")


def test_a_change_in_between_is_shown_and_must_be_read_before_accepting(shift):
    train, worker = shift.grant(shift.proceed(T1, "MP 12", "MP 20")), shift.grant(shift.work("amy", "MP 3", "MP 5"))
    transfer = offer(shift).ok
    shift.release_part(train, "MP 12", "MP 15").ok
    shift.release(worker).ok
    shift.report_switch("SSS Beech", "reversed").ok
    accept(shift, transfer).refused("list_changed")
    assert keeper(shift) == "dora"
    now = read(shift, transfer)
    assert [(each["kind"], each["item"]["group"]) for each in now["changes"]] == [
        ("changed", "authorities"),
        ("changed", "who_is_on_the_track"),
        ("added", "switches_and_hazards"),
        ("ended", "authorities"),
        ("ended", "who_is_on_the_track"),
    ]
    assert ("MP 12" in now["changes"][0]["was"]["text"], "MP 15" in now["changes"][0]["item"]["text"]) == (True, True)
    accept(shift, now).ok
    shift.work("bob", "MP 3", "MP 5", user="dean").ok
    assert read(shift, transfer)["items"] == now["items"] == Entry.objects.get(event="transfer.accepted").data["items"]


def test_a_time_limit_that_passes_is_a_change_and_time_alone_is_not(shift):
    shift.grant(shift.work("amy", "MP 3", "MP 5", until=later(minutes=40)))
    report_malfunction(shift)
    transfer = offer(shift).ok
    with time_machine.travel(timezone.now() + timedelta(minutes=3)) as clock:
        assert read(shift, transfer)["digest"] == transfer["digest"]
        clock.shift(timedelta(minutes=40))
        assert read(shift, transfer)["changes"][0]["item"]["warning"] == "Overdue"


def test_only_the_two_dispatchers_act_and_each_only_on_their_own_side(shift):
    assert shift.post("desks/South/offer/", {"to": "dean"}, "dean").status == 403
    for nobody in ("dora", "amy", "sam", T1, "zed"):
        offer(shift, nobody).invalid("to")
    transfer = offer(shift).ok
    offer(shift).refused("transfer_open")
    path = f"transfers/{transfer['id']}/"
    assert [accept(shift, transfer, user).status for user in ("dora", "sam", "amy")] == [403] * 3
    assert (shift.post(path + "decline/").status, shift.post(path + "withdraw/", user="dean").status) == (403, 403)
    assert shift.get(path, user="amy").status == 403
    assert shift.post(path + "decline/", user="dean").ok["state"] == "declined"
    assert shift.post(f"transfers/{offer(shift).ok['id']}/withdraw/").ok["state"] == "withdrawn"
    assert keeper(shift) == "dora"


def test_an_offer_does_not_outlive_the_offerers_hold_on_the_desk(shift):
    transfer = offer(shift).ok
    shift.post("desks/South/leave/").ok
    shift.post("desks/South/take/").ok
    accept(shift, transfer).refused("wrong_state")
    assert keeper(shift) == "dora"


def test_a_supervisor_reassigns_a_desk_at_once_and_its_list_is_still_accepted(shift):
    shift.grant(shift.work("amy", "MP 3", "MP 5"))
    overtaken = offer(shift).ok
    body = {"to": "dean", "reason": "Dora was taken ill."}
    assert shift.post("desks/South/reassign/", body, "dean").status == 403
    shift.post("desks/South/reassign/", body | {"reason": " "}, "sam").invalid("reason")
    transfer = shift.post("desks/South/reassign/", body, "sam").ok
    assert (keeper(shift), queue(shift), len(transfer["items"])) == ("dean", ["Desk reassigned"], 2)
    assert Entry.objects.get(event="desk.reassigned").summary == (
        "Sam Stone reassigned the South desk from Dora Diaz to Dean Dunn: Dora was taken ill."
    )
    accept(shift, overtaken).refused("wrong_state")
    shift.post(f"transfers/{transfer['id']}/withdraw/").refused("wrong_state")
    accept(shift, transfer).ok
    assert (keeper(shift), queue(shift)) == ("dean", [])


def test_the_pages_keep_a_note_as_text_and_their_queries_do_not_grow_with_the_list(shift):
    transfer = offer(shift, note="<b>Quiet</b>").ok
    client = Client()
    client.force_login(Employee.objects.get(username="dean"))
    counts = []
    for mile in (3, 13, 23):
        shift.grant(shift.work("amy", f"MP {mile}", f"MP {mile + 1}"))
        with CaptureQueriesContext(connection) as queries:
            pages = [client.get(path).text for path in ("/transfers/", f"/transfers/{transfer['id']}/")]
        counts.append(len(queries))
        assert all("&lt;b&gt;Quiet" in page for page in pages)
    assert counts[1] == counts[2]
