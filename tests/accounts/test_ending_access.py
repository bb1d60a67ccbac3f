"""Each cause, by each route that has it, against everything that a person can hold."""

import io

import pytest
from django.core.management import call_command

from accounts import links
from audit.models import Entry
from imports.services import import_territory
from notices.models import Channel, Delivery
from railroad.models import Employee, Railroad
from railroad.services import save_employee
from tests.accounts.holdings import ALL, SIGN_INS, Holdings, account, told
from tests.accounts.people import PASSWORD, Visitor, code_for
from tests.administration.conftest import Uploads
from tests.field.conftest import Phone
from tests.field.test_devices import renew, seal
from tests.railway import T1

NEW = {"new_password": "approach medium", "again": "approach medium"}
LEAVING = "username,name,initials,role,active\namy,Amy Adams,AA,employee,no"


class Ways:
    def __init__(self, shift, folder, monkeypatch):
        self.shift, self.folder, self.monkeypatch = shift, folder, monkeypatch

    def load(self, name, text):
        (self.folder / name).write_text(text)
        call_command("import_territory", str(self.folder), stdout=io.StringIO())

    def deactivate(self):
        self.shift.post("people/amy/change/", {"active": False}, "sam").ok

    def deactivate_by_command(self):
        self.load("people.csv", LEAVING)

    def deactivate_by_upload(self):
        uploads = Uploads(self.shift)
        uploads.preview({"people.csv": LEAVING})
        uploads.finish("save")

    def deactivate_by_service(self):
        save_employee(username="amy", is_active=False)

    def suspend(self):
        account(self.shift, "amy", "suspend").ok

    def suspend_by_command(self):
        call_command("suspend", "amy", "--reason", "Dismissed", stdout=io.StringIO())

    def change_password(self):
        here = Visitor()
        here.force_login(Employee.objects.get(username="amy"))
        here.post("/account/", {"password": PASSWORD, **NEW})
        assert here.signed_in_as == "amy"

    def use_a_link(self):
        Visitor().post(f"/welcome/{links.make(Employee.objects.get(username='amy'))}/", NEW)

    def set_password_by_command(self):
        self.monkeypatch.setattr("sys.stdin", io.StringIO("approach medium\n"))
        call_command("password", "amy", stdout=io.StringIO())

    def reset_codes(self):
        account(self.shift, "amy", "reset-second-factor").ok

    def reset_codes_by_command(self):
        call_command("unlock", "amy", "--reset-codes", "Lost phone", stdout=io.StringIO())

    def revoke_tokens(self):
        call_command("token", "amy", "--revoke", stdout=io.StringIO())

    def require_codes(self):
        self.shift.post("railroad/", {"require_second_factor": True}, "sam").ok

    def require_codes_by_command(self):
        self.load("railroad.csv", "require_second_factor\nyes")


@pytest.fixture
def ways(shift, tmp_path, monkeypatch):
    return Ways(shift, tmp_path, monkeypatch)


ENDED = {
    **dict.fromkeys(["deactivate", "deactivate_by_command", "deactivate_by_upload", "deactivate_by_service"], ALL),
    **dict.fromkeys(["suspend", "suspend_by_command"], ALL - {"crew post"}),
    **dict.fromkeys(["change_password", "use_a_link", "set_password_by_command"], SIGN_INS | {"link"}),
    **dict.fromkeys(["reset_codes", "reset_codes_by_command"], SIGN_INS),
    "revoke_tokens": {"phone token", "API token"},
}


@pytest.mark.parametrize("way", ENDED)
def test_each_cause_ends_its_own_part_for_good_and_the_desk_is_told(shift, ways, way):
    amy, bob = Holdings(shift, "amy", "conductor"), Holdings(shift, "bob", "engineer")
    warrant = shift.grant(shift.proceed(T1, "MP 12", "MP 18"))
    assert amy.working() == ALL
    getattr(ways, way)()
    assert ALL - amy.working() == ENDED[way]
    [said] = told(shift)
    assert said.startswith(f"Amy Adams, of the crew of {T1}, ")
    assert Entry.objects.get(event="access.ended").data["username"] == "amy"
    shift.post("people/amy/change/", {"active": True}, "sam").ok
    account(shift, "amy", "reinstate").ok
    assert (ALL - amy.working(), bob.working()) == (ENDED[way], ALL)
    assert shift.now(warrant).holds == warrant.holds


def test_someone_whom_the_first_release_deactivated_gets_nothing_back(shift):
    amy = Holdings(shift, "amy", "conductor")
    Employee.objects.filter(username="amy").update(is_active=False)
    shift.post("people/amy/change/", {"active": True}, "sam").ok
    assert amy.working() == {"crew post"}  # The migration of the crew list has ended those.


def test_an_ending_that_fails_ends_nothing_and_tells_nobody(shift, ways, monkeypatch):
    amy = Holdings(shift, "amy", "conductor")
    shift.grant(shift.proceed(T1, "MP 12", "MP 18"))
    before = shift.events()
    monkeypatch.setattr("accounts.journal.record", lambda *args, **data: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        ways.suspend_by_command()
    assert (amy.working(), shift.events(), told(shift)) == (ALL, before, [])


def test_a_closed_channel_is_sent_nothing_more_and_takes_no_successor(shift, ways):
    Holdings(shift, "amy", "conductor")
    shift.grant(shift.work("amy", "MP 12", "MP 18"))
    ways.suspend()
    shift.bulletin("A", "MP 13", "MP 14", mph=10).ok
    assert (Delivery.objects.count(), Channel.objects.get().url) == (0, "")
    channel = {"name": "Pager", "url": "json://127.0.0.1/", "audience": "person", "employee": "amy"}
    shift.post("channels/", channel, "sam").invalid("employee")


def test_after_a_new_password_a_phone_signs_in_again_and_keeps_its_release_code(shift, ways):
    phone = Phone("amy")
    held = phone.acknowledge(shift.work("amy", "MP 12", "MP 18", electronic=True))
    code = phone.code(held)
    ways.set_password_by_command()
    assert "amy" not in shift.get("desk/board/", desk="South")["records"]["devices"]
    token = renew(phone, seal(phone, f"device:{phone.id}")).ok["token"]
    phone.client.credentials(HTTP_AUTHORIZATION=f"Token {token}")
    assert phone.code(held) == code


@pytest.mark.parametrize("how", ["holder", "sharer", "foreman", "off the track"])
def test_the_desk_is_told_of_anyone_on_the_track_and_nobody_else(shift, ways, how):
    if how == "holder":
        shift.grant(shift.work("amy", "MP 12", "MP 18"))
    elif how == "sharer":
        shift.act(shift.grant(shift.work("bob", "MP 12", "MP 18")), "shares", employee="amy").ok
    elif how == "foreman":
        shift.on_line(shift.form_b("amy", "MP 12", "MP 14"), "confirm", by="amy").ok
    ways.reset_codes()
    ways.set_password_by_command()
    assert ["has a new password" in each for each in told(shift)] == ([] if how == "off the track" else [True])


def test_each_desk_that_has_them_is_told(shift, ways):
    shift.post("desks/North/take/", user="dean").ok
    shift.grant(shift.work("amy", "MP 12", "MP 18"))
    shift.grant(shift.work("amy", "Q2", "Q3", on="Quarry"))
    shift.grant(shift.work("amy", "U5", "U8", on="Upland", user="dean"), "dean")
    ways.reset_codes()
    assert (len(told(shift)), len(told(shift, "North"))) == (1, 1)


def test_the_notice_goes_with_them_to_the_next_desk_and_ends_when_they_are_clear(shift, ways):
    shift.post("desks/North/take/", user="dean").ok
    south = shift.grant(shift.work("amy", "MP 12", "MP 18"))
    ways.reset_codes()
    north = shift.grant(shift.work("amy", "U5", "U8", on="Upland", user="dean"), "dean")
    shift.release(south).ok
    assert (len(told(shift)), len(told(shift, "North"))) == (0, 1)
    shift.release(north, "dean").ok
    assert shift.notices("amy") == []


def test_the_rest_of_a_crew_cannot_acknowledge_it_before_the_desk_has_seen_it(shift, ways):
    shift.post("crew-reliefs/", {"train": T1, "conductor": "amy", "engineer": "hal", "numbers": []}).ok
    shift.grant(shift.proceed(T1, "MP 12", "MP 18"))
    ways.reset_codes()
    [notice] = shift.notices("amy", kind="signed_out")
    assert shift.post(f"notices/{notice['id']}/acknowledge/", user="hal").status in (403, 404)
    assert shift.post(f"notices/{notice['id']}/acknowledge/").ok["acknowledged_via"] == "radio"


@pytest.mark.parametrize("way", ["require_codes", "require_codes_by_command"])
def test_requiring_codes_ends_every_session_that_gave_none(shift, ways, way):
    amy, dean = Visitor(), Visitor()
    dean.enrol("dean")
    Railroad.objects.update(require_second_factor=False)
    amy.give_password("amy")
    phone = Phone("bob")
    assert amy.signed_in_as == "amy"
    getattr(ways, way)()
    assert (amy.signed_in_as, dean.signed_in_as, phone.get("sync/").status) == (None, "dean", 200)
    amy.enrol("amy")
    getattr(ways, way)()
    assert (amy.signed_in_as, Entry.objects.filter(data__cause="codes_required").count()) == ("amy", 1)


def test_setting_up_codes_ends_the_other_sessions_and_keeps_this_one(shift):
    Railroad.objects.update(require_second_factor=False)
    here, there = Visitor(), Visitor()
    here.give_password("amy"), there.give_password("amy")
    key = here.post("/account/codes/", {"password": PASSWORD}).context["key"]
    here.post("/account/codes/", {"code": code_for(key)})
    assert (here.signed_in_as, there.signed_in_as) == ("amy", None)


def test_an_import_that_deactivates_several_ends_the_access_of_each(shift, tmp_path):
    amy, bob = Holdings(shift, "amy", "conductor"), Holdings(shift, "bob", "engineer")
    shift.grant(shift.proceed(T1, "MP 12", "MP 18"))
    (tmp_path / "people.csv").write_text(f"{LEAVING}\nbob,Bob Burke,BB,employee,no")
    import_territory(path=tmp_path, dry_run=True)
    assert amy.working() == ALL
    import_territory(path=tmp_path)
    assert (amy.working(), bob.working(), len(told(shift))) == (set(), set(), 2)
