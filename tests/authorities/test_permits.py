import pytest

from tests.railway import T1, T2
from tests.shift import joint


def permit(shift, path, first, last, track="Main", **more):
    return shift.post(f"permits/{path}/", {"subdivision": "Coast", "track": track, "from": first, "to": last, **more})


def coordinate(shift, first, last, **more):
    asked = {"train": T1, "employee": "amy", "train_at": "14", "stopped_in_view": True}
    return permit(shift, "coordination", first, last, **asked | more)


def back_up(shift, first, last, **more):
    return permit(shift, "back-up", first, last, **{"train": T1, "train_length_feet": 5280} | more)


def end(shift, granted, by):
    return shift.post(f"permits/{granted['id']}/end/", {"by": by})


@pytest.mark.parametrize(
    ("first", "last", "more", "code"),
    [
        ("15", "16", {"stopped_in_view": False}, "not_stopped"),
        ("13", "16", {}, "behind_the_train"),
        ("29.2", "29.8", {}, "past_an_entrance"),
        ("63", "65", {"train_at": "62"}, "not_held"),
        ("63", "64", {"train_at": "62"}, "beyond_one_block"),
    ],
)
def test_train_coordination_has_its_conditions(shift, first, last, more, code):
    shift.grant(shift.proceed(T1, "12", "64"))
    coordinate(shift, first, last, **more).refused(code)


def test_a_coordinating_worker_is_told_what_is_already_on_that_track(shift):
    form_b = shift.form_b("bob", "15", "18").ok
    shift.grant(shift.proceed(T1, "12", "28"))
    coordinate(shift, "15", "16").ok
    assert shift.notices("amy", bulletin=form_b["id"])
    shift.on_line(form_b, "confirm", by="bob").refused("not_acknowledged", by="amy")


def test_a_joint_authority_is_not_coordinated_with(shift):
    shift.grant(shift.work(T1, "12", "28", **joint("bob", "20", "28")))
    coordinate(shift, "13", "16").refused("joint_cannot_be_shared")


def test_the_train_keeps_that_track_until_the_worker_has_released_it(shift):
    train = shift.grant(shift.proceed(T1, "12", "28"))
    working = coordinate(shift, "15", "16").ok
    shift.release(train).refused("coordination_in_effect")
    shift.release_part(train, "12", "15.5").refused("coordination_in_effect")
    shift.proceed(T1, "17", "28", voids=train).refused("coordination_in_effect")
    shift.work("bob", "14", "18", behind=[T1]).refused("overlap", by="amy")
    shift.release_part(train, "12", "13").ok
    end(shift, working, T1).refused("not_the_holder")
    end(shift, working, "amy").ok
    shift.release(train).ok


@pytest.mark.parametrize(
    ("first", "last", "code"),
    [
        ("14", "15", "not_a_back_up"),
        ("15.1", "14", "longer_than_the_train"),
        ("60.5", "59.9", "not_held"),
        ("2.5", "1.9", "barred_place"),
        ("55.5", "55", "barred_place"),
        ("25.5", "25", "crossing_not_protected"),
    ],
)
def test_a_back_up_has_its_conditions(shift, first, last, code):
    shift.grant(shift.proceed(T1, "Harbor", "60"))
    back_up(shift, first, last).refused(code)


def test_a_back_up_meets_no_other_holder_or_form_b_and_holds_its_track(shift):
    shift.grant(shift.proceed(T1, "12", "28"))
    shift.work("amy", "13", "14.5", behind=[T1]).ok
    back_up(shift, "15", "14").refused("overlap", by="amy")
    shift.form_b("bob", "17", "18").ok
    back_up(shift, "18.5", "17.5").refused("barred_place")
    moving = back_up(shift, "25.5", "24.5", crossings_protected=True).ok
    shift.work("cal", "24", "26", behind=[T1]).refused("overlap", by=T1)
    end(shift, moving, T1).ok
    shift.work("cal", "24", "26", behind=[T1]).ok


def hand_operate(shift, holder, switch):
    return shift.post("permits/hand-operation/", {"holder": holder, "subdivision": "Coast", "switch": switch})


@pytest.mark.parametrize("kind", ["blue_signal", "outfit_cars"])
def test_blocked_switches_keep_everyone_off_that_track_until_the_same_employee_says(shift, kind):
    def block(first="SSS Fjord", last="NSS Fjord", track="Fjord Siding", applied=True):
        return permit(shift, "blocking", first, last, track, kind=kind, employee="cal", blocks_applied=applied)

    block("SSS Ash", "NSS Ash", "Ash Siding").refused("no_remote_switch")
    block(applied=False).refused("blocks_not_applied")
    blocked = block().ok
    assert blocked["text"].startswith("SSS Fjord and NSS Fjord lined away and blocked for Cal Cole, signal,")
    shift.track_and_time("amy", "100.2", "100.4", track="Fjord Siding").refused("overlap", by="cal")
    hand_operate(shift, T1, "NSS Fjord").refused("switch_in_use")
    shift.track_and_time("amy", "99", "102").ok
    end(shift, blocked, "amy").refused("not_the_holder")
    assert end(shift, blocked, "cal")["ended_at"]


def test_a_switch_off_power_is_made_known_until_it_is_restored(shift):
    hand_operate(shift, T1, "SSS Ash").invalid("switch")
    shift.track_and_time("bob", "94", "96").ok
    hand_operate(shift, T1, "CP 95").refused("switch_in_use")
    shift.list_train(T2, "Edge", "90").ok
    in_hand = hand_operate(shift, T1, "CP 80").ok
    assert shift.notices(T2, kind="hand_operation")
    assert "hand_operation_1" in shift.track_and_time("amy", "79", "81").texts
    end(shift, in_hand, T1).ok
    assert "hand_operation_1" not in shift.track_and_time("amy", "79", "81").texts


def test_a_listed_train_holds_nothing_but_is_told_what_lies_on_its_route(shift):
    shift.list_train(T1, "Dune", "Glen").refused("wrong_method")
    there = shift.bulletin("A", "110", "111", mph=10).ok
    listing = shift.list_train(T1, "Edge", "Glen").ok
    shift.track_and_time("amy", "72", "78").ok
    shift.post(f"permits/{listing['id']}/advance/", {"past": "90"}).ok
    shift.bulletin("A", "85", "86", mph=10).ok
    ahead = shift.bulletin("A", "96", "97", mph=10).ok
    assert [notice["bulletin"] for notice in shift.notices(T1)] == [there["id"], ahead["id"]]
