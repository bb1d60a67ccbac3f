"""Track that someone is still on, although a record has moved on: at a meet, and before an OK is acknowledged."""

import pytest

from tests.railway import T1, T2


@pytest.mark.parametrize(("approach", "near", "far"), [("MP 3", "SSS Ash", "NSS Ash"), ("MP 20", "NSS Ash", "SSS Ash")])
def test_a_waiting_train_is_not_given_the_main_that_the_arriving_train_will_stand_on(shift, approach, near, far):
    shift.post("railroad/", {"after_arrival": True}, user="sam").ok
    shift.grant(shift.proceed(T1, approach, "Ash", at_last_point="hold_main"))
    waiting = {"train": T1, "at": "Ash", "stopped": True}

    shift.proceed(T2, far, approach, after_arrival=waiting).refused("overlap", by=T1)
    shift.proceed(T2, near, approach, after_arrival=waiting).ok


@pytest.fixture
def unacknowledged(shift):
    """Amy has the OK of more track, and has briefed Bob, who shares her warrant."""
    old = shift.grant(shift.work("amy", "12", "20"))
    shift.act(old, "shares", employee="bob").ok
    new = shift.work("amy", "12", "22", voids=old, shared="briefed")
    shift.repeat(new).ok
    return shift.act(new, "ok").ok


def test_a_sharer_blocks_the_release_of_a_replacement_that_is_not_yet_acknowledged(shift, unacknowledged):
    shift.release(unacknowledged).refused("sharer_not_clear")


def test_a_sharer_carries_over_a_replacement_that_was_never_acknowledged(shift, unacknowledged):
    shift.work("amy", "12", "24", voids=unacknowledged).refused("sharer_not_briefed")
    newest = shift.grant(shift.work("amy", "12", "24", voids=unacknowledged, shared="briefed"))

    shift.release(newest).refused("sharer_not_clear")


@pytest.mark.parametrize("acknowledged", [False, True])
def test_a_share_is_cleared_by_either_number_around_a_replacement(shift, unacknowledged, acknowledged):
    old = shift.now({"id": unacknowledged["voids"]})
    if acknowledged:
        shift.act(unacknowledged, "acknowledge").ok

    assert shift.act(old if acknowledged else unacknowledged, f"shares/{old['shares'][0]['id']}/clear").ok["cleared_at"]
