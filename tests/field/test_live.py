"""The feed and the stream of a real server, over real connections."""

import http.client
import json
import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import islice
from types import SimpleNamespace

import pytest
from django.db import connection

from audit.models import Entry
from dispatch.credentials import issue_tokens
from railroad.models import Employee
from tests.field.conftest import Phone
from tests.stack import PATIENCE_SECONDS, on_test_database

ROUNDS = 8


@pytest.fixture
def connect(transactional_db, shift, tmp_path):
    def opened(phone, path):
        link = http.client.HTTPConnection("127.0.0.1", stack.port, timeout=PATIENCE_SECONDS)
        link.request("GET", f"/api/v1/{path}", headers={"Authorization": f"Token {phone.token}"})
        return closing(link)

    with on_test_database(tmp_path) as stack:
        stack.start()
        yield opened


def cursors(link):
    for line in link.getresponse():
        if line.startswith(b"data: "):
            yield json.loads(line[6:])["cursor"]


def test_a_phone_that_keeps_losing_its_connection_misses_nothing_from_concurrent_writers(shift, connect):
    amy, bob, chance = Phone("amy"), Phone("bob"), random.Random(6)
    shift.post("desks/North/take/", user="dean").ok
    got, cursor, dropped = [], 0, 0

    def write(holder, first, last, on, user):
        # Coast and Quarry share a lock, but Upland's writer commits in between theirs.
        with closing(connection):
            for _ in range(ROUNDS):
                shift.act(shift.work(holder, first, last, on=on, user=user).ok, "cancel", user).ok

    def catch_up():
        nonlocal cursor, dropped
        more = True
        while more:
            with connect(amy, f"sync/?after={cursor}&limit={chance.choice([1, 3, 500])}") as link:
                if chance.random() < 0.3:
                    link.getresponse().read(chance.randrange(20))
                    dropped += 1
                    continue
                page = json.load(link.getresponse())
            got.extend(change["sequence"] for change in page["results"])
            cursor, more = page["cursor"], page["more"]

    with connect(bob, "live/") as bobs, ThreadPoolExecutor(4) as pool:
        bystander = cursors(bobs)
        start = next(bystander)
        writers = [
            pool.submit(write, "amy", "MP 12", "MP 18", "Coast", "dora"),
            pool.submit(write, "amy", "Q2", "Q4", "Quarry", "dora"),
            pool.submit(write, "amy", "U5", "U9", "Upland", "dean"),
            pool.submit(write, "cal", "U20", "U25", "Upland", "dean"),
        ]
        while not all(writer.done() for writer in writers):
            with connect(amy, "live/") as link:
                for _, announced in zip(range(chance.randint(1, 4)), cursors(link), strict=False):
                    if announced > cursor:
                        catch_up()
        for writer in writers:
            writer.result()
        catch_up()
        own = list(Entry.objects.filter(holder="amy").order_by("sequence").values_list("sequence", flat=True))
        assert got == own
        assert len(own) > 3 * 2 * ROUNDS
        assert dropped

        # All this while Bob's stream has stood still. It moves for his own warrant, and ends with his token.
        shift.work("bob", "MP 40", "MP 41").ok
        moved = next(each for each in bystander if each != start)
        assert moved == Entry.objects.filter(holder="bob").latest("sequence").sequence
        shift.post(f"devices/{bob.id}/revoke/", user="sam").ok
        assert set(bystander) <= {moved}
    with connect(bob, "live/") as link:
        assert link.getresponse().status == 401


def test_a_desks_stream_stays_still_only_for_authorities_far_from_it(shift, connect):
    shift.post("desks/North/take/", user="dean").ok
    dean = SimpleNamespace(token=issue_tokens(employees=[Employee.objects.get(username="dean")], lifetime=None)[0])
    with connect(dean, "live/?desk=North") as link, connect(dean, "live/?desk=Nowhere") as unknown:
        north, everything = cursors(link), cursors(unknown)
        before = next(north)
        # Quarry joins Coast, which joins North's Upland, but Quarry does not join Upland.
        shift.work("amy", "Q2", "Q4", on="Quarry").ok
        assert before + 1 in islice(everything, 5)
        assert list(islice(north, 2)) == [before, before]
        for write in (
            lambda: shift.work("amy", "MP 12", "MP 18"),
            lambda: shift.work("bob", "U5", "U9", on="Upland", user="dean"),
            lambda: shift.bulletin("A", "Q6", "Q7", on="Quarry", mph=10),
        ):
            write().ok
            assert Entry.objects.latest("sequence").sequence in islice(north, 5)
