"""The calls that docs/performance.md times take a fixed number of queries, however much is on the railway."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.shift import joint, later

# Each count includes the test client's look-up of its user, and savepoints.
CALLS = {
    "issue": (20, lambda shift, mile: shift.work("eve", f"{mile + 30}", f"{mile + 30}.5")),
    "desk load": (50, lambda shift, mile: shift.get("desk/board/", desk="South")),
    "audit search": (6, lambda shift, mile: shift.get("audit/", "sam", person="amy", subdivision="Coast")),
    "playback": (28, lambda shift, mile: shift.get("playback/", "sam", subdivision="Coast", point="12.2")),
    "field sync": (8, lambda shift, mile: shift.get("sync/", "amy")),
    "field copy": (23, lambda shift, mile: shift.get("field/copy/", "amy")),
}


def test_each_takes_the_same_few_queries_for_one_record_as_for_many(shift):
    def counts_after_adding(miles):
        for mile in miles:
            shift.act(shift.grant(shift.work("amy", f"{mile}", f"{mile}.5")), "shares", employee="bob").ok
            shift.release(shift.grant(shift.work("amy", f"{mile}.6", f"{mile}.9"))).ok
            shift.bulletin("A", f"{mile}.1", f"{mile}.2", mph=10).ok
        counts = {}
        for name, (_, call) in CALLS.items():
            with CaptureQueriesContext(connection) as queries:
                call(shift, mile).ok
            counts[name] = len(queries)
        return counts

    pinned = {name: count for name, (count, _) in CALLS.items()}
    assert counts_after_adding([12]) == pinned
    assert counts_after_adding(range(13, 17)) == pinned


@pytest.mark.parametrize("electronic", [False, True])
def test_an_issue_is_answered_without_reading_it_back_and_says_what_reading_it_would(shift, electronic):
    shift.bulletin("A", "12", "13", mph=10).ok
    more = {"electronic": electronic, "until": later(hours=1)}
    first = shift.work("amy", "5", "35", **joint("bob", "14", "16"), **more).ok
    assert first == shift.now(first)
    first = shift.act(first, "acknowledge").ok if electronic else shift.grant(first)
    shorter = shift.work("amy", "5", "20", voids=first, **joint("bob", "14", "16"), **more).ok
    assert shorter == shift.now(shorter)
    assert shorter["gives_up_track"]
    train = shift.proceed("CPR 1", "Cove", "Dune", electronic=electronic).ok
    assert train == shift.now(train)
