"""From a write to every open screen. The streams are the office's and name no desk, so each must hear of every write.

The clock starts when the request is sent, which is before its commit.
"""

import time
from collections.abc import Iterator

from benchmarks import railway
from benchmarks.bench import Bench
from benchmarks.listening import Listener
from benchmarks.report import Figure, milliseconds

APART_SECONDS = 0.4
MISSED_AFTER_SECONDS = 1.5  # Short of the pulse, which would bring the news anyway.


def measure(bench: Bench) -> Iterator[Figure]:
    heard, shown, missed = [], [], 0
    with bench.serving("large") as (server,):
        tokens = [server.tokens[railway.dispatcher(n % server.size.desks)] for n in range(bench.scale.streams)]
        writer, screen, issued = server.client(railway.dispatcher(1)), server.client(railway.dispatcher(1)), None
        screen.get("desk/board/", desk=railway.desk(1))
        with Listener(server.port, [(token, "") for token in tokens]) as listener:
            for _ in range(bench.scale.rounds // 5):
                before, own = server.journal_length(), listener.streams[1]
                own.news.clear()
                sent = time.perf_counter()
                if issued:
                    writer.post(f"authorities/{issued['id']}/cancel/")
                    issued = None
                else:
                    issued = writer.post(
                        "authorities/", railway.warrant(railway.foreman(0), railway.PER_DESK, 195, 199)
                    )
                own.news.wait(MISSED_AFTER_SECONDS)
                assert screen.get("desk/board/", desk=railway.desk(1))["cursor"] > before
                shown.append(time.perf_counter() - sent)
                while time.perf_counter() - sent < APART_SECONDS or (
                    time.perf_counter() - sent < MISSED_AFTER_SECONDS
                    and any(each.cursor <= before for each in listener.streams)
                ):
                    time.sleep(0.05)
                arrivals = [next((at for cursor, at in each.heard if cursor > before), 0) for each in listener.streams]
                heard += [at - sent for at in arrivals if at]
                missed += arrivals.count(0)
    yield Figure(f"Write to event on {len(tokens)} streams, p95", milliseconds(heard, 95), "ms", 250)
    yield Figure("Write to its own desk's board read again, p95", milliseconds(shown, 95), "ms", 250)
    yield Figure(f"Events missed, of {len(heard) + missed:,}", missed, "", 0)
