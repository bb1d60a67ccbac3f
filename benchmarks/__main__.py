"""Measures Clearpoint against its targets, on servers of its own in a temporary folder. See docs/performance.md."""

import argparse
import os
import platform
import resource
import sys
import tempfile
import time
import timeit
import traceback
from collections.abc import Iterator
from pathlib import Path

import psutil

from benchmarks.bench import FULL, QUICK, Bench
from benchmarks.measures import bulk, deadlines, idle, issue, load, reads, streams
from benchmarks.report import Figure, milliseconds
from dispatch import signals

# The reads come first, while the two railways that they compare differ in nothing but their history.
MEASURES = {
    "reads": reads.measure,
    "issue": issue.measure,
    "streams": streams.measure,
    "idle": idle.measure,
    "load": load.measure,
    "deadlines": deadlines.measure,
    "bulk": bulk.measure,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("measures", nargs="*", metavar="MEASURE", help=f"any of {', '.join(MEASURES)}; default: all")
    parser.add_argument("--quick", action="store_true", help="a small railway, to try it out")
    options = parser.parse_args()
    if unknown := [name for name in options.measures if name not in MEASURES]:
        parser.error(f"there is no measure {unknown[0]}; choose from {', '.join(MEASURES)}")
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))  # The load opens over a thousand sockets.
    scale, missed = QUICK if options.quick else FULL, 0
    memory = psutil.virtual_memory().total / 2**30
    print(f"{os.cpu_count()} cores, {memory:.0f} GiB, Python {platform.python_version()}. {scale}", flush=True)
    with tempfile.TemporaryDirectory(prefix="clearpoint-bench-") as folder, Bench(scale, Path(folder)) as bench:
        for name, measure in MEASURES.items():
            if name in (options.measures or MEASURES):
                missed += _report(name, measure(bench))
    print(f"Targets missed: {missed}")
    return 1 if missed else 0


def _report(name: str, figures: Iterator[Figure]) -> int:
    """Returns how many targets were missed. A measure that fails is one, and the others still run."""
    started, missed = time.monotonic(), 0
    print(f"{name} (load average {os.getloadavg()[0]:.1f}, yardstick {_yardstick():.0f} ms)", flush=True)
    try:
        for figure in figures:
            print(figure, flush=True)
            missed += figure.missed
    except Exception:
        traceback.print_exc()
        missed += 1
    print(f"  ({time.monotonic() - started:.0f} s, with any seeding; yardstick {_yardstick():.0f} ms)", flush=True)
    return missed


def _yardstick() -> float:
    """A fixed piece of Python. On a shared host it can take twice as long while the load average shows nothing."""
    return milliseconds(timeit.repeat("sum(n * n for n in range(1_000_000))", number=1, repeat=9))


if __name__ == "__main__":
    signals.interrupt_on_stop()
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
