from datetime import timedelta

import time_machine
from django.utils import timezone

from tests.field.conftest import Phone


def events(phone, after=0):
    return [each["event"] for each in phone.get("sync/", after=after).ok["results"]]


def test_the_feed_has_only_what_concerns_its_user_and_goes_on_from_its_cursor(shift, amy):
    start = amy.get("sync/")["cursor"]
    shift.grant(shift.work("bob", "MP 40", "MP 41"))
    shift.bulletin("A", "MP 40", "MP 41", mph=10).ok
    assert events(amy, start) == []
    warrant = shift.work("amy", "MP 12", "MP 18")
    shift.bulletin("A", "MP 13", "MP 14", mph=10).ok
    page = amy.get("sync/", after=start, limit=1)
    assert (page["results"][0]["authority"], page["more"]) == (warrant["id"], True)
    assert events(amy, page["cursor"]) == ["notice.raised"]
    amy.get("sync/", after=10**9).invalid("after")


def test_a_sharer_follows_the_authority_and_the_form_b_that_it_stands_under(shift, amy):
    warrant, form_b = shift.grant(shift.work("bob", "MP 40", "MP 41")), shift.form_b("cal", "MP 20", "MP 21")
    shift.on_line(form_b, "confirm", by="cal").ok
    start = amy.get("sync/")["cursor"]
    shift.act(warrant, "shares", employee="amy").ok
    shift.on_line(form_b, "shares", employee="amy").ok
    shift.release_part(warrant, "MP 40", "MP 40.5", shared="briefed").ok
    assert events(amy, start) == ["authority.shared", "bulletin.shared", "authority.part_released"]


def test_a_crew_hears_of_its_train_until_it_is_relieved(shift):
    shift.post("trains/", {"name": "CPR 9", "conductor": "gus"}).ok
    gus = Phone("gus")
    warrant = shift.grant(shift.proceed("CPR 9", "Harbor", "Ash"))
    shift.post("crew-reliefs/", {"train": "CPR 9", "conductor": "hal", "numbers": [warrant["number"]]}).ok
    assert {"authority.issued", "train.crew_relieved"} <= set(events(gus))
    assert gus.copies() == {}


def test_a_new_crew_follows_what_its_train_holds_but_not_what_it_had_given_up(shift):
    shift.post("trains/", {"name": "CPR 9", "conductor": "gus"}).ok
    shift.release(shift.grant(shift.proceed("CPR 9", "Harbor", "Ash"))).ok
    live = shift.grant(shift.proceed("CPR 9", "Harbor", "Ash"))
    with time_machine.travel(timezone.now() + timedelta(minutes=5)):
        shift.post("crew-reliefs/", {"train": "CPR 9", "conductor": "hal", "numbers": [live["number"]]}).ok
        heard = Phone("hal").get("sync/")["results"]
    assert {each["authority"] for each in heard} - {None} == {live["id"]}


def test_a_crew_that_syncs_days_later_still_hears_the_end_of_its_trip(shift):
    shift.post("trains/", {"name": "CPR 9", "conductor": "gus"}).ok
    start = Phone("gus").get("sync/")["cursor"]
    shift.post("crew-reliefs/", {"train": "CPR 9", "conductor": "hal", "numbers": []}).ok
    with time_machine.travel(timezone.now() + timedelta(days=3)):
        shift.proceed("CPR 9", "Harbor", "Ash").ok
        heard = events(Phone("gus"), start)
    assert "train.crew_relieved" in heard
    assert "authority.issued" not in heard


def test_a_supervisors_note_on_an_exception_is_not_in_a_sharers_feed(shift, amy):
    warrant = shift.work("bob", "MP 40", "MP 41").ok
    wrong = {"lines": [line["key"] for line in warrant["lines"]], "limits": [{"from": "MP 40", "to": "MP 42"}]}
    assert shift.act(warrant, "repeat", **wrong).status == 409
    shift.act(shift.grant(warrant), "shares", employee="amy").ok
    [exception] = shift.get("audit/exceptions/", "sam").ok["results"]
    shift.post(f"audit/exceptions/{exception['sequence']}/review/", {"note": "Retrain him"}, "sam").ok
    assert events(amy)[-1] == "authority.shared"
