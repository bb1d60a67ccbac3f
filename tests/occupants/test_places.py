"""Where someone says that they are is a fact. One outside their authority alarms the desk (2.10)."""

import pytest

from tests.occupants.steps import alarmed, occupant, on_paper, outside, queue
from tests.ontrack.forms import Crew
from tests.railway import T1, T2
from tests.shift import later, limit, lined
from tests.trainsheet.steps import report


def last_known(shift, holder):
    return occupant(shift, holder)["place"]


def station_time(shift, kind, place, direction="north", **more):
    body = {"subdivision": "Coast", "train": T1, "kind": kind, "place": place, "direction": direction}
    return shift.post("train-sheet/station-times/", body | more).ok


def test_a_station_time_outside_its_authority_alarms_until_it_is_declared(shift):
    shift.grant(shift.proceed(T1, "3", "Ash", at_last_point="clear_main"))
    shift.grant(shift.proceed(T2, "28", "12"))
    report(shift, "Ash", "arrived").ok
    assert queue(shift) == {}
    report(shift, "15").ok
    place = last_known(shift, T1)
    assert list(queue(shift)) == ["Outside its authority"]
    assert alarmed(shift.post(f"places/{place['id']}/overrun/")) == [T2]
    shift.post(f"places/{place['id']}/strike/", {"reason": "Misheard"}).refused("wrong_state")
    assert outside(shift) == []


def test_a_slip_is_struck_from_the_sheet_and_is_no_longer_the_last_known_place(shift):
    shift.grant(shift.proceed(T1, "3", "12"))
    report(shift, "8").ok
    report(shift, "18").ok
    slip = last_known(shift, T1)
    assert (slip["name"], slip["outside"]) == ("MP 18", True)
    assert shift.post(f"places/{slip['id']}/strike/", {"reason": "It said 8"}).ok["settled_as"] == "slip"
    assert (last_known(shift, T1)["name"], last_known(shift, T1)["track"]) == ("MP 8", "Main")
    assert "sheet.struck" in shift.events()


def test_one_that_the_desk_leaves_goes_to_the_supervisors(shift, clock):
    report(shift, "18").ok
    clock.wait(minutes=11)
    assert "no authority to be" in shift.notices("sam")[0]["text"]


def test_a_time_written_down_late_an_arrival_after_release_and_ctc_raise_no_alarm(shift, clock):
    warrant = shift.grant(shift.proceed(T1, "3", "Beech"))
    clock.wait(minutes=20)
    shift.release_part(warrant, "3", "20").ok
    clock.wait(minutes=1)
    report(shift, "15", at=later(minutes=-10)).ok
    shift.release(warrant).ok
    report(shift, "Beech", "arrived").ok
    report(shift, "75").ok
    assert outside(shift) == []


def test_every_read_out_roll_up_replacement_release_and_check_in_says_where_they_are(shift):
    def place(holder):
        found = last_known(shift, holder)
        return found["source"], found["name"], found["track"]

    shift.grant(shift.work(T1, "56", "58"))
    warrant = shift.proceed(T1, "3", "28")
    shift.act(warrant, "receiver", name="Gus", location="3", ready=True).ok
    assert place(T1) == ("read_out", "MP 3", "Main")
    shift.release_part(shift.grant(warrant), "3", "15").ok
    assert place(T1) == ("roll_up", "MP 15", "Main")
    shorter = shift.grant(shift.issue(T1, limit("18", "Beech", "proceed"), voids=warrant, at_last_point="clear_main"))
    assert place(T1) == ("replacement", "MP 18", "Main")
    shift.release(shorter, switches=lined("SSS Beech")).ok
    assert place(T1)[::2] == ("release", "Beech Siding")
    shift.grant(shift.work("amy", "40", "44"))
    Crew(shift).set_out(location="41").ok
    assert place("amy") == ("check_in", "MP 41", "Main")


def test_a_location_that_refuses_a_replacement_is_still_a_fact(shift):
    warrant = shift.grant(shift.proceed(T1, "12", "20"))
    for _ in range(2):
        shift.proceed(T1, "18", "28", voids=warrant, location="23").refused("holder_outside_limits")
    assert outside(shift) == ["MP 23"]


def test_giving_up_track_that_was_left_long_ago_does_not_move_them_back(shift):
    first, second = shift.grant(shift.proceed(T1, "3", "15")), shift.grant(shift.proceed(T1, "15", "28"))
    report(shift, "25").ok
    shift.release(first).ok
    shift.release_part(second, "15", "20").ok
    assert last_known(shift, T1)["name"] == "MP 25"


@pytest.mark.parametrize(
    ("kind", "place", "direction", "alarm"),
    [
        ("arrived", "Beech", "north", []),
        ("passed", "20", "north", []),
        ("departed", "12", "north", []),
        ("passed", "Beech", "north", ["Beech, going north"]),
        ("departed", "Beech", "north", ["Beech, going north"]),
        ("passed", "20", "south", ["MP 20, going south"]),
    ],
)
def test_a_train_that_has_passed_or_left_a_place_is_beyond_it(shift, kind, place, direction, alarm):
    shift.grant(shift.proceed(T1, "12", "Beech", at_last_point="clear_main"))
    station_time(shift, kind, place, direction)
    assert outside(shift) == alarm


def test_a_train_that_takes_a_junction_is_not_beyond_it_on_the_main(shift):
    shift.grant(shift.issue(T1, limit("40", "Cove Jct", "proceed"), limit("Cove Jct", "Q8", "proceed", on="Quarry")))
    station_time(shift, "passed", "Cove Jct")
    assert outside(shift) == []


def test_a_train_that_sets_out_before_the_arrival_is_outside_its_authority(shift):
    shift.post("railroad/", {"after_arrival": True}, "sam").ok
    shift.grant(shift.proceed(T2, "28", "15"))
    waiting = shift.grant(shift.proceed(T1, "15", "28", after_arrival={"train": T2, "at": "15", "stopped": True}))
    station_time(shift, "passed", "18")
    shift.act(waiting, "arrival").ok
    station_time(shift, "passed", "19")
    assert outside(shift) == ["MP 18"]


def test_in_ctc_a_train_is_outside_only_where_every_track_is_anothers(shift):
    shift.grant(shift.track_and_time("amy", "72", "78"))
    shift.grant(shift.track_and_time("bob", "82", "86"))
    listed = shift.list_train(T1, "70", "98").ok
    for place in ("72", "75", "84"):
        station_time(shift, "arrived", place)
    shift.post(f"permits/{listed['id']}/advance/", {"past": "85"}).ok
    assert outside(shift) == ["MP 75", "MP 85"]


def test_a_place_given_with_a_request_a_release_or_a_roll_up_alarms_too(shift):
    gang = shift.grant(shift.work("amy", "40", "44", until=later(hours=1)))
    shift.act(gang, "more-time", "amy", until=later(hours=2), location="45", shared="not_shared").ok
    asked = {"kind": "track_warrant", "holder": "amy", "limits": [limit("44", "48")], "location": "46"}
    shift.post("authority-requests/", asked | {"location": "49", "enters_at": "46"}, "amy").ok
    shift.post("authority-requests/", asked | {"limits": [limit("44", "47")]}, "amy").ok  # Beside it, to set on.
    train = shift.grant(shift.proceed(T1, "12", "28"))
    shift.release(train, left_at="Mill Switch", switches=lined("Mill Switch")).refused("outside_the_limits")
    shift.release_part(train, "12", "28.5").refused("not_held")
    shift.proceed(T1, "15", "28", voids=train, location="Q5").invalid("location")
    assert outside(shift) == ["MP 45", "MP 49", "Mill Switch", "MP 28.5", "MP Q5"]
    check = {"kind": "track_warrant", "holder": T2, "limits": [limit("48", "44.5", "proceed")]}
    assert "Amy Adams reported being at MP 45" in shift.post("authorities/check/", check).ok["advice"][0]
    opposing = shift.post("authorities/", check).ok
    shift.repeat(opposing).ok
    shift.act(opposing, "ok").refused("place_unsettled")


def test_a_train_with_no_authority_may_copy_from_the_clear_but_not_from_the_main(shift):
    warrant = shift.proceed(T1, "32", "45")
    for location in ("Ash", "Mill Switch", "32", "the depot", "20"):
        shift.act(warrant, "receiver", name="Gus", location=location, ready=True).ok
    assert outside(shift) == ["MP 20"]


def test_times_written_up_after_a_paper_outage_raise_no_alarm(shift):
    on_paper(shift, T1, "12", "28", released_at=later(minutes=-10))
    station_time(shift, "passed", "20", at=later(minutes=-30))
    assert outside(shift) == []
    station_time(shift, "passed", "21", at=later(minutes=-5))
    assert outside(shift) == ["MP 21"]


def test_a_place_that_an_overrun_had_covered_alarms_when_that_is_withdrawn(shift):
    overrun = shift.act(shift.grant(shift.proceed(T1, "12", "20")), "overrun", location="22").ok
    station_time(shift, "arrived", "21.5")
    assert outside(shift) == []
    shift.post(f"hazards/{overrun['id']}/withdraw/", {"reason": "Misheard"}).ok
    assert outside(shift) == ["MP 21.5"]
