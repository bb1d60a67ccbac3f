"""How many streams one person may have, and when a stream ends."""

import asyncio
import json
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.db.models import F
from django.utils import timezone

from accounts import services as accounts
from audit import services as journal
from dispatch import credentials, live, stream_cap
from dispatch.models import OpenStream
from railroad.models import Employee
from tests.field.conftest import Phone, browser_of
from tests.streams import connect, cookie, hang_up, meanwhile, next_event, token

pytestmark = pytest.mark.usefixtures("transactional_db", "shift", "quick_pulse")
PULSES = 30  # Far fewer than pass before a stream looks again by itself.


@pytest.fixture(autouse=True)
def _three_each(settings, monkeypatch):
    settings.STREAMS_PER_PERSON = 3
    monkeypatch.setattr(stream_cap, "SAFE_SECONDS", 80)


def person(username):
    return Employee.objects.get(username=username)


def program(username, lifetime=None):
    return token(SimpleNamespace(token=credentials.issue_tokens(employees=[person(username)], lifetime=lifetime)[0]))


async def opened(headers):
    status, stream = await connect(headers)
    assert status == 200
    return stream


async def ends(stream, pulses=PULSES):
    while not await stream.receive_nothing(0.001):
        if await next_event(stream) is None:
            return True
    for _ in range(pulses):
        if await next_event(stream) is None:
            return True
    return False


def test_one_stream_too_many_is_refused_and_a_reload_is_not():
    desk, other = cookie(browser_of("dora")), cookie(browser_of("dean"))

    async def listen():
        answers = await asyncio.gather(*[connect(desk) for _ in range(5)])
        assert sorted(status for status, _ in answers) == [200, 200, 200, 429, 429]
        refused = next(stream for status, stream in answers if status == 429)
        problem = json.loads((await refused.receive_output())["body"])
        assert (problem["code"], problem["status"]) == ("too_many_streams", 429)
        assert (refused.headers[b"retry-after"], refused.headers[b"content-type"]) == (
            b"80",
            b"application/problem+json",
        )
        await opened(other)
        screen = next(stream for status, stream in answers if status == 200)
        for _ in range(5):
            await hang_up(screen)
            screen = await opened(desk)

    asyncio.run(listen())


def test_a_dead_stream_gives_way_to_a_new_one():
    phone = token(Phone("amy"))

    async def listen():
        oldest, second, _ = [await opened(phone) for _ in range(3)]
        await meanwhile(lambda: OpenStream.objects.update(opened_at=F("opened_at") - timedelta(seconds=80)))
        await opened(phone)
        assert (await ends(oldest), await ends(second, 2)) == (True, False)
        assert await meanwhile(OpenStream.objects.count) == 3

    asyncio.run(listen())


def test_a_program_that_runs_away_neither_keeps_the_desk_out_nor_displaces_it():
    desk, runaway = cookie(browser_of("dora")), program("dora")

    async def listen():
        for _ in range(3):
            await opened(runaway)
        screen = await opened(desk)
        assert (await connect(runaway))[0] == 429
        for _ in range(4):
            await meanwhile(lambda: OpenStream.objects.update(opened_at=F("opened_at") - timedelta(seconds=80)))
            await opened(runaway)
        assert not await ends(screen, 3)

    asyncio.run(listen())


def test_the_streams_of_another_process_count_until_they_lapse():
    desk, now = cookie(browser_of("dora")), timezone.now()
    for name in "abc":
        OpenStream.objects.create(name=name, employee_id=person("dora").id, credential=name, opened_at=now, seen_at=now)

    async def listen():
        assert (await connect(desk))[0] == 429
        await meanwhile(lambda: OpenStream.objects.update(seen_at=now - stream_cap.LAPSE))
        await opened(desk)

    asyncio.run(listen())


def test_an_open_stream_renews_its_place(monkeypatch):
    monkeypatch.setattr(live, "LOOK_AGAIN_SECONDS", (0, 0))
    desk = cookie(browser_of("dora"))

    async def listen():
        assert not await ends(await opened(desk), 3)
        place = await meanwhile(OpenStream.objects.get)
        assert place.seen_at > place.opened_at

    asyncio.run(listen())


def test_a_stream_ends_at_once_with_its_session_token_or_account(shift):
    leaving, phone = browser_of("dean"), Phone("amy")

    def shut_out(username, **entry):
        Employee.objects.filter(username=username).update(is_active=False)
        journal.record(event="access.ended", summary="Access ended.", actor=None, **entry)

    endings = [
        (cookie(leaving), lambda: leaving.post("/sign-out/")),
        (program("dean"), lambda: credentials.revoke_tokens(employees=[person("dean")])),
        (token(phone), lambda: shift.post(f"devices/{phone.id}/revoke/", user="sam").ok),
        (
            cookie(browser_of("dora")),
            lambda: accounts.set_password(employee=person("dora"), password="a new long password", actor=None),
        ),
        (token(Phone("bob")), lambda: shut_out("bob", subject=f"employee:{person('bob').id}")),
        (program("cal"), lambda: shut_out("cal")),
    ]
    bystander = cookie(browser_of("sam"))

    async def listen():
        stays = await opened(bystander)
        for headers, end in endings:
            stream = await opened(headers)
            assert not await ends(stream, 1)
            await meanwhile(end)
            assert await ends(stream)
        assert not await ends(stays, 1)

    asyncio.run(listen())


def test_a_stream_ends_as_its_token_expires(time_machine):
    brief = program("dora", timedelta(hours=1))

    async def listen():
        stream = await opened(brief)
        assert not await ends(stream, 1)
        time_machine.move_to(timezone.now() + timedelta(hours=2))
        assert await ends(stream)

    asyncio.run(listen())
