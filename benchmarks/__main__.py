"""Measures Clearpoint against its targets, on servers of its own in a temporary folder. See docs/performance.md."""

import argparse
import os
import platform
import sys
import tempfile
import time
from pathlib import Path

import psutil

from benchmarks.bench import FULL, QUICK, Bench
from benchmarks.measures import bulk, deadlines, idle, issue, load, reads, streams
from dispatch import signals

# Those that write much come last, so that they do not change the railway under the others.
MEASURES = {
    "idle": idle.measure,
    "reads": reads.measure,
    "issue": issue.measure,
    "bulk": bulk.measure,
    "streams": streams.measure,
    "load": load.measure,
    "deadlines": deadlines.measure,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("measures", nargs="*", metavar="MEASURE", help=f"any of {', '.join(MEASURES)}; default: all")
    parser.add_argument("--quick", action="store_true", help="a small railway, to try it out")
    options = parser.parse_args()
    if unknown := [name for name in options.measures if name not in MEASURES]:
        parser.error(f"there is no measure {unknown[0]}; choose from {', '.join(MEASURES)}")
    scale, missed = QUICK if options.quick else FULL, 0
    memory = psutil.virtual_memory().total / 2**30
    print(f"{os.cpu_count()} cores, {memory:.0f} GiB, Python {platform.python_version()}. {scale}", flush=True)
    with tempfile.TemporaryDirectory(prefix="clearpoint-bench-") as folder, Bench(scale, Path(folder)) as bench:
        for name, measure in MEASURES.items():
            if name in (options.measures or MEASURES):
                started = time.monotonic()
                print(f"{name} (load average {os.getloadavg()[0]:.1f})", flush=True)
                for figure in measure(bench):
                    print(figure, flush=True)
                    missed += figure.missed
                print(f"  ({time.monotonic() - started:.0f} s, with its seeding)", flush=True)
    print(f"Targets missed: {missed}")
    return 1 if missed else 0


if __name__ == "__main__":
    signals.interrupt_on_stop()
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
