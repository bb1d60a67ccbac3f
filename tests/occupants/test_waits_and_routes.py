"""A train listed in CTC is held short of whoever has not let it in, and a wait that cannot end is said to be so."""

import pytest

from tests.occupants.steps import kinds, queue, told
from tests.railway import T1, T2
from tests.shift import joint, later, limit, lined


def toward(answer):
    return [each["holder"] for each in answer.ok["runs_toward"]]


def test_a_listed_train_stays_in_the_queue_while_it_runs_toward_anyone(shift):
    gang = shift.grant(shift.track_and_time("amy", "72", "78"))
    closed = shift.bulletin("out_of_service", "90", "91").ok
    assert toward(shift.list_train(T1, "71", "98")) == ["amy", None]
    shift.release(gang).ok
    assert "out of service" in queue(shift)["Hold CPR 1 short"]["text"]
    shift.on_line(closed, "void").ok
    assert "Hold CPR 1 short" not in queue(shift)


def test_behind_lets_in_the_listing_that_it_named_and_not_the_train_coming_back(shift):
    listed = shift.list_train(T1, "70", "79").ok
    shift.grant(shift.track_and_time("amy", "72", "74", behind=[T1]))
    assert "Hold CPR 1 short" not in queue(shift)
    shift.post(f"permits/{listed['id']}/end/", {"by": T1}).ok
    assert toward(shift.list_train(T1, "79", "70")) == ["amy"]
    assert "You are behind" not in told(shift, "amy")


def test_joint_lets_a_listed_train_in_only_where_it_is_named_and_at_restricted_speed(shift):
    shift.grant(shift.track_and_time("amy", "72", "78", **joint(T1, "72", "73")))
    assert toward(shift.list_train(T1, "70", "79")) == ["amy"]
    assert "between MP 73 and MP 78" in queue(shift)["Hold CPR 1 short"]["text"]
    assert "between MP 72 and MP 73, under track and time" in told(shift, T1)
    assert "restricted speed" in told(shift, T1)


def test_working_limits_on_one_listed_train_are_in_the_way_of_every_other(shift):
    shift.list_train(T1, "70", "79").ok
    asked = {"train": T1, "employee": "amy", "subdivision": "Coast", "track": "Main", "from": "73", "to": "74"}
    shift.post(
        "permits/coordination/", asked | {"train_at": "72.9", "stopped_in_view": True, "within_one_block": True}
    ).ok
    assert toward(shift.list_train(T2, "79", "70")) == ["amy"]
    assert "Hold CPR 1 short" not in queue(shift)


def test_a_blocked_switch_is_in_the_way_only_on_the_leg_that_it_is_lined_away_from(shift):
    blocking = {"kind": "blue_signal", "subdivision": "Coast", "track": "Main 2", "blocks_applied": True}
    shift.post("permits/blocking/", blocking | {"employee": "amy", "from": "83", "to": "84"}).ok
    assert toward(shift.list_train(T1, "70", "98")) == []
    route = [{"subdivision": "Coast", "track": "Main 2", "from": "88.05", "to": "94"}]
    assert toward(shift.post("permits/ctc-listing/", {"train": T2, "limits": route})) == ["amy"]
    shift.track_and_time("bob", "80", "80.05", "Main 2").refused("track_blocked", by="amy")


def test_a_form_bs_sharer_hears_of_a_listed_train_and_a_closures_foreman_does_not(shift):
    form_b = shift.on_line(shift.form_b("amy", "72", "74"), "confirm", by="amy").ok
    shift.on_line(form_b, "shares", employee="bob").ok
    shift.bulletin("out_of_service", "76", "77", foreman="cal").ok
    shift.list_train(T1, "70", "79").ok
    assert "under CTC listing" in told(shift, "bob")
    assert kinds(shift, "cal") == []


def test_a_form_b_compared_days_ahead_tells_its_foreman_of_no_train_until_its_time(shift, clock):
    form_b = shift.form_b("amy", "22", "24", starts=later(days=3), until=later(days=3, hours=4))
    shift.on_line(form_b, "confirm", by="amy").ok
    shift.grant(shift.proceed(T1, "12", "28"))
    assert kinds(shift, "amy") == []
    clock.wait(days=3)
    assert kinds(shift, "amy") == ["overlap"]


def test_the_desk_is_told_when_an_awaited_train_can_no_longer_come(shift):
    shift.post("railroad/", {"after_arrival": True}, "sam").ok
    coming = shift.grant(shift.proceed(T1, "12", "Beech", at_last_point="clear_main"))
    shift.grant(shift.proceed(T2, "Beech", "12", after_arrival={"train": T1, "at": "Beech", "stopped": True}))
    assert "Waiting in vain" not in queue(shift)
    shift.release(coming, left_at="Mill Switch", switches=lined("Mill Switch")).ok
    assert "If you have not seen it arrive, stay where you are" in told(shift, T2)
    shift.grant(shift.proceed(T1, "Beech", "45"))
    assert "no authority to come there" in queue(shift)["Waiting in vain"]["text"]


@pytest.mark.parametrize("ends", [("12", "20"), ("20", "12")])
def test_the_desk_is_told_when_a_gangs_train_will_not_pass_it(shift, ends):
    train = shift.grant(shift.proceed(T1, "12", "28"))
    gang = shift.grant(shift.work("amy", "20", "22", behind=[T1]))
    shift.grant(shift.issue(T1, limit(*ends, "proceed"), voids=train, location="15"))
    assert "Waiting in vain" in queue(shift)
    assert "is clear" not in told(shift, "amy")
    shift.act(gang, "passage", train=T1, engine_number="1").ok
    assert "Waiting in vain" not in queue(shift)


def test_a_gang_behind_a_train_that_has_gone_by_is_not_waiting(shift):
    shift.grant(shift.proceed(T1, "20", "40"))
    shift.grant(shift.work("amy", "14", "18", behind=[T1]))
    assert "Waiting in vain" not in queue(shift)


def test_a_gang_stays_behind_a_train_that_is_listed_again_the_same_way(shift):
    first = shift.list_train(T1, "70", "120").ok
    gang = shift.grant(shift.track_and_time("amy", "72", "78", behind=[T1]))
    second = shift.list_train(T1, "71", "110")
    assert toward(second) == []
    shift.post(f"permits/{first['id']}/end/", {"by": T1}).ok
    shift.act(gang, "passage", train=T1, engine_number="1").ok
    shift.post(f"permits/{second['id']}/advance/", {"past": "79"}).ok
    assert told(shift, "amy") == "CPR 1 is clear of your limits on Main between MP 72 and MP 78."
