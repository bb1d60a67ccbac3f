"""A new engine number, a holder who cannot answer, and the groups that a relief brings along."""

from tests.railway import T1, T2, T3
from tests.shift import joint, stated


def passed_to(shift, old, **who):
    new = shift.act(old, "relief", **who).ok
    shift.act(new, "hand-over").ok
    return shift.grant(new)


def in_vain(shift):
    return [each for each in shift.get("desk/board/", desk="South")["attention"] if each["key"].startswith("waiting:")]


def test_a_train_keeps_its_track_and_its_crew_under_a_new_engine_number(shift):
    shift.post("crew-reliefs/", {"train": T1, "conductor": "gus", "engineer": "hal", "numbers": []}).ok
    old = shift.grant(shift.proceed(T1, "12", "28"))
    new = shift.act(old, "relief", train=T2).ok
    assert new.texts["relief"] == f"{T1} is now {T2}, and {old['title'].lower()} is void."
    shift.repeat(new).ok
    shift.act(new, "ok").refused("not_handed_over")
    shift.act(new, "hand-over", "gus").ok
    shift.act(new, "ok").ok
    assert shift.act(new, "acknowledge", "gus").holds == old.holds
    assert shift.now(old)["state"] == "voided"
    crews = {each["name"]: each["crew"] for each in shift.get("trains/")["results"]}
    assert (crews[T1], crews[T2]) == ({}, {"conductor": "gus", "engineer": "hal"})
    shift.release(new, user="hal").ok


def test_it_passes_only_to_a_number_that_no_other_train_is_running_under(shift):
    old, gang = shift.grant(shift.proceed(T1, "12", "28")), shift.grant(shift.work("amy", "3", "8"))
    shift.proceed(T2, "40", "45").ok
    shift.act(old, "relief", train=T2).refused("engine_in_use")
    assert shift.act(old, "relief/check", train=T2)["refusal"]["code"] == "engine_in_use"
    for authority, who in ((old, {"train": T1}), (old, {"employee": "bob"}), (gang, {"train": T3})):
        shift.act(authority, "relief", **who).refused("not_a_relief")
    shift.act(old, "relief").invalid("train")
    shift.act(old, "relief", train="bob").invalid("train")


def test_its_authorities_pass_one_after_another(shift):
    one, two = shift.grant(shift.proceed(T1, "12", "28")), shift.grant(shift.work(T1, "20", "35"))
    passed_to(shift, one, train=T2)
    assert two["title"].lower() in shift.notices(T2, kind="new_engine_number")[0]["text"]
    assert passed_to(shift, two, train=T2).holds == two.holds


def test_its_followers_are_told_and_go_on_following_it(shift):
    old = shift.grant(shift.proceed(T1, "12", "28"))
    gang = shift.grant(shift.work("amy", "22", "24", behind=[T1]))
    shift.grant(shift.proceed(T3, "12", "20", behind=[T1]))
    assert {"followed_1", "followed_2"} <= set(passed_to(shift, old, train=T2).texts)
    assert [len(shift.notices(name, kind="new_engine_number")) for name in ("amy", T3)] == [1, 1]
    assert shift.notices("amy", kind="cleared") == shift.notices(T3, kind="cleared") == in_vain(shift) == []
    shift.act(gang, "passage", train=T1, engine_number="3").refused("wrong_engine")
    assert shift.act(gang, "passage", train=T2, engine_number="2")["notes"][0]["other"] == T1
    assert passed_to(shift, gang, employee="bob")["behind"] == [T2]


def test_a_wait_for_an_arrival_survives_a_new_number_on_either_train(shift):
    shift.post("railroad/", {"after_arrival": True}, user="sam").ok
    shift.post("trains/", {"name": "CPR 4"}).ok
    arriving = shift.grant(shift.proceed(T1, "3", "Ash", at_last_point="clear_main"))
    waiting = shift.grant(shift.proceed(T2, "Ash", "3", after_arrival={"train": T1, "at": "Ash", "stopped": True}))
    passed_to(shift, arriving, train=T3)
    assert (shift.now(waiting)["waits_on"], in_vain(shift)) == (T3, [])
    assert passed_to(shift, waiting, train="CPR 4")["waits_on"] == T3


def test_a_joint_partner_is_reissued_first(shift):
    shift.grant(shift.work("amy", "12", "20", **joint(T1, "12", "20")))
    old = shift.grant(shift.proceed(T1, "12", "28", **joint("amy", "12", "20")))
    partner, _ = shift.act(old, "relief/check", train=T2)["ways_out"][0]["steps"]
    shift.grant(shift.post("authorities/", partner | stated("amy")))
    assert passed_to(shift, old, train=T2).holds == old.holds


def test_working_limits_on_its_authority_are_released_first(shift):
    old = shift.grant(shift.proceed(T1, "12", "28"))
    where = {"subdivision": "Coast", "track": "Main", "from": "20", "to": "21", "train_at": "19"}
    permit = shift.post("permits/coordination/", where | {"train": T1, "employee": "amy", "stopped_in_view": True}).ok
    shift.act(old, "relief", train=T2).refused("coordination_in_effect")
    shift.post(f"permits/{permit['id']}/end/", {"by": "amy"}).ok
    assert passed_to(shift, old, train=T2).holds == old.holds


def test_a_supervisor_hands_over_for_a_holder_who_cannot_answer_and_never_releases(shift):
    old = shift.grant(shift.work("amy", "12", "20"))
    new = shift.act(old, "relief", employee="bob").ok
    assert shift.release(old, user="sam").status == shift.act(new, "hand-over", reason="No answer").status == 403
    shift.act(new, "hand-over", "sam").invalid("reason")
    shift.act(old, "hand-over", "sam", reason="Taken ill").refused("not_a_relief")
    shift.act(new, "hand-over", "sam", reason="Taken ill").ok
    shift.act(new, "hand-over", "sam", reason="Taken ill").refused("wrong_state")
    assert shift.now(old)["state"] == "in_effect"
    assert shift.grant(new).holds == old.holds
    [listed] = shift.get("audit/exceptions/", "sam").ok["results"]
    assert listed["summary"].endswith("without the word of Amy Adams: Taken ill")
    assert "Taken ill" in shift.notices("amy", kind="countersigned")[0]["text"]


def test_the_relief_of_one_who_fell_silent_in_a_replacement_has_all_the_track_that_they_held(shift):
    old = shift.grant(shift.work("amy", "12", "20"))
    shorter = shift.work("amy", "12", "16", voids=old).ok
    shift.repeat(shorter).ok
    shift.act(shorter, "ok").ok
    assert passed_to(shift, shorter, employee="bob").holds == old.holds
    assert [shift.now(each)["state"] for each in (old, shorter)] == ["voided", "voided"]


def test_the_release_of_an_unacknowledged_relief_leaves_the_outgoing_holder_protected(shift):
    old = shift.grant(shift.work("amy", "12", "20"))
    new = shift.act(old, "relief", employee="bob").ok
    shift.repeat(new).ok
    shift.act(new, "hand-over").ok
    shift.release(shift.act(new, "ok").ok).ok
    assert shift.now(old).holds == old.holds


def test_four_groups_is_the_most_over_all_that_one_employee_holds(shift):
    one, two = shift.grant(shift.work("amy", "12", "14")), shift.grant(shift.work("amy", "Q2", "Q4", on="Quarry"))
    form_b = shift.form_b("amy", "22", "24").ok
    shift.on_line(form_b, "confirm", by="amy").ok
    for authority, name in ((one, "bob"), (one, "cal"), (two, "eve"), (two, "bob")):
        shift.act(authority, "shares", employee=name).ok
    shift.on_line(form_b, "shares", employee="fay").ok
    shift.act(two, "shares", employee="gus").refused("too_many_sharers")
    shift.on_line(form_b, "shares", employee="gus").refused("too_many_sharers")


def test_groups_that_carry_over_by_relief_count_from_its_issue(shift):
    amys, bobs = shift.grant(shift.work("amy", "12", "14")), shift.grant(shift.work("bob", "16", "18"))
    for name in ("bob", "cal", "eve"):
        shift.act(amys, "shares", employee=name).ok
    last = [shift.act(bobs, "shares", employee=name).ok for name in ("fay", "gus", "hal")][-1]
    shift.act(amys, "relief", employee="bob").refused("too_many_sharers")
    shift.act(bobs, f"shares/{last['id']}/clear").ok
    new = shift.act(amys, "relief", employee="bob").ok
    shift.act(bobs, "shares", employee="hal").refused("too_many_sharers")
    shift.act(new, "cancel").ok
    shift.act(bobs, "shares", employee="hal").ok
