"""Every count of the fault drill is zero on an honest shift, and is not once a fault is planted in it."""

import json
import subprocess
import sys
from copy import deepcopy
from dataclasses import replace

import psutil
import pytest
from django.db import connection
from psycopg.rows import dict_row

from benchmarks.faults import counting, disk, evidence, killing, phone, screen
from benchmarks.faults.evidence import Stretch, Told
from notices import sweep
from tests.shift import later

LOST, LAPS, TWICE, NOTICES, CHAIN = counting.count(Told(), evidence.Stored([], [], [], []))


@pytest.fixture
def night(shift, time_machine, monkeypatch):
    """Amy holds 3 to 5 and gives it up. Bob takes 4 to 6, is told of a bulletin and runs overdue. Cal is refused."""
    first = shift.grant(shift.work("amy", "3", "5"))
    shift.release(first).ok
    second = shift.grant(shift.work("bob", "4", "6", until=later(minutes=1)))
    shift.work("cal", "5", "7").refused("overlap")
    bulletin = shift.bulletin("A", "4.5", "6.5", mph=25).ok
    [notice] = shift.acknowledge_notices("bob")
    time_machine.move_to(later(minutes=2))
    sweep.sweep()
    cursor = connection.connection.cursor(row_factory=dict_row)
    monkeypatch.setattr(evidence, "query", lambda _, statement: cursor.execute(statement).fetchall())
    stored = evidence.read("")
    for entry in stored.journal:
        entry["data"] = json.loads(entry["data"])  # Django's connection leaves JSON as text.
    told = Told(
        authorities=[
            Stretch(first["id"], "Coast", 3, 5, "amy", answered_at=1, given_up_at=2, state="released"),
            Stretch(second["id"], "Coast", 4, 6, "bob", answered_at=3, state="in_effect", stays_until_overdue=True),
        ],
        bulletins=[Stretch(bulletin["id"], "Coast", 4.5, 6.5, state="issued")],
        writes=[("authority.released", f"authority:{first['id']}"), ("notice.acknowledged", f"notice:{notice['id']}")],
        refusals=["overlap"],
        heads=[(stored.journal[-1]["sequence"], stored.journal[-1]["hash"])],
    )
    told.webhooks.update(row["id"] for row in stored.notices)
    return told, stored


def row(rows, **match):
    return next(each for each in rows if match.items() <= each.items())


def without(rows, **match):
    rows.remove(row(rows, **match))


def again(rows, changed, **match):
    rows.append(row(rows, **match) | changed)


PLANTED = [
    (LOST, lambda told, stored: without(stored.journal, event="authority.released")),
    (LOST, lambda told, stored: without(stored.journal, event="authority.refused")),
    (LOST, lambda told, stored: without(stored.authorities, holder="bob")),
    (LOST, lambda told, stored: row(stored.authorities, holder="bob").update(state="ok_given")),
    (LOST, lambda told, stored: row(stored.authorities, holder="bob").update(holds=[])),
    (LOST, lambda told, stored: stored.bulletins.clear()),
    (LOST, lambda told, stored: row(stored.notices, kind="bulletin").update(acknowledged_at=None)),
    (LAPS, lambda told, stored: setattr(told.authorities[0], "given_up_at", 4)),
    (LAPS, lambda told, stored: row(stored.journal, event="authority.released").update(sequence=1000)),
    (TWICE, lambda told, stored: again(stored.authorities, {"id": 0}, holder="bob")),
    (TWICE, lambda told, stored: again(stored.bulletins, {"id": 0})),
    (TWICE, lambda told, stored: again(stored.journal, {}, event="authority.released")),
    (TWICE, lambda told, stored: again(stored.journal, {}, event="authority.refused")),
    (TWICE, lambda told, stored: again(stored.notices, {}, kind="overdue")),
    (NOTICES, lambda told, stored: row(stored.notices, kind="bulletin").update(authority_id=None)),
    (NOTICES, lambda told, stored: row(stored.notices, kind="overdue").update(kind="time_limit")),
    (NOTICES, lambda told, stored: told.webhooks.popitem()),
    (NOTICES, lambda told, stored: told.webhooks.update([0])),
    (CHAIN, lambda told, stored: row(stored.journal, event="authority.issued").update(summary="")),
    (CHAIN, lambda told, stored: without(stored.journal, event="authority.issued")),
    (CHAIN, lambda told, stored: stored.journal.pop()),
]


def test_each_count_is_zero_until_its_fault_is_planted(night):
    assert counting.count(*night) == {name: [] for name in (LOST, LAPS, TWICE, NOTICES, CHAIN)}
    for number, (name, plant) in enumerate(PLANTED):
        told, stored = deepcopy(night)
        plant(told, stored)
        assert counting.count(told, stored)[name], f"Fault {number} was not counted under {name}."


def test_holds_that_only_touch_or_lie_on_other_lines_are_no_lap():
    one = Stretch(1, "Coast", 3, 5, "amy")
    assert one.overlaps(replace(one, low=4, high=6))
    assert not one.overlaps(replace(one, low=5, high=6))
    assert not one.overlaps(replace(one, subdivision="Quarry"))


@pytest.mark.parametrize(
    ("changed", "differences"),
    [
        ({}, 0),
        ({"status": "Offline"}, 1),
        ({"authorities": {}}, 1),
        ({"authorities": {"authority:1": "Amy Track warrant 1 MP 3 to MP 4"}}, 1),
        ({"queue": {"overdue:authority:1": ""}}, 1),
        ({"queue": {"untold:2": "Slow"}}, 1),
        ({"queue": {"untold:2": "Slow", "untold:3": "Old", "overdue:authority:1": ""}}, 1),
    ],
)
def test_a_stale_desk_differs_from_the_server(changed, differences):
    authority = {"id": 1, "holder_name": "Amy", "title": "Track warrant 1", "summary": "MP 3 to MP 5", "overdue": True}
    seen = {
        "status": "Live",
        "authorities": {"authority:1": "Amy Track warrant 1 MP 3 to MP 5"},
        "queue": {"untold:2": "Slow", "overdue:authority:1": ""},
    }
    notices = [{"id": 2, "kind": "bulletin", "holder": "amy", "text": "Slow"}]
    assert len(screen.differences(seen | changed, [authority], notices)) == differences


@pytest.mark.parametrize(
    ("changed", "differences"),
    [
        ({}, 0),
        ({"status": "Not live"}, 1),
        ({"cards": {}}, 1),
        ({"cards": {"Track warrant 2": "In effect"}}, 1),
        ({"cards": {"Track warrant 2": "Overdue", "Track warrant 1": "In effect"}}, 1),
    ],
)
def test_a_stale_phone_differs_from_the_server(changed, differences):
    seen = {"status": "Live", "cards": {"Track warrant 2": "Overdue", "Track warrant 1": "Released at 0300"}}
    held = [{"title": "Track warrant 2", "state": "in_effect", "overdue": True}]
    assert len(phone.differences(seen | changed, held)) == differences


def test_only_the_supervisors_descendants_in_its_data_folder_are_chosen(tmp_path):
    """Choosing sends no signal."""
    waits, us = [sys.executable, "-c", "import sys; sys.stdin.read()"], psutil.Process().pid
    with subprocess.Popen(waits, cwd=tmp_path, stdin=subprocess.PIPE) as child:
        assert killing.ours(child.pid, supervisor=us, data=tmp_path).pid == child.pid
        for pid, supervisor, data in [
            (None, us, tmp_path),
            (child.pid, child.pid, tmp_path),
            (child.pid, us, tmp_path / "another"),
        ]:
            with pytest.raises(killing.NotOurs):
                killing.ours(pid, supervisor=supervisor, data=data)


def test_an_ordinary_folder_is_never_filled(tmp_path):
    with pytest.raises(disk.NotStaged):
        disk.Ballast(tmp_path)
