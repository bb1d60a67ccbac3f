"""The real embedded stack, fsync on, with a seeded railway in a folder that the caller owns.

with Server(folder) as server:
    server.seed(Size(desks=2)).serve()
    server.client(railway.dispatcher(0)).post("authorities/", railway.warrant("foreman0", 0, 160, 165))
"""

import json
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Self

import psutil

from benchmarks.client import Client
from benchmarks.railway import Size
from tests.stack import ROOT, Stack

PYTHON = (sys.executable, "-P", "-m")
MEGABYTE = 1_000_000


class Server(Stack):
    """`Stack` starts, stops and kills its parts. With `floor`, it also answers `POST floor/`."""

    def __init__(self, data: Path, *, floor: bool = False) -> None:
        command = (*PYTHON, "benchmarks.floor" if floor else "dispatch")
        super().__init__(data, env={"PYTHONPATH": str(ROOT)}, command=command)
        self.size = Size()
        self.tokens: dict[str, str] = {}  # By username. A foreman's is that of a device.

    def __enter__(self) -> Self:
        return self

    def seed(self, size: Size) -> Self:
        """Every desk is taken by its own dispatcher."""
        command = [*PYTHON, "benchmarks.seeding", json.dumps(asdict(size))]
        self._spawned.append(seeding := subprocess.Popen(command, env=self.env, stdout=subprocess.PIPE))
        tokens, _ = seeding.communicate()
        assert seeding.returncode == 0, "The railway was not seeded."
        self.size, self.tokens = size, json.loads(tokens)
        return self

    def serve(self, *, web_processes: int = 1) -> Self:
        return self.start("--workers", web_processes)

    def client(self, username: str) -> Client:
        return Client(self.port, self.tokens[username])

    def journal_length(self) -> int:
        return self.sql("SELECT sequence FROM audit_head")[0][0]

    def megabytes(self) -> dict[str, float]:
        """The proportional set size of each part, with its children."""
        assert self.process
        found = {"supervisor": _pss(psutil.Process(self.process.pid))}
        for name in self.running():
            part = psutil.Process(self.pid(name))
            found[name] = sum(map(_pss, [part, *part.children(recursive=True)]))
        return found


def _pss(process: psutil.Process) -> float:
    try:
        return process.memory_full_info().pss / MEGABYTE
    except psutil.NoSuchProcess:
        return 0
