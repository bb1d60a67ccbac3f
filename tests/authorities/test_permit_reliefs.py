"""A worker's permit passes to another employee, and its track is never unheld."""

import pytest

from railroad.models import Employee
from tests.railway import T1, T2

BLOCKED = {
    "subdivision": "Coast",
    "track": "Main 2",
    "from": "83",
    "to": "84",
    "employee": "amy",
    "blocks_applied": True,
}


def coordinate(shift):
    train = shift.grant(shift.proceed(T1, "12", "28"))
    where = {"subdivision": "Coast", "track": "Main", "from": "20", "to": "21", "train_at": "19"}
    return train, shift.post(
        "permits/coordination/", where | {"train": T1, "employee": "amy", "stopped_in_view": True}
    ).ok


def relieve(shift, permit, user="dora", **body):
    return shift.post(f"permits/{permit['id']}/relief/", {"employee": "bob"} | body, user)


def end(shift, permit, by):
    return shift.post(f"permits/{permit['id']}/end/", {"by": by})


def test_coordination_passes_on_its_holders_word_and_the_train_is_told_who_directs_it(shift):
    train, old = coordinate(shift)
    shift.acknowledge_notices(T1)
    relieve(shift, old).refused("not_the_holder")
    new = relieve(shift, old, "amy").ok
    [told] = shift.notices(T1)
    assert "only as Bob Burke directs" in told["text"]
    assert shift.notices("bob", kind="permit_relief")
    shift.release(train).refused("coordination_in_effect")
    end(shift, new, "amy").refused("not_the_holder")
    end(shift, new, "bob").ok
    shift.release(train).ok


@pytest.mark.parametrize("kind", ["blue_signal", "outfit_cars"])
def test_a_supervisor_passes_on_a_blocking_for_a_holder_who_cannot_answer(shift, kind):
    old = shift.post("permits/blocking/", BLOCKED | {"kind": kind}).ok
    relieve(shift, old, "sam").invalid("reason")
    assert relieve(shift, old, reason="Taken ill").status == 403
    new = relieve(shift, old, "sam", employee="cal", reason="Taken ill").ok
    assert "blocked for Cal Cole, signal," in new["text"]
    shift.track_and_time(T2, "86", "87", track="Main 2").refused("track_blocked", by="cal")
    [exception] = shift.get("audit/exceptions/", "sam", kind="passed_unasked").ok["results"]
    assert "without the word of Amy Adams: Taken ill" in exception["summary"]
    assert shift.notices("amy", kind="permit_relief")


def test_a_switch_in_hand_stays_protected_and_a_trainee_needs_no_countersignature(shift):
    old = shift.post("permits/hand-operation/", {"holder": "amy", "subdivision": "Coast", "switch": "CP 80"}).ok
    shift.list_train(T1, "72", "85").ok
    shift.acknowledge_notices(T1)
    Employee.objects.filter(username="dora").update(is_trainee=True)
    relieve(shift, old, by="amy").ok
    assert ["in the hands of Bob Burke" in each["text"] for each in shift.notices(T1)] == [True]
    relieve(shift, old, by="amy").refused("wrong_state")


def test_working_limits_pass_only_to_another_who_is_qualified(shift):
    _, old = coordinate(shift)
    relieve(shift, old, by="amy", employee="amy").refused("not_a_relief")
    Employee.objects.filter(username="bob").update(qualified=False)
    assert relieve(shift, old, by="amy").status == 409
    relieve(shift, shift.list_train(T2, "72", "78").ok, by=T2).refused("not_a_relief")
