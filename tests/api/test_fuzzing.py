"""The quick, seeded run. long_run.py is the deep one."""

from random import Random

import pytest

from railroad.api import Person
from tests.api.awkward import changes, spoil
from tests.api.fuzzing import Fuzzer
from tests.api.generated import generate
from tests.api.table import ANONYMOUS, ROWS, STAFF, get

pytestmark = pytest.mark.django_db
OPEN_TO_SOMEONE = [(row, min(row.allowed - ANONYMOUS)) for row in ROWS if row.allowed]


@pytest.fixture
def fuzzer(made):
    return Fuzzer(made)


def test_every_routes_good_answer_is_as_the_document_says(fuzzer, made):
    for row, caller in OPEN_TO_SOMEONE:
        if operation := fuzzer.operation(row):
            path, _, query = row.url(made).partition("?")
            with fuzzer.trying(str(row)):
                fuzzer.send(caller, row.method, path, operation=operation, query=query, body=row.data(made))
                assert fuzzer.statuses[-1] in row.statuses or row.status == 415  # Only the table sends it JSON.
    assert not fuzzer.faults, fuzzer.report()


def test_schemathesis_finds_no_500_and_no_answer_outside_the_document(fuzzer):
    by_operation = {
        fuzzer.operation(row).label: (row, caller) for row, caller in OPEN_TO_SOMEONE if fuzzer.operation(row)
    }
    for row, caller in by_operation.values():
        chance = Random(str(row))
        generate(fuzzer, row, caller, examples=2, chance=chance, invalid_too=chance.random() < 0.15)
    assert not fuzzer.faults, fuzzer.report()
    assert {200, 201, 400, 404, 409} <= set(fuzzer.statuses)
    assert fuzzer.statuses.count(404) < len(fuzzer.statuses) / 4


def test_awkward_values_break_no_route_or_page(fuzzer):
    chance = Random(1)
    for row, caller in OPEN_TO_SOMEONE:
        for group in changes(fuzzer, row, caller):
            for change in chance.sample(group, chance.random() < 0.2):
                with fuzzer.trying((caller, str(row), change)):
                    spoil(fuzzer, row, caller, change)
    assert not fuzzer.faults, fuzzer.report()


@pytest.mark.parametrize(("answer", "found"), [(lambda *_: {"username": 1}, "schema"), (lambda *_: 1 / 0, "Zero")])
def test_a_planted_fault_is_found(fuzzer, monkeypatch, answer, found):
    monkeypatch.setattr(Person, "to_representation", answer)
    generate(fuzzer, get("me/", STAFF), "desk", examples=1, chance=Random(1))
    assert found in fuzzer.report()
