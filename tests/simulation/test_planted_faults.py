"""Each test breaks Clearpoint in one way, and works the jobs that come near the fault until the checker sees it."""

from contextlib import nullcontext
from types import SimpleNamespace

import pytest

from authorities import deadlines, selectors
from claims import services as claims
from notices import sweep
from notices.models import OPEN, Notice
from notices.services import withdraw_each
from rulebook.errors import Refusal
from tests.simulation.checker.invariants import FREED, LAP, TORN, UNTOLD, WRONGLY_GRANTED, WRONGLY_REFUSED, Violation
from tests.simulation.day import Day
from tests.simulation.jobs import giving_up, hazards, issuing


@pytest.fixture
def caught(transactional_db, shift):
    def run(*jobs):
        with pytest.raises(Violation) as violation:
            Day(shift, seed=1).run(1500, {issuing.fresh: 3, giving_up.release: 2} | dict.fromkeys(jobs, 6))
        return violation.value.invariant

    return run


def nothing(*args, **kwargs):
    return []


def test_a_joint_authority_that_the_other_holder_was_not_told_of_is_caught(caught, monkeypatch):
    monkeypatch.setattr("rulebook.overlaps.names_jointly", lambda *args: True)
    assert caught(issuing.joint) == LAP


def test_a_switch_that_is_not_held_with_its_track_is_caught(caught, monkeypatch):
    monkeypatch.setattr("rulebook.territory.Territory.switches_fouled", nothing)
    assert caught() == FREED


def test_a_time_limit_that_frees_track_is_caught(caught, monkeypatch):
    def expire(due):
        deadlines.overdue(due)
        for write, authority_id in due:
            claims.free(write, selectors.authorities().get(pk=authority_id).claim)

    monkeypatch.setitem(sweep._handlers, "authority.overdue", expire)
    assert caught(hazards.wait) == FREED


def test_a_release_with_a_sharer_still_inside_is_caught(caught, monkeypatch):
    monkeypatch.setattr("rulebook.releases.check_shared", nothing)
    assert caught(giving_up.share, giving_up.roll_up) == FREED


def test_a_bulletin_that_misses_a_present_holder_is_caught(caught, monkeypatch):
    monkeypatch.setattr("occupants.telling._concerned", nothing)
    assert caught(hazards.bulletin) == UNTOLD


def test_an_authority_that_leaves_out_a_restriction_is_caught(caught, monkeypatch):
    monkeypatch.setattr("authorities.planning._in_force", lambda *args, **kwargs: ([], []))
    assert caught(hazards.equipment) == UNTOLD


def test_a_notice_that_is_withdrawn_while_it_still_applies_is_caught(caught, monkeypatch):
    def withdraw_all(write, notice_ids):
        withdraw_each(write, list(Notice.objects.filter(OPEN).values_list("id", flat=True)))

    monkeypatch.setattr("notices.services.withdraw_each", withdraw_all)
    assert caught(hazards.bulletin) == UNTOLD


def test_a_write_that_is_not_one_transaction_is_caught(caught, monkeypatch):
    monkeypatch.setattr("railroad.writes.transaction", SimpleNamespace(atomic=nullcontext))
    assert caught() == TORN


def test_a_notice_that_misses_the_outbox_is_caught(caught, monkeypatch):
    monkeypatch.setattr("notices.outbox.post", nothing)
    assert caught(hazards.bulletin) == TORN


def test_a_form_b_put_in_effect_over_a_holder_who_has_not_heard_of_it_is_caught(caught, monkeypatch):
    monkeypatch.setattr("rulebook.restrictions.check_confirm", nothing)
    assert caught(hazards.bulletin) == WRONGLY_GRANTED


def test_a_lawful_request_that_is_refused_is_caught(caught, monkeypatch):
    def refuse(*args):
        raise Refusal("overlap", "14.5", "Nobody works behind a train.")

    monkeypatch.setattr("rulebook.overlaps.worker_behind", refuse)
    assert caught(issuing.behind) == WRONGLY_REFUSED
