"""Emergencies and overruns are facts: each is recorded, and alarms those whom it endangers (2.10)."""

from tests.occupants.steps import alarmed, call, kinds, on_paper, outside, queue
from tests.railway import T1, T2, T3
from tests.trainsheet.steps import report


def test_kind_and_place_are_enough_and_it_alarms_the_nearest_on_every_route(shift):
    for holder, first, last in (("amy", "3", "8"), ("bob", "12", "14"), (T1, "69", "62"), ("eve", "56", "58")):
        shift.grant(shift.work(holder, first, last))
    shift.grant(shift.proceed(T2, "Q12", "Q6", on="Quarry"))
    answer = call(shift, user="cal")
    assert set(alarmed(answer)) == {T2, "bob", "eve"}
    assert shift.notices("sam")[0]["text"] == answer["text"]
    assert next(iter(queue(shift).values()))["urgency"] == 0
    assert answer["ring"][0]["phone"] == "911"
    assert answer["text"] in shift.proceed(T3, "16", "28").texts.values()


def test_a_second_press_is_the_same_call_and_its_end_is_told(shift):
    shift.grant(shift.proceed(T1, "12", "20"))
    first = call(shift).ok
    assert call(shift).ok["id"] == first["id"]
    shift.acknowledge_notices(T1)
    shift.post(f"hazards/{first['id']}/clear/", {"reported_by": "cal"}).ok
    assert [each["kind"] for each in shift.notices(T1)] == ["all_clear"]


def test_one_next_along_keeps_it_in_view_and_a_new_sharer_is_given_it(shift):
    gang = shift.grant(shift.work("amy", "12", "14"))
    call(shift).ok
    shift.acknowledge_notices("amy")
    shift.act(gang, "shares", employee="bob").ok
    assert [each["kind"] for each in shift.notices("bob")] == ["emergency"]
    assert len(shift.get("field/copy/", "amy").ok["need_to_know"]) == 1


def test_anyone_may_call_and_a_caller_need_not_be_known(shift):
    assert "Reported by A motorist" in call(shift, user="dean", reported_by="A motorist").ok["text"]
    assert call(shift, "23", "cal", reported_by=T1).ok["reported_by"] == "cal"
    call(shift, "Nowhere").invalid("location")


def test_a_train_that_misses_its_siding_alarms_the_one_that_it_is_to_meet(shift):
    taking_siding = shift.grant(shift.proceed(T1, "3", "Ash", at_last_point="clear_main"))
    shift.grant(shift.proceed(T2, "28", "NSS Ash"))
    overrun = shift.act(taking_siding, "overrun", location="10.6")
    assert alarmed(overrun) == [T2]
    assert "between MP 10.05 and MP 10.6" in overrun["text"]
    shift.work("amy", "10.2", "10.4").refused("overrun", by=T1)


def test_an_overrun_leaves_a_way_on_for_whoever_was_there_and_for_an_overrunner_who_cannot_answer(shift):
    train, gang = shift.grant(shift.proceed(T1, "12", "20")), shift.grant(shift.work("amy", "21", "24"))
    overrun = shift.act(train, "overrun", location="22").ok
    shift.work("amy", "20.5", "24", voids=gang).refused("overrun")
    assert overrun["text"] in shift.act(gang, "relief", employee="eve").ok.texts.values()
    shift.post(f"hazards/{overrun['id']}/clear/", {"reported_by": "amy"}).refused("not_the_holder")
    assert shift.post(f"hazards/{overrun['id']}/clear/", {"reported_by": "sam"}).ok["cleared_at"]


def test_an_overrun_over_a_junction_protects_both_lines(shift):
    train = shift.grant(shift.proceed(T1, "40", "48"))
    shift.grant(shift.work("amy", "Q5", "Q8", on="Quarry"))
    assert alarmed(shift.act(train, "overrun", location="Q2")) == ["amy"]
    shift.work("bob", "49", "49.5").refused("overrun")
    shift.work("bob", "Q1", "Q1.5", on="Quarry").refused("overrun")


def test_an_overrun_onto_the_other_main_or_after_release_is_recorded(shift):
    gang = shift.grant(shift.track_and_time("amy", "82", "86"))
    shift.grant(shift.track_and_time("bob", "83", "85", "Main 2"))
    assert alarmed(shift.act(gang, "overrun", location="84", track="Main 2")) == ["bob"]
    gone = shift.release(shift.grant(shift.work("cal", "12", "20"))).ok
    shift.grant(shift.proceed(T1, "3", "28"))
    assert T1 in alarmed(shift.act(gone, "overrun", "cal", location="15"))


def test_a_gang_behind_a_train_does_not_stand_between_it_and_the_emergency(shift):
    shift.grant(shift.proceed(T1, "12", "18"))
    shift.grant(shift.work("amy", "16", "19", behind=[T1]))
    shift.grant(shift.work("bob", "3", "8"))
    assert set(alarmed(call(shift))) == {T1, "amy"}


def test_someone_given_track_near_an_emergency_is_told_and_someone_far_off_is_not(shift):
    call(shift).ok
    shift.proceed(T1, "28", "23").ok
    shift.proceed(T2, "45", "35").ok
    assert (kinds(shift, T1), kinds(shift, T2)) == (["emergency"], [])


def test_a_train_that_has_passed_a_stop_is_protected_all_the_way_back_to_its_route(shift):
    shift.list_train(T1, "70", "76").ok
    call(shift, "79", kind="passed_stop", reported_by=T1).ok
    shift.track_and_time("amy", "76.5", "77").refused("overrun", by=T1)
    shift.list_train(T2, "98", "70").ok
    assert all(each in queue(shift)["Hold CPR 2 short"]["text"] for each in ("an emergency", "an overrun"))


def test_no_ok_is_given_into_an_overrun_or_a_paper_authority_that_came_since_the_issue(shift):
    train = shift.grant(shift.proceed(T1, "12", "20"))
    ahead, lapped = shift.proceed(T2, "28", "21").ok, shift.work("amy", "40", "44").ok
    shift.act(train, "overrun", location="22").ok
    on_paper(shift, T3, "35", "42")
    for each, code in ((ahead, "overrun"), (lapped, "overlap")):
        shift.repeat(each).ok
        shift.act(each, "ok").refused(code)
        shift.act(each, "cancel").ok
    assert not shift.notices(T2)


def test_one_that_has_overrun_is_an_occupant_and_is_given_its_way_back(shift):
    train = shift.grant(shift.proceed(T1, "12", "20"))
    report(shift, "22").ok
    shift.act(train, "overrun", location="22").ok
    shift.bulletin("A", "21", "21", mph=10).ok
    assert kinds(shift, T1) == ["bulletin"]
    shift.work(T1, "15", "23", voids=train, location="22").ok
    assert outside(shift) == []
