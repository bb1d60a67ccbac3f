import json
import sys
import tarfile
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlencode

import pytest
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from dispatch import manage
from dispatch.errors import Failure
from tests.dispatch.calls import call
from tests.shift import Answer, Shift, lined
from tests.stack import wait_until

FIRST_RELEASE = Path(__file__).parent / "first_release"  # Its make.py says how it was written.
BEFORE = json.loads((FIRST_RELEASE / "answers.json").read_text())
# The data is old, so its deadlines fire as soon as it is served. They raise these notices, and change these fields.
OF_DEADLINES = {"escalation", "half_issued", "overdue", "time_limit"}
WITH_TIME = {"overdue", "escalated_at"}


def test_data_of_another_major_version_is_not_hidden_by_a_new_empty_database(stack):
    (stack.data / "postgres" / "18").mkdir(parents=True)
    assert (
        "is PostgreSQL 18's, and this Clearpoint has PostgreSQL 16"
        in stack.run("serve", "--port", 0, check=False).stderr
    )
    assert [path.name for path in (stack.data / "postgres").iterdir()] == ["18"]


def test_data_that_a_newer_release_has_migrated_is_refused(db):
    manage.migrate()
    MigrationRecorder(connection).record_applied("claims", "9999_tomorrow")
    with pytest.raises(Failure, match=r"newer Clearpoint: it has claims\.9999_tomorrow"):
        manage.migrate()


class ServedShift(Shift):
    """The same steps over HTTP, with the tokens that the first release gave out."""

    def __init__(self, stack):
        self.stack = stack

    def get(self, path, user="dora", **query):
        return self._call(f"{path}?{urlencode(query)}", None, user)

    def post(self, path, body=None, user="dora", key=None):
        return self._call(path, body or {}, user)

    def _call(self, path, body, user):
        got = call(
            self.stack, f"/api/v1/{path}", body=body, headers={"Authorization": f"Token {BEFORE['tokens'][user]}"}
        )
        return Answer(SimpleNamespace(json=lambda: json.loads(got.text), status_code=got.status))

    def all(self, path, **query):
        page = self.get(path, **query).ok
        assert page["next"] is None
        return page["results"]

    def held(self, name):
        return self.now({"id": BEFORE["ids"][name]})

    def new_notices(self):
        old = {each["id"] for each in BEFORE["lists"]["notices/"]}
        return [each for each in self.all("notices/") if each["id"] not in old and each["kind"] not in OF_DEADLINES]


def as_released(now, before):
    """What is answered now, without the fields that have been added since."""
    if isinstance(before, dict) and isinstance(now, dict):
        return {name: was if name in WITH_TIME else as_released(now[name], was) for name, was in before.items()}
    if isinstance(before, list) and isinstance(now, list) and len(before) == len(now):
        return [as_released(*pair) for pair in zip(now, before, strict=True)]
    return now


def unpack_the_folder(stack):
    if sys.platform != "linux":
        pytest.skip("PostgreSQL's files open only on the kind of system that wrote them.")
    with tarfile.open(FIRST_RELEASE / "folder.tar.xz") as packed:
        packed.extractall(stack.data, filter="tar")


def restore_the_backup(stack):
    stack.run("restore", FIRST_RELEASE / "backup.zip")


@pytest.mark.parametrize("lay_out", [unpack_the_folder, restore_the_backup], ids=["folder", "backup"])
def test_a_shift_left_by_the_first_release_opens_whole_and_is_worked_to_its_end(stack, lay_out):
    lay_out(stack)
    shift = ServedShift(stack.start())
    due = "SELECT 1 FROM notices_deadline WHERE fired_at IS NULL AND due_at < now()"
    wait_until(lambda: not stack.sql(due), "the old deadlines have fired")
    check_that_the_records_are_whole(shift)
    check_the_crews(shift)
    assert [each["username"] for each in shift.all("people/") if each["signal_qualified"]] == ["cal"]
    check_that_nobody_is_told_twice(shift)
    check_that_a_new_crew_is_given_what_the_old_one_knew(shift)
    work_to_release(shift)
    stack.run("verify-audit")


def check_that_the_records_are_whole(shift):
    for path, records in BEFORE["lists"].items():
        now = {each["id"]: each for each in shift.all(path)}
        assert [as_released(now[each["id"]], each) for each in records] == records, path
    shift.foul("gus", "MP 3", "MP 4").refused("overlap", by="CPR 1")
    shift.foul("gus", "Q6", "Q7", on="Quarry").refused("overlap", by="fay")  # Only the half-read replacement has it.
    assert shift.foul("gus", "MP 23.5", "MP 24").status == 409


def check_the_crews(shift):
    crews = {each["name"]: each["crew"] for each in shift.all("trains/") if each["crew"]}
    assert crews == {"CPR 1": {"engineer": "mia"}, "CPR 2": {"conductor": "kim"}, "CPR 4": {"conductor": "lee"}}
    assert shift.release(shift.held("northbound"), "gus").status == 404
    assert shift.release(shift.held("leader"), "lee").status == 404
    for day, sheet in BEFORE["sheets"].items():
        now = {each["name"]: each for each in shift.get("train-sheet/", desk="South", day=day).ok["trains"]}
        for train in sheet["trains"]:
            assert as_released(now[train["name"]], train) == train
    passed = shift.all("audit/", user="sam", event="duty.limit_passed")
    assert sorted((each["subject"], each["holder"]) for each in passed) == [("duty:2", "CPR 1"), ("duty:3", "CPR 2")]
    assert shift.post("train-sheet/duties/2/off/").ok["employee"] == "hal"


def check_that_nobody_is_told_twice(shift):
    """A bulletin over a whole subdivision is a write that reaches everyone on it."""
    shift.release_part(shift.held("leader"), "MP 32", "MP 34").ok
    assert shift.new_notices() == []
    issued = [
        shift.bulletin("A", "MP 2", "MP 120", mph=45).ok["id"],
        shift.bulletin("A", "Q1", "Q12", on="Quarry", mph=20).ok["id"],
    ]
    told = shift.new_notices()
    assert [(each["holder"], each["text"]) for each in told if each["bulletin"] not in issued] == []
    holders = {each["holder"] for path in ("authorities/", "permits/") for each in BEFORE["lists"][path]}
    assert sorted(each["holder"] for each in told if each["holder"] in holders) == sorted(holders)


def check_that_a_new_crew_is_given_what_the_old_one_knew(shift):
    """One of these was listed on the warrant, and the others were acknowledged as notices."""
    for train, name, conductor, known in (
        ("CPR 5", "local", "hal", ["Mill Switch is reversed"]),
        ("CPR 3", "leader", "gus", ["Cove Jct is reversed", "30 MPH", "Amy Adams has working limits behind you"]),
    ):
        [occupant] = shift.all("occupants/", holder=train)
        acknowledged = " ".join(each["text"] for each in occupant["need_to_know"] if each["acknowledged_at"])
        relief = {"train": train, "conductor": conductor, "numbers": [shift.held(name)["number"]]}
        shift.post("crew-reliefs/", relief).ok
        to_tell = " ".join(each["text"] for each in shift.notices(train))
        assert [each for each in known if each not in acknowledged or each not in to_tell] == []


def work_to_release(shift):
    for notice in shift.all("notices/", acknowledged="false"):
        if notice["kind"] != "escalation":
            shift.post(f"notices/{notice['id']}/acknowledge/").ok
    shift.act(shift.held("replacement"), "ok").ok
    shift.act(shift.held("replacement"), "acknowledge").ok
    shift.release(shift.held("southbound"), "kim", switches=lined("NSS Ash")).ok
    shift.release(shift.held("northbound"), "mia").ok
    gang = shift.held("gang")
    assert shift.release(gang, shared="clear").status == 409
    shift.act(gang, f"shares/{gang['shares'][0]['id']}/clear", "eve").ok
    shift.release(gang, "amy", shared="clear").ok
    for switch in ("Mill Switch", "Cove Jct"):
        shift.report_switch(switch, "normal").ok
    for name in ("leader", "local", "first joint", "second joint", "replacement"):
        shift.release(shift.held(name)).ok
    [listing] = BEFORE["lists"]["permits/"]
    shift.post(f"permits/{listing['id']}/end/", {"by": "CPR 4"}).ok
    for bulletin in shift.all("bulletins/"):
        foreman = bulletin["lines"][0]["foreman"]
        shift.on_line(bulletin, "void", **{"by": foreman} if foreman else {}).ok
    assert shift.all("authorities/", live="true") == []
    assert shift.stack.sql("SELECT count(*) FROM claims_piece WHERE freed_at IS NULL") == [(0,)]
