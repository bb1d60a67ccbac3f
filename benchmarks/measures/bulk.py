"""The commands that go through everything, each at one size and at ten times that size."""

import re
import tempfile
import time
from collections.abc import Iterator
from typing import NamedTuple

import psutil

from benchmarks import railway
from benchmarks.bench import Bench
from benchmarks.railway import Size
from benchmarks.report import Figure
from benchmarks.server import MEGABYTE, Server

LINEAR = 12  # Ten times the work, with a fifth to spare.
FLAT = 1.25


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # The most that was resident.


def measure(bench: Bench) -> Iterator[Figure]:
    yield from _territory(bench)
    with bench.serving("tenth", "large") as servers:
        yield from _compared("verify-audit", *map(_verify, servers))
        yield from _compared("Export of the journal", *map(_export_journal, servers))


def _territory(bench: Bench) -> Iterator[Figure]:
    imports, exports, large = [], [], bench.scale.large
    usual = Size(desks=max(1, large.desks // 10), foremen=large.foremen // 10)
    for size in (usual, Size(desks=usual.desks * 10, foremen=usual.foremen * 10)):
        server = bench.new_server(f"import-{size.desks}").serve()
        imports.append(_command(server, "import", railway.write_files(server.data / "in", size))[0])
        exports.append(_command(server, "export", server.data / "out")[0])
        server.stop()
    yield from _compared("Import of the territory", *imports, flat=None)
    yield from _compared("Export of the territory", *exports)


def _compared(name: str, small: Cost, large: Cost, *, flat: float | None = FLAT) -> Iterator[Figure]:
    yield Figure(f"{name}, at ten times the size", large.seconds, "s")
    yield Figure("  over its time at the usual size", large.seconds / small.seconds, "x", LINEAR)
    yield Figure("  peak memory", large.megabytes, "MB")
    yield Figure("  over its memory at the usual size", large.megabytes / small.megabytes, "x", flat)


def _verify(server: Server) -> Cost:
    length = server.journal_length()
    cost, said = _command(server, "verify-audit")
    assert (found := re.search(r"whole: (\d+)", said)) and int(found[1]) >= length, said
    return cost


def _command(server: Server, *args: object) -> tuple[Cost, str]:
    with tempfile.TemporaryFile("w+") as output:
        started, peak, process = time.monotonic(), 0, server.spawn(*args, stdout=output, stderr=output)
        watched = psutil.Process(process.pid)
        while process.poll() is None:
            peak = max(peak, watched.memory_info().rss)
            time.sleep(0.02)
        output.seek(0)
        said = output.read()
    assert process.returncode == 0, said
    return Cost(time.monotonic() - started, peak / MEGABYTE), said


def _export_journal(server: Server) -> Cost:
    web, length, started = psutil.Process(server.pid("web")), server.journal_length(), time.monotonic()
    answer, lines, peak = server.client(railway.SUPERVISOR).open("GET", "audit/export/"), 0, 0
    while chunk := answer.read(MEGABYTE):
        lines, peak = lines + chunk.count(b"\n"), max(peak, web.memory_info().rss)
    assert lines > length, "The export was cut short."
    return Cost(time.monotonic() - started, peak / MEGABYTE)
