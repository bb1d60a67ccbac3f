"""Break a Clearpoint of its own under load, and count what was lost. It exits 1 unless every count is zero."""

import argparse
import signal
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.faults import disk, report
from benchmarks.faults.drill import Drill, Stuck, staged
from benchmarks.faults.failover import Pair
from tests.postgres import Cluster

KILLS = {
    "Web process": ["web"],
    "Both workers and beat": ["worker", "delivery", "beat"],
    "Broker": ["broker"],
    "PostgreSQL": ["postgres"],
}
FILLS = {"Disk full": [], "Disk full, PostgreSQL killed": ["postgres"], "Disk full, web process killed": ["web"]}


def kills(drill: Drill, number: int) -> None:
    for name, parts in KILLS.items():
        # Killed alone, PostgreSQL leaves its backends to finish. Killed with them, it is cut off mid-commit.
        drill.kill(name, parts, children=number % 2 == 1)


def fills(ballast: disk.Ballast, drill: Drill, number: int) -> None:
    for name, parts in FILLS.items():
        drill.fill_disk(name, ballast, killed=parts)


def failovers(drill: Drill, number: int) -> None:
    drill.fail_over()


def run(
    title: str,
    folder: Path,
    one_round: Callable[[Drill, int], None],
    rounds: int,
    options: argparse.Namespace,
    pair: Pair | None = None,
) -> bool:
    with staged(folder, seed=options.seed, pair=pair) as drill:
        stuck = []
        try:
            for number in range(1, rounds + 1):
                print(f"{title}: round {number} of {rounds}", file=sys.stderr)
                one_round(drill, number)
                if drill.load.errors:
                    break
        except Stuck as error:
            stuck.append(str(error))
        finally:
            if options.keep:
                options.keep.mkdir(parents=True, exist_ok=True)
                (options.keep / f"{folder.name}.log").write_text(drill.server.log)
        result = drill.finish(stuck)
        if options.keep:
            drill.desk.page.screenshot(path=options.keep / f"{folder.name}.png")
            drill.phone.page.screenshot(path=options.keep / f"{folder.name}-phone.png")
    print(report.tables(title, result), flush=True)
    return not any(result.counts.values())


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.faults", description=__doc__)
    parser.add_argument("--rounds", type=int, default=25, help="times to kill each part (default: %(default)s)")
    parser.add_argument("--disk-rounds", type=int, default=2, help="rounds on a full disk (default: %(default)s)")
    parser.add_argument("--failovers", type=int, default=6, help="times to kill the primary (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=1, help="for the clients' choices (default: %(default)s)")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="save the server's log and pictures of the screens")
    options = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that it cleans up, as after Ctrl-C.
    passed = True
    with tempfile.TemporaryDirectory(prefix="clearpoint-drill-") as name:
        folder = Path(name).resolve()
        if options.rounds > 0:
            (folder / "kills").mkdir()
            passed &= run("kill -9", folder / "kills", kills, options.rounds, options)
        if options.failovers > 0:
            (folder / "failover").mkdir()
            with Cluster() as cluster:
                passed &= run("Failover", folder / "failover", failovers, options.failovers, options, Pair(cluster))
        if options.disk_rounds > 0:
            # A server of its own, because fsync does nothing on a tmpfs.
            try:
                with disk.small(folder / "disk") as small:
                    passed &= run(
                        "A full disk", small, partial(fills, disk.Ballast(small)), options.disk_rounds, options
                    )
            except disk.NotStaged as reason:
                print(f"\n## A full disk\n\nNot staged: {reason}")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
