"""Review on a journal of ENTRIES entries, a million by default: ./run test tests/oversight/long_history.py -s"""

import os
import statistics
import threading
import time

import psutil

from audit import chain
from tests.oversight import history


def test_a_long_history(shift, clock):
    asked = history.questions(*history.write(shift, clock, int(os.environ.get("ENTRIES", 1_000_000))))
    for name, (path, query, listed) in asked.items():
        queries, rows = history.cost(shift, path, query, listed)
        times = []
        for _ in range(5):
            began = time.perf_counter()
            shift.get(path, "sam", **query).ok
            times.append(time.perf_counter() - began)
        print(f"{name:30}{queries:4} queries{rows:9} rows read{statistics.median(times) * 1000:7.0f} ms")

    export = shift.client("sam").get("/api/v1/audit/export/")
    lines = _watched("export", lambda: sum(chunk.count(b"\n") for chunk in export.streaming_content))
    verdict = _watched("verify", chain.verify)
    assert (verdict.fault, verdict.entries) == ("", lines - 1)


def _watched(name, work):
    process, done, began = psutil.Process(), threading.Event(), time.perf_counter()
    sizes, busy = [process.memory_info().rss], time.process_time()

    def watch():
        while not done.wait(0.2):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    result = work()
    done.set()
    spent = f"{time.perf_counter() - began:.0f} s ({time.process_time() - busy:.0f} s of processor)"
    print(f"{name}: {spent}, memory grew by {(max(sizes) - sizes[0]) / 2**20:.0f} MB")
    return result
