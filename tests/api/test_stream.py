"""The live stream is outside Django's URLs and reads only what has committed, so the table cannot hold it."""

import asyncio
import json
from contextlib import closing

from asgiref.testing import ApplicationCommunicator
from django.db import connection

from audit import selectors as journal
from dispatch import live
from dispatch.asgi import application
from railroad.models import Employee
from tests.api.table import HERS, PEOPLE
from tests.field.conftest import Phone, browser_of
from tests.stack import PATIENCE_SECONDS


def cookie(browser):
    return [(b"cookie", f"sessionid={browser.cookies['sessionid'].value}".encode())]


def token(phone):
    return [(b"authorization", f"Token {phone.token}".encode())]


async def connect(headers):
    stream = ApplicationCommunicator(
        application, {"type": "http", "method": "GET", "path": "/api/v1/live/", "headers": headers}
    )
    return (await stream.receive_output(PATIENCE_SECONDS))["status"], stream


async def next_event(stream):
    while not (body := (await stream.receive_output(PATIENCE_SECONDS))["body"]):
        pass
    return json.loads(body.partition(b"data: ")[2])


def test_each_caller_hears_only_of_what_they_may_read(transactional_db, shift, monkeypatch, settings, tmp_path):
    settings.DATABASE_FOLDER, settings.LOW_DISK_MB = tmp_path, 10**9
    monkeypatch.setattr(live, "pulse", live.Pulse())
    monkeypatch.setattr(live, "PULSE_SECONDS", 0.1)
    callers = {caller: cookie(browser_of(name)) for caller, name in PEOPLE.items()} | {"device": token(Phone("amy"))}
    gone = Phone("fay")
    Employee.objects.filter(username="fay").update(is_active=False)
    unwelcome = [[], token(gone), cookie(gone.browser), [(b"authorization", b"Token \xff\x00")]]
    before = journal.cursor()

    def issue_to_amy():
        with closing(connection):
            shift.work("amy", "12", "20").ok

    async def listen():
        assert [(await connect(headers))[0] for headers in unwelcome] == [401] * len(unwelcome)
        streams = {caller: (await connect(headers))[1] for caller, headers in callers.items()}
        await asyncio.to_thread(issue_to_amy)
        while (news := await next_event(streams["desk"]))["cursor"] == before:
            pass
        heard = {}
        for caller, stream in streams.items():
            while (event := await next_event(stream))["now"] <= news["now"]:
                pass
            heard[caller] = event
        return heard

    heard = asyncio.run(listen())
    assert {caller for caller, event in heard.items() if event["cursor"] > before} == HERS
    told = {"database", "cursor", "now", "heartbeat", "alerts", "disk"}
    assert {key for event in heard.values() for key in event} == told
    assert heard["desk"]["disk"] == "low"
