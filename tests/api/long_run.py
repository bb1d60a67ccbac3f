"""The deep fuzzing run, which pytest collects only when it is named: see docs/architecture.md."""

import json
import os
import secrets
import time
from collections import Counter
from datetime import timedelta
from random import Random

import pytest
import time_machine

from notices.sweep import sweep
from tests.api.awkward import DAYS, MOMENTS, changes, spoil
from tests.api.fuzzing import Fuzzer
from tests.api.generated import generate
from tests.api.populated import NOW
from tests.api.table import ROWS

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 25))
SECONDS = float(os.environ.get("FUZZ_SECONDS", 480))
SEED = int(os.environ.get("FUZZ_SEED") or secrets.randbelow(10**6))
CALLERS = {"dispatcher": "desk", "employee": "device", "supervisor": "supervisor"}
EXAMPLES_A_TURN = 5  # So that the time is spread over the rows.
SCREENS = [
    ("desk", "/api/v1/desk/board/", "desk=South"),
    ("desk", "/train-sheet/", ""),
    ("desk", "/train-sheet/chart/", ""),
    ("desk", "/desk/printout/", ""),
    ("device", "/api/v1/field/copy/", ""),
    ("supervisor", "/review/journal/", ""),
    ("supervisor", "/safety/", ""),
]

pytestmark = [pytest.mark.django_db, pytest.mark.parametrize("role", CALLERS)]


@pytest.fixture
def fuzzer(made, role):
    fuzzer = Fuzzer(made)
    yield fuzzer
    print(f"\n{role}, seed {SEED}: {len(fuzzer.statuses)} requests, {dict(sorted(Counter(fuzzer.statuses).items()))}")


def in_time(work, *, share, chance):
    """The work in a seeded order, until it is done or this role has used its `share` of the time."""
    deadline, done = time.monotonic() + SECONDS * share / len(CALLERS), 0
    turns = [each for turn in work for each in chance.sample(turn, len(turn))]
    for each in turns:
        yield each
        done += 1
        if time.monotonic() > deadline:
            break
    print(f"\n{done} of {len(turns)} were tried in time.")


def test_generated_requests(fuzzer, role):
    caller, chance = CALLERS[role], Random(f"{SEED} {role}")
    rows = [row for row in ROWS if caller in row.allowed and fuzzer.operation(row)]
    for row in in_time([rows] * -(-EXAMPLES // EXAMPLES_A_TURN), share=0.3, chance=chance):
        generate(fuzzer, row, caller, examples=min(EXAMPLES, EXAMPLES_A_TURN), chance=chance)
    assert not fuzzer.faults, fuzzer.report()


def test_awkward_values(fuzzer, role):
    callers = [CALLERS[role], *(["owner"] if role == "employee" else [])]
    rows = [(row, allowed[0]) for row in ROWS if (allowed := [each for each in callers if each in row.allowed])]
    work = [(row, caller, change) for row, caller in rows for group in changes(fuzzer, row, caller) for change in group]
    for row, caller, change in in_time([work], share=0.7, chance=Random(f"{SEED} {role}")):
        with fuzzer.trying((caller, str(row), change)):
            if spoil(fuzzer, row, caller, change).status_code < 300 and is_far_off(change.get("body", b"")):
                the_railway_still_works(fuzzer)
    assert not fuzzer.faults, fuzzer.report()


def is_far_off(body):
    return not isinstance(body, bytes) and any(far in json.dumps(body) for far in DAYS + MOMENTS)


def the_railway_still_works(fuzzer):
    """A far-off time that is accepted must not break a screen, or the worker."""
    with time_machine.travel(NOW + timedelta(minutes=10), tick=False):
        sweep()
        for caller, path, query in SCREENS:
            assert fuzzer.send(caller, "GET", path, query=query).status_code == 200
