from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from tests.railway import T1, T2
from tests.shift import later


def confirmed(shift, foreman="amy", first="22", last="24"):
    return shift.on_line(shift.form_b(foreman, first, last).ok, "confirm", by=foreman).ok


def test_it_is_compared_only_by_its_foreman_once_everyone_there_has_it(shift):
    shift.grant(shift.proceed(T1, "12", "23"))
    form_b = shift.form_b("amy", "22", "24").ok
    shift.on_line(form_b, "confirm", by="amy").refused("not_acknowledged", by=T1)
    shift.acknowledge_notices(T1)
    being_read = shift.proceed(T2, "28", "23").ok
    shift.on_line(form_b, "confirm", by="amy").refused("not_acknowledged", by=T2)
    shift.repeat(being_read).ok
    shift.on_line(form_b, "confirm", by="bob").refused("not_the_foreman")
    shift.on_line(form_b, "confirm").refused("not_the_foreman")
    assert shift.on_line(form_b, "confirm", by="amy")["lines"][0]["state"] == "confirmed"


def test_a_train_listed_in_ctc_must_have_it_too_and_dual_control_switches_are_blocked(shift):
    shift.list_train(T1, "Edge", "Glen").ok
    form_b = shift.form_b("amy", "79", "81").ok
    shift.on_line(form_b, "confirm", by="amy", blocks_applied=True).refused("not_acknowledged", by=T1)
    shift.acknowledge_notices(T1)
    shift.on_line(form_b, "confirm", by="amy").refused("blocks_not_applied")
    shift.on_line(form_b, "confirm", by="amy", blocks_applied=True).ok


def test_it_and_anothers_foul_time_exclude_each_other(shift):
    form_b = shift.form_b("amy", "22", "24").ok
    foul = shift.grant(shift.foul("bob", "23", "25"))
    shift.on_line(form_b, "confirm", by="amy").refused("track_in_use", by="bob")
    shift.release(foul).ok
    shift.on_line(form_b, "confirm", by="amy").ok
    shift.foul("bob", "23", "25").refused("form_b_in_effect", by="amy")
    shift.foul("amy", "23", "25").ok


def test_one_foreman_at_a_time_and_it_never_expires(shift):
    first = confirmed(shift)
    shift.form_b("bob", "23", "26").refused("form_b_overlap", by="amy")
    shift.form_b("bob", "24", "26").ok
    next_day = shift.form_b("cal", "21", "23", starts=later(hours=24), until=later(hours=28)).ok
    with time_machine.travel(timezone.now() + timedelta(hours=25)):
        assert shift.get(f"bulletins/{first['id']}/")["lines"][0]["overdue"]
        shift.on_line(next_day, "confirm", by="cal").refused("track_in_use", by="amy")
        assert shift.on_line(first, "void", user="bob", by="amy").status == 403
        shift.on_line(first, "void", user="amy").ok
        shift.on_line(next_day, "confirm", by="cal").ok


def test_it_is_shared_by_four_and_voided_once_they_are_clear(shift):
    shift.on_line(shift.form_b("amy", "12", "14"), "shares", employee="bob").refused("not_in_effect")
    form_b = confirmed(shift)
    shares = [shift.on_line(form_b, "shares", employee=name).ok for name in ("bob", "cal", "eve", "fay")]
    shift.on_line(form_b, "shares", employee="gus").refused("too_many_sharers")
    shift.on_line(form_b, "void", by="amy").refused("sharer_not_clear")
    assert shift.on_line(form_b, f"shares/{shares[0]['id']}/clear", "cal").status == 403
    for share, by in zip(shares, ("bob", "cal", "amy", "dora"), strict=True):
        shift.on_line(form_b, f"shares/{share['id']}/clear", by).ok
    assert shift.on_line(form_b, "void", by="amy")["live"] is False


def test_instructions_to_a_train_are_recorded_with_their_repeat(shift):
    form_b = confirmed(shift)

    def instruct(**changed):
        given = {"holder": T1, "red_flag": "22", "speed": "mph", "mph": 25, "track_clear": True, "repeated": True}
        return shift.on_line(form_b, "instructions", "amy", **given | changed)

    instruct(repeated=False).refused("not_repeated")
    instruct(track_clear=False, workers_advised=True).refused("track_not_clear")
    instruct(red_flag="21").refused("outside_the_limits")
    assert instruct(without_stopping=True, speeds=[{"mph": 10, "from": "23", "to": "23.5"}], stop_at="23.9")[
        "wording"
    ] == (
        "CPR 1 may pass the red flag at MP 22 without stopping and proceed at 25 MPH. "
        "Do not exceed 10 MPH between MP 23 and MP 23.5. Stop at MP 23.9 until additional instructions are received."
    )


def request(shift, first_day, **more):
    asked = {
        "subdivision": "Coast",
        "from": "22",
        "to": "24",
        "first_day": first_day,
        "time_from": "0800",
        "time_until": "1600",
    }
    return shift.post("form-b-requests/", asked | more, "amy")


def test_a_request_after_1500_on_the_last_working_day_needs_a_reason(shift):
    shift.post("holidays/", {"date": "2027-01-18", "name": "A Monday"}, "sam").ok
    with time_machine.travel("2027-01-15T23:59:59Z", tick=False) as clock:  # Friday, a second before 1500.
        assert request(shift, "2027-01-19", late_reason="Not needed.")["late_reason"] == ""
        clock.shift(1)
        request(shift, "2027-01-19").refused("late_request")
        assert request(shift, "2027-01-19", late_reason="Broken rail.")["late_reason"] == "Broken rail."
        request(shift, "2027-01-20").ok


@pytest.mark.parametrize(
    ("first_day", "last_day", "periods"),
    [
        ("2027-03-12", "2027-03-14", [("03-13T07", "03-13T15"), ("03-14T07", "03-14T14"), ("03-15T06", "03-15T14")]),
        ("2027-11-05", "2027-11-07", [("11-06T06", "11-06T14"), ("11-07T06", "11-07T15"), ("11-08T07", "11-08T15")]),
    ],
    ids=["clocks go forward", "clocks go back"],
)
def test_nights_keep_their_local_times_across_midnight_and_a_clock_change(shift, first_day, last_day, periods):
    with time_machine.travel("2027-03-01T20:00Z"):
        asked = request(shift, first_day, last_day=last_day, time_from="2200", time_until="0600").ok
        bulletin = shift.post(f"form-b-requests/{asked['id']}/approve/").ok["bulletin"]
    lines = shift.get(f"bulletins/{bulletin}/")["lines"]
    assert [(line["starts"][5:13], line["until"][5:13]) for line in lines] == periods
    assert all("from 2200 hours" in line["wording"] and "until 0600 hours" in line["wording"] for line in lines)


def test_an_ambiguous_local_time_is_asked_about(shift):
    with time_machine.travel("2027-03-01T20:00Z"):
        asked = request(shift, "2027-11-06", time_from="2200", time_until="0130").invalid("time_until")
        assert "Say 0130 AKDT or 0130 AKST" in asked["detail"]
        assert request(shift, "2027-11-06", time_from="2200", time_until="0130 AKST")["periods"][0][1].startswith(
            "2027-11-07T10:30"
        )


def test_a_declined_request_issues_nothing_and_the_foreman_is_told(shift):
    asked = request(shift, str(timezone.now().date() + timedelta(days=9)), location="Beech tool house").ok
    assert asked["summary"].endswith(", asked from Beech tool house.")
    shift.post(f"form-b-requests/{asked['id']}/decline/", {"reason": "Passenger special."}).ok
    shift.post(f"form-b-requests/{asked['id']}/approve/").refused("wrong_state")
    assert shift.notices("amy")[0]["text"].endswith("is declined: Passenger special.")
    assert (shift.get("bulletins/")["results"], shift.get("form-b-requests/", "bob")["results"]) == ([], [])


def test_a_request_is_withdrawn_by_its_foreman_until_it_is_answered(shift):
    day = str(timezone.now().date() + timedelta(days=9))
    first, second = (f"form-b-requests/{request(shift, day).ok['id']}" for _ in range(2))
    assert [shift.post(f"{first}/withdraw/", user=user).status for user in ("bob", "dean", "amy")] == [404, 403, 200]
    assert shift.events()[-1] == "form_b_request.withdrawn"
    shift.post(f"{first}/approve/").refused("wrong_state")
    shift.post(f"{second}/approve/").ok
    shift.post(f"{second}/withdraw/", user="amy").refused("wrong_state")
