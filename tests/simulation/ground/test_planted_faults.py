"""Each test breaks Clearpoint in one way, and works shifts until one fails in the way that it should."""

import pytest

from rulebook.errors import Refusal
from tests.simulation.ground.failures import MEETING, REFUSED, STUCK, UNWARNED

SHIFTS = 12  # A first seed that finds the fault early only saves time.


@pytest.fixture
def caught(tally):
    def run(condition, seed, steps=150):
        for each in range(seed, seed + SHIFTS):
            for failure in tally.work(each, steps, stops_at=condition).failures:
                if failure.condition == condition:
                    return failure.detail
        pytest.fail(f"No shift showed that {condition}.")

    return run


def refuse(*args, **kwargs):
    raise Refusal("planted", "6.3", "The planted fault refuses this.")


def test_someone_who_is_not_told_who_shares_their_track_is_caught(caught, monkeypatch):
    monkeypatch.setattr("rulebook.company.of", lambda *args, **kwargs: [])
    assert "has not been told of" in caught(MEETING, seed=1)


def test_a_hazard_that_raises_no_notice_is_caught(caught, monkeypatch):
    monkeypatch.setattr("occupants.telling._concerned", lambda *args: set())
    assert "no notice of it is open" in caught(UNWARNED, seed=1)


def test_a_notice_that_the_desk_is_not_shown_is_caught(caught, monkeypatch):
    monkeypatch.setattr("desk.board.notices.add", lambda sheet: None)
    assert "not in the queue of its desk" in caught(UNWARNED, seed=1)


def test_a_report_of_a_hazard_that_is_refused_is_caught(caught, monkeypatch):
    monkeypatch.setattr("authorities.services.hazards.record", refuse)
    assert "planted fault" in caught(REFUSED, seed=2)


def test_a_truthful_release_that_is_refused_is_caught(caught, monkeypatch):
    monkeypatch.setattr("rulebook.releases.check_shared", refuse)
    assert "planted fault" in caught(STUCK, seed=1, steps=30)


def test_protection_that_outlives_its_end_is_caught(caught, monkeypatch):
    monkeypatch.setattr("authorities.services.hazards.clear", lambda *args, **kwargs: None)
    assert "Everyone has gone home" in caught(STUCK, seed=2, steps=30)
