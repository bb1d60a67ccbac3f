from tests.railway import T1
from tests.shift import joint


def test_four_groups_share_and_all_are_clear_before_the_release(shift):
    warrant = shift.work("amy", "12", "20").ok
    shift.act(warrant, "shares", employee="bob").refused("wrong_state")
    shift.grant(warrant)
    shares = [shift.act(warrant, "shares", employee=name).ok for name in ("bob", "cal", "eve", "fay")]
    shift.act(warrant, "shares", employee="bob").refused("already_inside")
    shift.act(warrant, "shares", employee="gus").refused("too_many_sharers")
    for said in ("clear", "briefed", "not_shared"):
        shift.release(warrant, shared=said).refused("sharer_not_clear")
    assert shift.release(warrant, user="bob", shared="clear").status == 403
    for share in shares:
        assert shift.act(warrant, f"shares/{share['id']}/clear")["cleared_at"]
    shift.release(warrant, shared="not_shared").refused("sharing_mismatch")
    shift.release(warrant, shared="clear").ok


def test_sharers_are_briefed_for_a_part_release_or_replacement_and_carry_over(shift):
    old = shift.grant(shift.work("amy", "12", "20"))
    share = shift.act(old, "shares", employee="bob").ok
    shift.release_part(old, "12", "13").refused("sharer_not_briefed")
    shift.release_part(old, "12", "13", shared="briefed").ok
    shift.work("amy", "13", "22", voids=old, shared="briefed", **joint("cal", "13", "22")).refused(
        "shared_cannot_be_joint"
    )
    new = shift.work("amy", "13", "22", voids=old, shared="briefed").ok
    shift.act(old, "shares", employee="cal").refused("replacement_pending")
    assert [each["id"] for each in shift.grant(new)["shares"]] == [share["id"]]
    shift.release(new, shared="clear").refused("sharer_not_clear")


def test_a_joint_authority_and_a_trains_are_not_shared(shift):
    warrant = shift.grant(shift.work("amy", "12", "20", **joint("cal", "12", "20")))
    shift.act(warrant, "shares", employee="bob").refused("joint_cannot_be_shared")
    shift.act(shift.grant(shift.work(T1, "3", "8")), "shares", employee="bob").refused("not_a_worker")


def test_protection_passes_to_the_relief_in_one_step_that_both_acknowledge(shift):
    old = shift.grant(shift.foul("amy", "12", "20"))
    for name in ("bob", "cal"):
        shift.act(old, "shares", employee=name).ok
    new = shift.act(old, "relief", employee="bob")
    assert (new.holds, new["until"]) == (old.holds, old["until"])
    shift.repeat(new).ok
    shift.act(new, "ok").refused("not_handed_over")
    assert shift.act(new, "hand-over", "bob").status == 403
    shift.act(new, "hand-over", "amy").ok
    shift.act(new, "ok").ok
    assert shift.now(old)["state"] == "in_effect"
    assert [each["employee"] for each in shift.act(new, "acknowledge", "bob")["shares"]] == ["cal"]
    assert shift.now(old)["state"] == "voided"
    shift.proceed(T1, "3", "28").refused("overlap", by="bob")


def test_joint_partners_are_reissued_with_the_new_name_first(shift):
    shift.grant(shift.work("cal", "12", "20", **joint("amy", "12", "20")))
    old = shift.grant(shift.work("amy", "12", "20", **joint("cal", "12", "20")))
    shift.act(old, "relief", employee="bob").refused("overlap", by="cal")
    partner, _ = shift.act(old, "relief/check", employee="bob")["ways_out"][0]["steps"]
    shift.grant(shift.post("authorities/", partner | {"shared": "not_shared"}))
    shift.act(old, "relief", employee="bob").ok


def test_a_new_crew_takes_over_every_authority_of_its_train(shift):
    warrant = shift.proceed(T1, "12", "20").ok

    def relieve(conductor, *numbers):
        return shift.post("crew-reliefs/", {"train": T1, "conductor": conductor, "numbers": numbers})

    relieve("gus", warrant["number"]).refused("wrong_state")
    shift.grant(warrant)
    relieve("gus").refused("hand_over_mismatch")
    relieve("gus", warrant["number"]).ok
    assert relieve("hal", warrant["number"])["crew"] == {"conductor": "hal"}
    assert [shift.release(warrant, user=name).status for name in ("gus", "hal")] == [404, 200]
