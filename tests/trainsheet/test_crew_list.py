"""The train sheet, the phone and who speaks for a train all read one list."""

import pytest

from imports.services import import_territory
from notices import outbox
from railroad import crews, territory, writes
from railroad import selectors as railroad
from railroad.models import Employee
from railroad.services import post_crew
from tests.claims.test_races import together
from tests.field.conftest import Phone
from tests.notices.test_delivery import Webhook, channel, raise_notice
from tests.railway import T1, T2
from tests.shift import later
from tests.trainsheet.steps import on_duty, on_tour, sheet
from tests.transfer.steps import queue


def aboard(shift):
    return {each["name"]: each["crew"] for each in shift.get("trains/").ok["results"] if each["crew"]}


def relieve(shift, train=T1, user="dora", numbers=(), **crew):
    return shift.post("crew-reliefs/", {"train": train, "numbers": numbers, **crew}, user)


def on_sheet(shift, train, **query):
    [crew] = [each["crew"] for each in sheet(shift, **query)["trains"] if each["name"] == train]
    return [(each["employee"], each["left_at"] is None, each["duty"]) for each in crew]


def deactivate_by_import(shift, tmp_path):
    (tmp_path / "people.csv").write_text("username,name,initials,role,active\ngus,Gus Gray,GG,employee,no\n")
    import_territory(path=tmp_path / "people.csv")


LEAVING = {
    "off duty": lambda shift, duty, **_: on_tour(shift, duty, "off").ok,
    "another goes on duty": lambda shift, **_: on_duty(shift, employee="hal").ok,
    "relieved": lambda shift, held, **_: relieve(shift, conductor="hal", numbers=[each["number"] for each in held]).ok,
    "relieves another crew": lambda shift, **_: relieve(shift, T2, engineer="gus").ok,
    "on a new train": lambda shift, **_: shift.post("trains/", {"name": "CPR 9", "conductor": "gus"}).ok,
    "posted": lambda **_: post_crew(train=railroad.train(T2), conductor="gus", engineer=None),
}
DEACTIVATED = {
    "deactivated": lambda shift, **_: shift.post("people/gus/change/", {"active": False}, "sam").ok,
    "deactivated by an import": lambda shift, tmp_path, **_: deactivate_by_import(shift, tmp_path),
}


@pytest.mark.parametrize("how", LEAVING)
def test_only_todays_crew_speaks_for_the_train(shift, how):
    duty, gus = on_duty(shift).ok, Phone("gus")
    held = shift.grant(shift.proceed(T1, "MP 12", "MP 28"))
    assert list(gus.copies()) == [held["id"]]
    cursor = gus.get("sync/")["cursor"]
    LEAVING[how](shift=shift, duty=duty, held=[held])
    shift.bulletin("A", "MP 20", "MP 21", mph=10).ok
    [notice] = shift.notices(T1, kind="bulletin")
    assert shift.post(f"notices/{notice['id']}/acknowledge/", user="gus").status in (403, 404)
    assert shift.release(held, "gus").status in (403, 404)
    assert shift.get(f"authorities/{held['id']}/", "gus").status == 404
    assert gus.copies() == {}
    heard = [each["event"] for each in gus.get("sync/", after=cursor)["results"]]
    assert "train.crew_left" in heard
    assert "notice.raised" not in heard


@pytest.mark.parametrize("how", LEAVING | DEACTIVATED)
def test_every_change_of_crew_is_a_write_that_locks_and_touches_the_train(shift, how, monkeypatch, tmp_path):
    duty = on_duty(shift).ok
    shift.post("desks/North/take/", user="dean").ok
    held = shift.grant(shift.proceed(T1, "MP 12", "MP 28"))
    north = shift.grant(shift.proceed(T1, "U3", "U9", on="Upland", user="dean"), "dean")
    seen, require = [], writes.second_word.require
    monkeypatch.setattr(writes.second_word, "require", lambda write: (seen.append(write), require(write)))
    (LEAVING | DEACTIVATED)[how](shift=shift, duty=duty, held=[held, north], tmp_path=tmp_path)
    [write] = seen
    assert railroad.train(T1).id in write.touched_holders
    assert {territory.current().subdivisions[each].name for each in write.subdivision_ids} == {"Coast", "Upland"}
    assert "gus" not in aboard(shift).get(T1, {}).values()


def test_the_crew_that_goes_on_duty_has_the_trains_warrant(shift):
    held = shift.grant(shift.proceed(T1, "MP 12", "MP 28"))
    on_duty(shift, employee="hal").ok
    assert list(Phone("hal").copies()) == [held["id"]]
    shift.acknowledge_notices(T1)
    shift.release(held, "hal").ok


JOINING = {
    "on duty": lambda shift, held: on_duty(shift, employee="hal").ok,
    "on duty beside the conductor": lambda shift, held: on_duty(shift, employee="hal", position="engineer").ok,
    "relief": lambda shift, held: relieve(shift, conductor="hal", numbers=[held["number"]]).ok,
    "posted": lambda shift, held: post_crew(train=railroad.train(T1), conductor="hal", engineer=None),
}


@pytest.mark.parametrize("how", JOINING)
def test_whoever_joins_a_train_is_given_what_its_crew_had_acknowledged(shift, how):
    relieve(shift, conductor="gus").ok
    held = shift.grant(shift.proceed(T1, "MP 12", "MP 28"))
    shift.bulletin("A", "MP 20", "MP 21", mph=10).ok
    shift.acknowledge_notices(T1)
    on_duty(shift).ok  # Only gives the times of someone who is there already.
    assert shift.notices(T1) == []
    JOINING[how](shift, held)
    [notice] = shift.get("notices/", "hal", acknowledged="false", kind="bulletin").ok["results"]
    assert "10 MPH" in notice["text"]


def test_times_for_someone_who_is_posted_go_on_the_same_row(shift):
    relieve(shift, conductor="gus").ok
    duty = on_duty(shift, on_duty_at=later(hours=-1)).ok
    assert on_sheet(shift, T1) == [("gus", True, duty["id"])]
    assert "train.crew_left" not in shift.events()


def test_a_relief_shows_on_the_sheet_and_the_old_crews_hours_run_until_they_are_off(shift, clock):
    duty = on_duty(shift, limit_at=later(hours=3)).ok
    relieve(shift, conductor="hal").ok
    assert on_sheet(shift, T1) == [("gus", False, duty["id"]), ("hal", True, None)]
    assert sheet(shift)["trains"][0]["without_times"] == ["Hal Hunt, conductor"]
    clock.wait(hours=3)
    assert "Hours of service expired" in queue(shift, "South")
    on_tour(shift, duty, "off").ok
    assert aboard(shift) == {T1: {"conductor": "hal"}}


def test_passing_the_limit_ends_no_post(shift, clock):
    on_duty(shift, limit_at=later(hours=1)).ok
    held = shift.grant(shift.proceed(T1, "MP 12", "MP 28"))
    clock.wait(hours=2)
    shift.release(held, "gus").ok


def test_a_whole_crew_moves_to_a_new_engine_number_with_its_hours(shift, clock):
    duty = on_duty(shift, limit_at=later(hours=3)).ok
    relieve(shift, T2, conductor="amy", engineer="hal").ok
    old, new = railroad.train(T1), railroad.train(T2)
    with crews.changing(trains=[old.id, new.id], actor=None) as write:
        assert crews.move(write, from_train=old, to_train=new) == {"conductor": "gus"}
    assert write.touched_holders == {old.id, new.id}
    assert aboard(shift) == {T2: {"conductor": "gus"}}
    assert on_sheet(shift, T2)[-1] == ("gus", True, duty["id"])
    shift.post("desks/North/take/", user="dean").ok
    shift.proceed(T2, "U3", "U9", on="Upland", user="dean").ok
    clock.wait(hours=1)
    assert "conductor of CPR 2, must be off duty" in shift.notices("gus")[0]["text"]
    assert "Hours of service" in queue(shift, "North")
    on_tour(shift, duty, "off", "dean", off_duty_at=duty["on_duty_at"]).ok
    assert aboard(shift) == {}


def test_yesterdays_tour_written_up_today_takes_nobody_off_a_train(shift, clock):
    relieve(shift, conductor="hal").ok
    relieve(shift, T2, conductor="gus").ok
    duty = on_duty(shift, on_duty_at=later(hours=-20), limit_at=later(hours=-8)).ok
    on_tour(shift, duty, "off", off_duty_at=later(hours=-9)).ok
    assert aboard(shift) == {T1: {"conductor": "hal"}, T2: {"conductor": "gus"}}
    assert on_sheet(shift, T1, day="2031-01-13") == [("gus", False, duty["id"])]


def test_closing_yesterdays_tour_leaves_them_on_todays_train(shift, clock):
    duty = on_duty(shift).ok
    clock.wait(hours=24)
    relieve(shift, T2, conductor="gus").ok
    on_tour(shift, duty, "off", off_duty_at=later(hours=-14)).ok
    assert aboard(shift) == {T2: {"conductor": "gus"}}


def test_one_person_may_be_the_whole_crew_and_two_may_change_places(shift):
    relieve(shift, conductor="gus", engineer="hal").ok
    assert relieve(shift, conductor="hal", engineer="gus").ok["crew"] == {"conductor": "hal", "engineer": "gus"}
    assert relieve(shift, conductor="gus").ok["crew"] == {"conductor": "gus", "engineer": "gus"}
    on_tour(shift, on_duty(shift).ok, "off").ok
    assert aboard(shift) == {}


def test_someone_inactive_joins_no_train_but_their_hours_are_recorded(shift):
    Employee.objects.filter(username="gus").update(is_active=False)
    relieve(shift, conductor="gus").invalid("conductor")
    shift.post("trains/", {"name": "CPR 9", "engineer": "gus"}).invalid("engineer")
    on_duty(shift).ok
    assert aboard(shift) == {}


def test_having_the_desk_of_the_train_that_someone_leaves_gives_no_say_over_another(shift):
    shift.post("desks/North/take/", user="dean").ok
    relieve(shift, T2, conductor="gus").ok
    shift.grant(shift.proceed(T2, "U3", "U9", on="Upland", user="dean"), "dean")
    held = shift.grant(shift.proceed(T1, "MP 12", "MP 28"))
    assert relieve(shift, user="dean", conductor="gus", numbers=[held["number"]]).status == 403
    assert on_duty(shift, user="dean").status == 403


def test_two_desks_cannot_put_one_person_on_two_trains(transactional_db, shift):
    shift.post("desks/North/take/", user="dean").ok
    together(lambda: relieve(shift, conductor="gus").ok, lambda: relieve(shift, T2, "dean", conductor="gus").ok)
    assert len(aboard(shift)) == 1


def test_a_trains_notices_go_to_the_channels_of_todays_crew(shift):
    on_duty(shift).ok
    on_duty(shift, employee="hal").ok
    with Webhook() as gus, Webhook() as hal:
        channel(shift, gus, "person", employee="gus")
        channel(shift, hal, "person", employee="hal")
        raise_notice(shift)
        outbox.deliver()
    assert (len(gus.messages), len(hal.messages)) == (0, 1)
