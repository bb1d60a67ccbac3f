from datetime import timedelta
from urllib.parse import urlsplit

import pytest
from django.utils import timezone

from accounts.models import Link
from accounts.services import set_password
from audit.models import Entry
from imports.services import import_territory
from railroad.models import Employee, Holder, Railroad
from tests.accounts.people import PASSWORD, Visitor
from tests.railway import T1

NEW = {"username": "ivy", "name": "Ivy <b>Ives</b>", "initials": "II", "role": "employee"}
CHOICE = {"new_password": PASSWORD, "again": PASSWORD}


def change(shift, who, user="sam", **body):
    return shift.post(f"people/{who}/change/", body, user)


def link_for(sam, username):
    [slip] = sam.post("/settings/people/links/", {"person": Employee.objects.get(username=username).id}).context[
        "slips"
    ]
    return urlsplit(slip["url"]).path


def last_entry():
    return Entry.objects.latest("sequence")


def test_a_person_who_is_added_can_hold_track_and_is_in_the_journal(shift, sam):
    shift.post("people/", NEW, "sam").ok
    assert (last_entry().event, last_entry().actor) == ("employee.added", "sam")
    shift.work("ivy", "12", "14").ok
    assert "<b>Ives" not in sam.get("/settings/people/").text + sam.get("/settings/qualifications/").text
    for taken in ("IVY", T1):
        shift.post("people/", NEW | {"username": taken}, "sam").invalid("username")


def test_a_qualification_that_has_ended_stops_new_authority_until_it_is_renewed(shift, sam):
    change(shift, "amy", qualified_until="2020-01-31").ok
    assert last_entry().summary == "Sam Stone changed Amy Adams: qualified until from blank to 2020-01-31."
    assert "Expired" in sam.get("/settings/qualifications/").text
    shift.work("amy", "12", "14").refused("not_qualified")
    assert change(shift, "amy", qualified_until="").ok["qualified_until"] is None
    shift.work("amy", "12", "14").ok


def test_a_change_of_nothing_is_not_journaled(shift):
    before = shift.events()
    change(shift, "amy", name="Amy Adams", active=True).ok
    assert shift.events() == before


def test_the_page_refuses_what_an_import_would(shift):
    shift.work("amy", "12", "14").ok
    assert "holds Track warrant" in change(shift, "amy", active=False).invalid("active")["detail"]
    assert "has the South desk" in change(shift, "dora", role="employee").invalid("role")["detail"]
    change(shift, "sam", role="dispatcher").invalid("role")
    change(shift, "sam", active=False).invalid("active")
    assert change(shift, "bob", active=False).ok["active"] is False


def test_a_train_can_be_removed_only_while_no_record_names_it(shift):
    added = shift.post("trains/register/", {"name": "tr 77"}, "sam").ok
    assert shift.post(f"trains/{added['id']}/remove/", user="sam").ok["name"] == "TR 77"
    assert shift.events()[-2:] == ["train.added", "train.removed"]
    shift.work(T1, "12", "14").ok
    shift.post(f"trains/{Holder.objects.get(name=T1).id}/remove/", user="sam").invalid("")
    assert shift.post(f"trains/{Holder.objects.get(name='amy').id}/remove/", user="sam").status == 404


def test_only_a_supervisor_makes_links(shift, client):
    client.force_login(Employee.objects.get(username="dora"))
    assert client.post("/settings/people/links/", {"person": "all"}).status_code == 403


def test_a_password_link_works_once_and_leaves_the_one_time_code_to_be_given(sam):
    link, amy = link_for(sam, "amy"), Visitor()
    assert link.split("/")[2] not in str([*Link.objects.values(), *Entry.objects.values()])
    assert "too short" in amy.post(link, {"new_password": "short", "again": "short"}).text
    assert amy.post(link, CHOICE).url.startswith("/sign-in/code/")
    assert amy.signed_in_as is None
    assert Visitor().post(link, {"new_password": "taken over!", "again": "taken over!"}).status_code == 404
    assert Employee.objects.get(username="amy").check_password(PASSWORD)


def test_a_forgotten_password_is_replaced_but_the_codes_are_not(sam):
    Visitor().post(link_for(sam, "amy"), CHOICE)
    Visitor().enrol("amy")
    asked = Visitor().post(link_for(sam, "amy"), CHOICE, follow=True)
    assert asked.templates[0].name == "accounts/code.html"


@pytest.mark.parametrize("since", ["newer link", "password set", "deactivated", "three days"])
def test_a_password_link_dies(shift, sam, time_machine, since):
    link = link_for(sam, "amy")
    if since == "newer link":
        link_for(sam, "amy")
    elif since == "password set":
        set_password(employee=Employee.objects.get(username="amy"), password=PASSWORD, actor=None)
    elif since == "deactivated":
        change(shift, "amy", active=False).ok
        change(shift, "amy", active=True).ok
    else:
        time_machine.move_to(timezone.now() + timedelta(days=3, seconds=1))
    assert Visitor().post(link, CHOICE).status_code == 404


def test_links_for_everyone_leave_alone_passwords_and_links_already_given(sam):
    Railroad.objects.update(require_second_factor=False)
    amy, bobs = Visitor(), link_for(sam, "bob")
    amy.post(link_for(sam, "amy"), CHOICE)
    assert amy.signed_in_as == "amy"
    slips = sam.post("/settings/people/links/", {"person": "all"}).context["slips"]
    assert {slip["person"].username for slip in slips} == {"dora", "dean", "cal", "eve", "fay", "gus", "hal"}
    assert Visitor().get(bobs).status_code == 200


def test_an_unattended_screen_cannot_replace_its_own_password(sam):
    own = Employee.objects.get(username="sam").id
    assert "Change your own password" in sam.post("/settings/people/links/", {"person": own}).text
    assert not Link.objects.exists()


@pytest.mark.parametrize("by_import", [False, True])
def test_someone_who_comes_back_does_not_get_their_old_sessions_and_link_back(shift, sam, tmp_path, by_import):
    link, amy, bob = link_for(sam, "amy"), Visitor(), Visitor()
    amy.force_login(Employee.objects.get(username="amy"))
    bob.force_login(Employee.objects.get(username="bob"))
    if by_import:
        (tmp_path / "people.csv").write_text("username,name,initials,role,active\namy,Amy Adams,AA,employee,no")
        import_territory(path=tmp_path)
    else:
        change(shift, "amy", active=False).ok
    change(shift, "amy", active=True).ok
    assert (amy.signed_in_as, bob.signed_in_as, Visitor().get(link).status_code) == (None, "bob", 404)
