import pytest

from tests.railway import T1, T2, T3
from tests.shift import joint, limit


def test_joint_needs_each_to_name_the_other_and_the_first_to_have_acknowledged(shift):
    first = shift.grant(shift.work("amy", "12", "20"))

    def second():
        return shift.work("bob", "16", "24", **joint("amy", "16", "20"))

    second().refused("overlap", by="amy")
    replacement = shift.work("amy", "12", "20", voids=first, **joint("bob", "16", "20")).ok
    second().refused("overlap", by="amy")
    shift.grant(replacement)
    shift.work("bob", "16", "24").refused("overlap", by="amy")
    shift.work("bob", "16", "24", **joint("amy", "17", "20")).refused("overlap", by="amy")
    shift.work("bob", "15", "24", **joint("amy", "15", "20")).refused("overlap", by="amy")
    shift.work("cal", "16", "24", **joint("amy", "16", "20")).refused("overlap", by="amy")
    texts = second().texts
    assert "restricted speed" in texts["joint_1"]
    assert "without the permission of Amy Adams" in texts["joint_1"]
    assert "another form of on-track safety" in texts["joint_work_1"]
    shift.work("amy", "12", "20", voids=replacement).refused("overlap", by="bob")


def test_one_of_two_joint_holders_must_work_between(shift):
    shift.proceed(T1, "12", "20", **joint(T2, "12", "20")).ok
    shift.proceed(T2, "20", "12", **joint(T1, "12", "20")).refused("overlap", by=T1)
    shift.work(T2, "20", "12", **joint(T1, "12", "20")).ok


def test_joint_track_and_time_records_its_job_briefing(shift):
    shift.track_and_time(T1, "72", "78", **joint("amy", "72", "78")).ok
    worker = shift.grant(shift.track_and_time("amy", "72", "78", **joint(T1, "72", "78")))
    shift.act(worker, "briefing", holder=T2).refused("not_joint")
    briefed = shift.act(worker, "briefing", holder=T1, working_limits={"from": "73.1", "to": "74"}).ok
    assert briefed["notes"][0]["text"] == "Job briefing held with CPR 1. Working limits between MP 73.1 and MP 74."


def test_foul_time_is_never_joint_and_never_behind(shift):
    shift.grant(shift.proceed(T1, "22", "28"))
    shift.foul("amy", "23", "24", behind=[T1]).refused("foul_time_is_exclusive")
    shift.foul("amy", "12", "14", **joint("bob", "12", "14")).refused("foul_time_is_exclusive")
    shift.foul("amy", "12", "14").ok
    assert shift.work("bob", "12", "14", **joint("amy", "12", "14")).refused("overlap", by="amy")["rule"] == "20.5"


def test_a_worker_follows_a_train_that_is_told_and_records_its_passage(shift):
    shift.work("amy", "14", "18", behind=[T1]).refused("no_proceed")
    shift.grant(shift.proceed(T1, "12", "28"))
    worker = shift.grant(shift.work("amy", "14", "18", behind=[T1]))
    assert "Amy Adams has working limits behind you" in shift.notices(T1, kind="follower")[0]["text"]
    shift.work("bob", "14", "18", behind=[T1]).refused("overlap", by="amy")
    shift.work("bob", "20", "22", behind=["amy"]).refused("not_a_train")
    shift.act(worker, "passage", "amy", train=T1, engine_number="2").refused("wrong_engine")
    assert shift.act(worker, "passage", "amy", train=T1, engine_number="1")["notes"][0]["kind"] == "passage"


def test_nobody_works_behind_a_train_that_may_move_both_ways(shift):
    shift.proceed(T1, "12", "28").ok
    shift.proceed(T1, "28", "20").ok
    shift.work("amy", "18", "22", behind=[T1]).refused("overlap", by=T1)
    shift.work(T1, "13", "15").ok
    shift.work("amy", "14", "18", behind=[T1]).refused("overlap", by=T1)


def test_behind_binds_to_the_track_and_direction_that_the_train_had(shift):
    train = shift.grant(shift.proceed(T1, "12", "22"))
    shift.grant(shift.work("amy", "14", "26", behind=[T1]))
    shift.proceed(T1, "22", "12", voids=train).refused("overlap", by="amy")
    shift.proceed(T1, "12", "24", voids=train).refused("overlap", by="amy")
    shift.proceed(T1, "12", "22").refused("overlap", by="amy")
    train = shift.grant(shift.proceed(T1, "13", "22", voids=train))
    assert "Amy Adams" in train.texts["followed_1"]
    shift.release_part(train, "13", "20").ok
    shift.proceed(T1, "13", "22", voids=train, location="21").refused("overlap", by="amy")


def test_a_worker_follows_a_train_listed_in_ctc(shift):
    shift.track_and_time("amy", "72", "78", behind=[T1]).refused("no_proceed")
    shift.list_train(T1, "Edge", "Glen").ok
    shift.track_and_time("amy", "72", "78", behind=[T1]).ok
    assert len(shift.notices(T1, kind="follower")) == 1


def test_radio_blocking_stops_at_the_leaders_last_point_even_after_a_replacement(shift):
    leader = shift.grant(shift.proceed(T1, "12", "28"))
    shift.proceed(T2, "12", "29", behind=[T1]).refused("beyond_the_leader")
    shift.proceed(T2, "28", "12", behind=[T1]).refused("beyond_the_leader")
    follower = shift.grant(shift.proceed(T2, "12", "28", behind=[T1]))
    assert "do not pass the last location" in follower.texts["behind_1"]
    assert shift.notices(T1, kind="follower")
    shift.proceed(T3, "12", "28", behind=[T2]).refused("overlap", by=T1)
    shift.proceed(T1, "12", "26", voids=leader).refused("overlap", by=T2)
    shift.proceed(T1, "12", "28", voids=leader, behind=[T2]).refused("circular_wait")
    shift.proceed(T1, "12", "40", voids=leader).ok
    # The leader's longer warrant is not yet in effect.
    shift.proceed(T2, "12", "29", voids=follower, behind=[T1]).refused("overlap", by=T1)


def test_radio_blocking_needs_a_subdivision_that_allows_it_and_no_signals(shift):
    shift.proceed(T1, "Q1", "Q9", on="Quarry").ok
    shift.proceed(T2, "Q1", "Q9", on="Quarry", behind=[T1]).refused("no_radio_blocking")
    shift.proceed(T1, "56", "64").ok
    shift.proceed(T2, "56", "62", behind=[T1]).refused("overlap", by=T1)
    shift.proceed(T2, "56", "60", behind=[T1]).ok


def after(train, at, stopped=True):
    return {"after_arrival": {"train": train, "at": at, "stopped": stopped}}


def test_after_arrival_is_off_until_a_supervisor_turns_it_on(shift):
    shift.grant(shift.proceed(T1, "Beech", "Ash", at_last_point="clear_main"))
    shift.proceed(T2, "Ash", "Beech", **after(T1, "Ash")).refused("after_arrival_off")
    assert shift.post("railroad/", {"after_arrival": True}).status == 403
    shift.post("railroad/", {"after_arrival": True}, "sam").ok
    shift.proceed(T2, "Ash", "Beech", **after(T1, "Ash", stopped=False)).refused("not_stopped")
    shift.proceed(T2, "Harbor", "Beech", **after(T1, "Ash")).refused("not_at_meeting_point")
    shift.proceed("amy", "Ash", "Beech", **after(T1, "Ash")).refused("wrong_form")
    waiting = shift.grant(shift.proceed(T2, "Ash", "Beech", **after(T1, "Ash")))
    assert waiting["waits_on"] == T1
    shift.proceed(T1, "Beech", "Ash", **after(T2, "Beech")).refused("circular_wait")
    assert shift.act(waiting, "arrival")["waits_on"] is None


def check(shift, holder, *limits, **more):
    answer = shift.post("authorities/check/", {"kind": "track_warrant", "holder": holder, "limits": limits, **more}).ok
    return {way["kind"]: way["steps"] for way in answer["ways_out"]}


def test_a_lap_offers_only_the_lawful_ways_out_and_reserves_nothing(shift):
    shift.grant(shift.proceed(T1, "Cove", "MP 20"))
    before = shift.events()
    opposing = check(shift, T2, limit("Harbor", "Cove", "proceed"))
    assert [(kind, steps[0]["limits"][0]["to"]) for kind, steps in opposing.items()] == [("shorten", "Ash")]
    assert list(check(shift, "amy", limit("15", "25"))) == ["shorten", "behind", "joint"]
    assert shift.events() == before


@pytest.mark.parametrize(
    "there", [limit("12", "20"), limit("10", "10.5", track="Ash Siding"), limit("Q0", "Q4", on="Quarry")]
)
def test_the_steps_of_make_joint_are_accepted_in_their_order(shift, there):
    shift.grant(shift.issue("amy", there))
    shift.grant(shift.proceed(T1, "22", "Beech", at_last_point="hold_main"))
    steps = check(shift, "bob", limit("5", "52"))["joint"]
    assert [step["holder"] for step in steps] == ["amy", T1, "bob"]
    shift.post("authorities/", steps[-1]).refused("overlap")
    for step in steps:
        shift.grant(shift.post("authorities/", step | {"shared": "not_shared"}))
    assert [each["holder"] for each in shift.get("authorities/", live="true")["results"]] == ["amy", T1, "bob"]
