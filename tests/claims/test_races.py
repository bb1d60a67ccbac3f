"""Two real connections. A barrier holds each writer after its check, so the race does not depend on timing."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext, suppress

import pgtrigger
import pytest
from django.db import IntegrityError, connection
from django.test import Client

from audit import chain
from authorities.models import Authority
from claims import services as claims
from railroad import territory
from tests.railway import T1
from tests.shift import limit

pytestmark = pytest.mark.django_db(transaction=True)
GUARD = "claims.Piece:no_lap"


def together(*requests):
    def run(request):
        try:
            return request().status
        except IntegrityError as error:
            return "guard" if "this hold laps" in str(error) else error
        finally:
            connection.close()

    with ThreadPoolExecutor(len(requests)) as pool:
        return sorted(map(str, pool.map(run, requests)))


@pytest.fixture
def race(shift, monkeypatch):
    barrier, take = threading.Barrier(2), claims.take

    def take_once_both_have_checked(*args, **options):
        # Under the lock the second writer never gets here, so the first gives up waiting for it.
        with suppress(threading.BrokenBarrierError):
            barrier.wait(30 if unlocked else 0.5)
        return take(*args, **options)

    def run(*, lock, guard, second=None):
        nonlocal unlocked
        unlocked = not lock
        if unlocked:
            monkeypatch.setattr(territory, "lock", lambda ids: None)
        with nullcontext() if guard else guard_off():
            return together(
                lambda: shift.work("amy", "48", "52"), lambda: shift.issue("bob", second or limit("49", "53"))
            )

    def store_own_exception(client, **_):
        # Django tells every test client of an exception in any thread.
        if threading.current_thread() is client.thread:
            client.exc_info = sys.exc_info()

    def client(user):
        made = plain(user)
        made.thread = threading.current_thread()
        return made

    unlocked, plain = False, shift.client
    monkeypatch.setattr(shift, "client", client)
    monkeypatch.setattr(Client, "store_exc_info", store_own_exception)
    monkeypatch.setattr(claims, "take", take_once_both_have_checked)
    return run


@contextmanager
def guard_off():
    pgtrigger.disable(GUARD)
    try:
        yield
    finally:
        pgtrigger.enable(GUARD)


def test_with_the_lock_and_the_guard_off_both_writers_get_the_track(race):
    assert race(lock=False, guard=False) == ["201", "201"]


@pytest.mark.parametrize("second", [None, limit("Q0", "Q3", on="Quarry")], ids=["one track", "across a junction"])
@pytest.mark.parametrize(
    ("lock", "guard", "loser"), [(True, True, "409"), (True, False, "409"), (False, True, "guard")]
)
def test_either_the_lock_or_the_guard_is_enough(race, lock, guard, loser, second):
    assert race(lock=lock, guard=guard, second=second) == ["201", loser]
    assert Authority.objects.count() == 1


def test_simultaneous_retries_issue_once(shift):
    assert together(*[lambda: shift.proceed(T1, "3", "8", key="same")] * 6) == ["201"] * 6
    assert Authority.objects.count() == 1


def test_a_bulletin_and_an_authority_issued_together_never_miss_each_other(shift):
    for mile in range(12, 24):
        first, last = str(mile), f"{mile}.5"
        together(lambda: shift.work("amy", first, last), lambda: shift.bulletin("A", first, last, mph=10))  # noqa: B023
    listed = {each for authority in shift.get("authorities/")["results"] for each in authority["bulletins"]}
    noticed = {notice["bulletin"] for notice in shift.notices("amy")}
    assert (len(listed | noticed), listed & noticed) == (12, set())
    assert chain.verify().fault == ""
