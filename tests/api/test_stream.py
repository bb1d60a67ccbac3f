"""The live stream is outside Django's URLs and reads only what has committed, so the table cannot hold it."""

import asyncio
from contextlib import closing

from django.db import connection

from audit import selectors as journal
from railroad.models import Employee
from tests.api.table import HERS, PEOPLE
from tests.field.conftest import Phone, browser_of
from tests.streams import connect, cookie, next_event, token


def test_each_caller_hears_only_of_what_they_may_read(transactional_db, shift, quick_pulse, settings, tmp_path):
    settings.DATABASE_FOLDER, settings.LOW_DISK_MB = tmp_path, 10**9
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
