"""The migration that made one list of crew posts and duties, run on tables as they were released."""

from datetime import timedelta
from importlib import import_module
from itertools import count

import pytest
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from audit import services as journal
from railroad import crews, territory
from railroad import selectors as railroad
from railroad.models import CrewPost, Employee
from tests.railway import T1, T2
from tests.shift import later
from tests.trainsheet.steps import on_duty, on_tour
from trainsheet.models import Duty

joining = import_module("trainsheet.migrations.0002_join_the_crew_lists")


@pytest.fixture(scope="module")
def apps():
    return MigrationLoader(None).project_state(joining.Migration.dependencies).apps


class Lists:
    """Times are in hours before the upgrade."""

    def __init__(self, apps, time_machine):
        self.apps, self.time_machine, self.now, self.ids = apps, time_machine, timezone.now(), count(1)
        self.Duty = apps.get_model("trainsheet", "Duty")
        with connection.schema_editor() as editor:
            editor.create_model(self.Duty)

    def ago(self, hours):
        return None if hours is None else self.now - timedelta(hours=hours)

    def seat(self, who, train):
        return {"train_id": railroad.train(train).id, "employee_id": railroad.employee(who).id, "position": "conductor"}

    def post(self, who, train, since, until=None):
        CrewPost.objects.create(**self.seat(who, train), started_at=self.ago(since), ended_at=self.ago(until))

    def duty(self, who, train, since, until=None, recorded=None):
        times = {"on_duty_at": self.ago(since), "limit_at": self.ago(since - 12), "off_duty_at": self.ago(until)}
        home = territory.current().subdivision("Coast").id
        duty = self.Duty.objects.create(id=next(self.ids), subdivision_id=home, **self.seat(who, train), **times)
        self.time_machine.move_to(self.ago(since if recorded is None else recorded), tick=False)
        journal.record(event="duty.began", summary="On duty.", actor=None, subject=f"duty:{duty.id}")
        self.time_machine.move_to(self.now, tick=False)

    def join(self):
        hours = ("id", "train", "employee", "position", "subdivision", "on_duty_at", "limit_at", "off_duty_at")
        seat = ("train", "employee", "position", "started_at")
        duties, posts = set(self.Duty.objects.values_list(*hours)), set(CrewPost.objects.values_list(*seat))
        ended = set(CrewPost.objects.exclude(ended_at=None).values_list(*seat, "ended_at"))
        with connection.schema_editor() as editor:
            joining.join(self.apps, editor)
        assert set(Duty.objects.values_list(*hours)) == duties
        assert set(CrewPost.objects.values_list(*seat)) >= posts
        assert set(CrewPost.objects.values_list(*seat, "ended_at")) >= ended
        return {each.train.name: each.employee.username for each in crews.aboard()}


@pytest.fixture
def lists(shift, clock, apps, time_machine):
    return Lists(apps, time_machine)


# Posts and duties, each as who, train, since, until, and then who is on each train afterwards.
CASES = {
    "they agree": ([("gus", T1, 2)], [("gus", T1, 3)], {T1: "gus"}),
    "a post with no duty": ([("gus", T1, 200)], [], {T1: "gus"}),
    "a duty with no post": ([], [("gus", T1, 3)], {T1: "gus"}),
    "a duty with no post, long past its limit": ([], [("gus", T1, 30)], {}),
    "posted and past the limit": ([("gus", T1, 13)], [("gus", T1, 13)], {T1: "gus"}),
    "off duty but still posted": ([("gus", T1, 30)], [("gus", T1, 30, 20)], {}),
    "off duty from another train": ([("gus", T1, 25)], [("gus", T2, 30, 20)], {}),
    "posted again after going off duty": ([("gus", T1, 2)], [("gus", T1, 30, 20)], {T1: "gus"}),
    "posted once, on duty daily": ([("gus", T1, 60)], [("gus", T1, 54, 44), ("gus", T1, 3)], {T1: "gus"}),
    "today's conductor is only on duty": ([("gus", T1, 30)], [("gus", T1, 30, 20), ("hal", T1, 3)], {T1: "hal"}),
    "another has worked the train since": ([("gus", T1, 60)], [("hal", T1, 30, 20)], {}),
    "on two trains": ([("gus", T1, 30), ("gus", T2, 3)], [], {T2: "gus"}),
    "on two trains, and relieved on the later": ([("gus", T1, 30), ("gus", T2, 9, 3)], [], {}),
    "posted to one and on duty with another": ([("gus", T1, 30)], [("gus", T2, 3)], {T2: "gus"}),
    "relieved but not off duty": ([("gus", T1, 9, 1), ("hal", T1, 1)], [("gus", T1, 9)], {T1: "hal"}),
    "two on duty in one position": ([], [("gus", T1, 9), ("hal", T1, 1)], {T1: "hal"}),
    "on duty early, and recorded last": ([("gus", T1, 2)], [("hal", T1, 3, None, 1)], {T1: "hal"}),
    "relieved, and then back on duty": ([("gus", T1, 9, 5), ("hal", T1, 5)], [("gus", T1, 8, None, 1)], {T1: "gus"}),
    "yesterday's tour written up today": ([("hal", T1, 3)], [("gus", T1, 30, 20, 1)], {T1: "hal"}),
}


@pytest.mark.parametrize("case", CASES)
def test_nothing_is_lost_and_the_latest_word_stands(lists, case):
    posts, duties, crew = CASES[case]
    for each in posts:
        lists.post(*each)
    for each in duties:
        lists.duty(*each)
    assert lists.join() == crew


def test_someone_inactive_is_on_no_train(lists):
    lists.post("gus", T1, 2)
    Employee.objects.filter(username="gus").update(is_active=False)
    assert lists.join() == {}


def test_a_duty_keeps_its_id_and_ends_the_post_that_it_was_carried_to(lists, shift):
    lists.duty("gus", T1, 5)
    lists.post("gus", T2, 2)
    assert lists.join() == {T2: "gus"}
    on_tour(shift, {"id": 1}, "off", off_duty_at=later(hours=-3)).ok
    assert not crews.aboard().exists()
    assert on_duty(shift).ok["id"] == 3
