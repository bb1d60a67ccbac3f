"""The deep fuzzing run, which pytest collects only when it is named: see docs/api.md."""

import json
import os
import secrets
from collections import Counter
from datetime import timedelta
from random import Random

import pytest
import time_machine

from notices.sweep import sweep
from tests.api.awkward import DAYS, MOMENTS, spoil
from tests.api.fuzzing import Fuzzer
from tests.api.generated import generate
from tests.api.populated import NOW
from tests.api.table import ROWS

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 25))
SEED = int(os.environ.get("FUZZ_SEED") or secrets.randbelow(10**6))
CALLERS = {"dispatcher": "desk", "employee": "device", "supervisor": "supervisor"}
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


def test_generated_requests(fuzzer, role):
    caller = CALLERS[role]
    for row in filter(fuzzer.operation, ROWS):
        chance, allowed = Random(f"{SEED} {role} {row}"), caller in row.allowed
        generate(fuzzer, row, caller, examples=EXAMPLES if allowed else 1, chance=chance, invalid_too=allowed)
    assert not fuzzer.faults, fuzzer.report()


def test_awkward_values(fuzzer, role):
    def the_railway_still_works(body):
        """A far-off time that is accepted must not break a screen, or the worker."""
        if not isinstance(body, bytes) and any(far in json.dumps(body) for far in DAYS + MOMENTS):
            with time_machine.travel(NOW + timedelta(minutes=10), tick=False):
                sweep()
                for caller, path, query in SCREENS:
                    assert fuzzer.send(caller, "GET", path, query=query).status_code == 200

    caller = CALLERS[role]
    for row in ROWS:
        if caller in row.allowed or (role == "employee" and "owner" in row.allowed):
            spoil(fuzzer, row, caller if caller in row.allowed else "owner", afterwards=the_railway_still_works)
    assert not fuzzer.faults, fuzzer.report()
