import io

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from accounts import links, suspension
from audit.models import Entry
from authorities.models import ReleaseCode
from field import devices
from imports.problems import ImportRefused
from imports.services import export_territory, import_territory
from railroad.models import Employee, Railroad, Transfer
from railroad.services import save_employee
from rulebook.errors import BadInput, Forbidden
from tests.accounts.holdings import account, queue, told
from tests.accounts.people import Visitor
from tests.field.conftest import Phone, browser_of
from tests.railway import T1, T2
from tests.shift import joint, later, limit

STANDING = "Suspended and on the track"


def person(username):
    return Employee.objects.get(username=username)


@pytest.fixture
def held(shift):
    """The warrant of Amy, who has been suspended since."""
    warrant = shift.grant(shift.work("amy", "MP 12", "MP 18"))
    account(shift, "amy", "suspend").ok
    return warrant


def test_the_track_stays_held_until_the_desk_takes_its_release(shift, held):
    shift.proceed(T1, "MP 12", "MP 18").refused("overlap", by="amy")
    assert (len(told(shift)), len(queue(shift, STANDING))) == (1, 1)
    shift.acknowledge_notices("amy")
    assert (len(told(shift)), len(queue(shift, STANDING))) == (0, 1)
    assert STANDING in browser_of("dora").get("/desk/printout/").text
    shift.release(held).ok
    assert queue(shift, STANDING) == []


def test_the_desk_chases_by_radio_what_they_can_no_longer_acknowledge(shift, clock, held):
    shift.bulletin("A", "MP 13", "MP 14", mph=10).ok
    assert "10 MPH" in queue(shift, "Tell Amy Adams")[0]
    clock.wait(minutes=11)
    assert len(shift.notices("sam", kind="escalation")) == 2
    assert [each["acknowledged_via"] for each in shift.acknowledge_notices("amy")] == ["radio", "radio"]


def test_the_track_of_one_who_does_not_answer_is_handed_over_and_then_they_can_be_deactivated(shift, held):
    shift.post("people/amy/change/", {"active": False}, "sam").invalid("active")
    relief = shift.act(held, "relief", employee="bob").ok
    shift.act(relief, "hand-over", "sam", reason="Dismissed").ok
    assert shift.grant(relief).holds == held.holds
    assert told(shift) == queue(shift, STANDING) == []
    shift.post("people/amy/change/", {"active": False}, "sam").ok


def test_a_release_by_radio_still_needs_the_code_or_a_countersignature(shift):
    warrant = Phone("amy").acknowledge(shift.work("amy", "MP 12", "MP 18", electronic=True))
    account(shift, "amy", "suspend").ok
    assert shift.release(warrant).status == 409
    shift.act(warrant, "countersign", "sam", reason="Her phone was taken in").ok
    shift.release(warrant).ok


def test_they_are_given_nothing_more(shift, held):
    others = shift.grant(shift.work("bob", "MP 30", "MP 32"))
    shift.work("amy", "MP 20", "MP 22").refused("suspended")
    shift.form_b("amy", "MP 40", "MP 41").refused("suspended")
    shift.act(others, "shares", employee="amy").refused("suspended")
    shift.act(others, "relief", employee="amy").refused("suspended")
    shift.post("crew-reliefs/", {"train": T2, "conductor": "amy", "numbers": []}).invalid("conductor")
    with pytest.raises(BadInput, match="suspended"):
        call_command("token", "amy")
    with pytest.raises(BadInput, match="suspended"):
        links.give(employee_ids=[person("amy").id], actor=None)


def test_a_member_of_a_crew_stays_on_the_train_until_relieved(shift):
    shift.post("crew-reliefs/", {"train": T1, "conductor": "gus", "numbers": []}).ok
    warrant = shift.grant(shift.proceed(T1, "MP 12", "MP 18"))
    account(shift, "gus", "suspend").ok
    relief = {"train": T1, "numbers": [warrant["number"]]}
    shift.post("crew-reliefs/", relief | {"conductor": "gus", "engineer": "hal"}).ok
    assert f"Gus Gray is still on {T1}" in queue(shift, STANDING)[0]
    shift.post("crew-reliefs/", relief | {"conductor": "eve"}).ok
    assert told(shift) == queue(shift, STANDING) == []


def test_a_sharer_is_shown_until_clear_and_is_no_reason_to_release_the_gang(shift):
    gang = shift.grant(shift.work("bob", "MP 12", "MP 18"))
    share = shift.act(gang, "shares", employee="amy").ok
    account(shift, "amy", "suspend").ok
    [item] = [each for each in shift.get("desk/board/", desk="South")["attention"] if each["title"] == STANDING]
    assert item["subject"] == f"occupant:{person('amy').holder.id}"
    shift.act(gang, f"shares/{share['id']}/clear").ok
    assert told(shift) == queue(shift, STANDING) == []


def test_a_foremans_form_b_stays_and_passes_to_another(shift):
    form_b = shift.on_line(shift.form_b("amy", "MP 12", "MP 14"), "confirm", by="amy").ok
    account(shift, "amy", "suspend").ok
    assert (len(told(shift)), len(queue(shift, STANDING))) == (1, 1)
    shift.on_line(form_b, "relief", "sam", employee="bob", reason="Dismissed").ok
    shift.on_line(form_b, "confirm", by="bob").ok
    assert told(shift) == queue(shift, STANDING) == []


def test_only_supervisors_see_the_reason(shift, held):
    assert Entry.objects.get(event="account.suspended").data == {"username": "amy", "reason": "Dismissed"}
    assert "Dismissed" in browser_of("sam").get("/settings/sign-ins/").text
    assert "Dismissed" not in str(shift.get("desk/board/", desk="South"))
    account(shift, "amy", "reinstate", reason="Dismissed in error").ok
    assert "Dismissed" not in str([shift.get(path, "amy").ok for path in ("sync/", "field/copy/", "me/")])


def test_they_cannot_sign_in_until_it_is_lifted(shift, held):
    Railroad.objects.update(require_second_factor=False)
    amy = Visitor()
    assert "do not match" in amy.give_password("amy", "wrong").text
    assert "You are suspended" in amy.give_password("amy").text
    assert (amy.signed_in_as, shift.events()[-1]) == (None, "sign_in.refused")
    assert account(shift, "amy", "reinstate").ok["suspended_at"] is None
    amy.give_password("amy")
    assert (amy.signed_in_as, Phone("amy").get("sync/").status, queue(shift, STANDING)) == ("amy", 200, [])


def test_it_needs_a_reason_and_a_second_time_changes_nothing(shift, held):
    before = shift.events()
    account(shift, "bob", "suspend", reason=" ").invalid("reason")
    with pytest.raises(CommandError, match="Give a reason"):
        call_command("suspend", "bob", "--reason", " ")
    assert account(shift, "amy", "suspend", reason="Again").ok["suspension_reason"] == "Dismissed"
    account(shift, "bob", "reinstate").ok
    assert shift.events() == before


def test_a_dispatchers_desk_is_left_for_another_and_the_supervisors_are_told(shift):
    warrant = shift.grant(shift.work("amy", "MP 12", "MP 18"))
    shift.post("desks/South/offer/", {"to": "dean"}).ok
    account(shift, "dora", "suspend").ok
    [notice] = shift.get("notices/", "sam", holder="sam").ok["results"]
    assert "left the South desk with no dispatcher" in notice["text"]
    assert Transfer.objects.get().state == "withdrawn"
    # The test client stands for a request of hers that was let in just before.
    assert [shift.work("bob", "MP 30", "MP 31").status, shift.post("desks/South/take/").status] == [403, 403]
    shift.post("desks/South/reassign/", {"to": "dora", "reason": "Back"}, "sam").invalid("to")
    shift.post("desks/South/take/", user="dean").ok
    shift.release(warrant, "dean").ok


def test_an_offer_of_a_desk_to_them_is_withdrawn(shift):
    shift.post("desks/South/offer/", {"to": "dean"}).ok
    account(shift, "dean", "suspend").ok
    assert (Transfer.objects.get().state, person("dora").desks.count()) == ("withdrawn", 1)


def test_a_supervisor_is_always_left(shift):
    assert account(shift, "sam", "suspend").status == 403
    with pytest.raises(BadInput, match="only supervisor"):
        call_command("suspend", "sam", "--reason", "Dismissed")
    sue = save_employee(username="sue", name="Sue Shaw", initials="SH", role="supervisor")
    account(shift, "sue", "suspend").ok
    # Her own requests were on their way.
    with pytest.raises(Forbidden):
        suspension.suspend(employee_id=person("sam").id, reason="Dismissed", actor=sue)
    assert account(shift, "sue", "reinstate", "sue").status == 403
    assert shift.post("people/sam/change/", {"active": False}, "sue").status == 403
    call_command("suspend", "sue", "--lift", "--reason", "Cleared", stdout=io.StringIO())
    assert person("sue").has_access


def test_a_roster_neither_lifts_it_nor_is_loaded_by_someone_suspended(shift, held, tmp_path):
    export_territory(folder=tmp_path / "all")
    assert not import_territory(path=tmp_path / "all").changed
    sue = save_employee(username="sue", name="Sue Shaw", initials="SH", role="supervisor")
    account(shift, "sue", "suspend").ok
    (roster := tmp_path / "people.csv").write_text("username,name,initials,role,active\namy,Amy Ash,AA,employee,yes")
    with pytest.raises(ImportRefused, match="no longer a supervisor"):
        import_territory(path=roster, actor=sue)
    import_territory(path=roster)
    assert (person("amy").name, person("amy").has_access) == ("Amy Ash", False)


def test_a_request_that_was_let_in_just_before_gets_no_token_and_no_session(shift):
    as_let_in = person("amy")
    account(shift, "amy", "suspend").ok
    account(shift, "amy", "reinstate").ok
    with pytest.raises(Forbidden, match="signed out"):
        devices.enrol(employee=as_let_in, name="Phone")
    late = Visitor()
    late.force_login(as_let_in)
    assert late.signed_in_as is None


@pytest.mark.parametrize(("minutes_ago", "is_breach"), [(60, False), (2, True)])
def test_paper_is_judged_by_whether_they_were_suspended_at_its_ok(shift, clock, minutes_ago, is_breach):
    account(shift, "amy", "suspend").ok
    clock.wait(minutes=5)
    paper = {"number": 1, "ok_at": later(minutes=-minutes_ago), "initials": "RO"}
    body = {"kind": "track_warrant", "holder": "amy", "limits": [limit("12", "18")], "paper": paper}
    shift.post("authorities/late-entries/", body).ok
    assert bool(shift.notices("amy", kind="paper_breach")) == is_breach


def test_what_was_still_being_read_gets_no_ok(shift):
    own = shift.work("bob", "20", "22").ok
    relief = shift.act(shift.grant(shift.work("amy", "12", "18")), "relief", employee="bob").ok
    shift.act(relief, "hand-over").ok
    account(shift, "bob", "suspend").ok
    for each in (own, relief):
        shift.repeat(each).ok
        shift.act(each, "ok").refused("suspended")
        shift.act(each, "cancel").ok


def test_of_two_who_are_joint_and_both_suspended_one_can_still_be_relieved(shift):
    amys = shift.grant(shift.work("amy", "12", "18", **joint("bob", "12", "18")))
    bobs = shift.grant(shift.work("bob", "12", "18", **joint("amy", "12", "18")))
    for name in ("amy", "bob"):
        account(shift, name, "suspend").ok
    both = [each for name in ("bob", "eve") for each in joint(name, "12", "18")["joint_with"]]
    shift.work("amy", "12", "19", voids=amys, joint_with=both).refused("suspended")
    shift.grant(shift.work("amy", "12", "18", voids=amys, joint_with=both))
    shift.act(bobs, "relief", employee="eve").ok


def test_the_desk_stops_chasing_once_a_phone_is_signed_in_again(shift):
    shift.grant(shift.work("amy", "12", "18"))
    for action in ("suspend", "reinstate"):
        account(shift, "amy", action).ok
    assert told(shift)
    Phone("amy")
    assert not told(shift)


def test_an_unused_countersignature_ends_with_the_supervisors_access():
    signer = Employee(role="supervisor")
    kept = ReleaseCode(code="123456", countersigned_at=timezone.now(), countersigned_by=signer)
    assert kept.lock.is_countersigned(timezone.now())
    signer.suspended_at = timezone.now()
    assert not kept.lock.is_countersigned(timezone.now())


def test_someone_suspended_is_no_contact_for_a_lone_worker(shift):
    account(shift, "bob", "suspend").ok
    trip = {"subdivision": "Coast", "location": "12", "destination": "20", "next_at": later(hours=1)}
    shift.post("safety/trips/", trip | {"contact": "bob"}, "amy").invalid("contact")
    shift.post("safety/trips/", trip | {"contact": "eve"}, "amy").ok
