"""The processes that make up a running server."""

import os
import shutil
import socket
import subprocess
import sys
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from dispatch.certificates import Certificate
from dispatch.connection_count import WORKER_THREADS
from dispatch.embedded import broker, postgres, processes
from dispatch.embedded.folder import DataFolder
from dispatch.embedded.services import Services
from dispatch.embedded.supervisor import Part

CELERY = ["celery", "--app=dispatch.celery", "--quiet"]
WORKER = [*CELERY, "worker", "--pool=threads", "--without-gossip", "--without-mingle", "--without-heartbeat"]

# Each is a Python module and its arguments.
BACKGROUND = {
    "worker": [*WORKER, "--hostname=worker@%h", "--queues=celery", f"--concurrency={WORKER_THREADS}"],
    # A worker of its own, so that a slow mail server cannot hold up the sweep of deadlines.
    "delivery": [*WORKER, "--hostname=delivery@%h", "--queues=delivery", f"--concurrency={WORKER_THREADS}"],
    # This scheduler keeps no file for kill -9 to corrupt.
    "beat": [*CELERY, "beat", "--scheduler=celery.beat:Scheduler"],
}
# What `serve --only` runs besides the web server, when each role has a machine or a container of its own.
ROLES = {"web": [], "worker": ["worker", "delivery"], "beat": ["beat"]}


def embedded(services: Services) -> list[Part]:
    parts = []
    if services.own_database:
        parts.append(Part(postgres.NAME, services.revive_database))
    if services.own_broker:
        parts.append(Part(broker.NAME, partial(broker.launch, services.folder)))
    return parts


def web(
    folder: DataFolder, listener: socket.socket, *, count: int, certificate: Certificate | None = None
) -> list[Part]:
    # Each process counts requests in files here. They outlive it, so the totals survive its restart.
    counts = folder.run / "metrics"
    shutil.rmtree(counts, ignore_errors=True)
    counts.mkdir()
    module = ["dispatch.web", str(listener.fileno())]
    if certificate:
        module += [str(certificate.chain), str(certificate.key)]
    options: dict[str, Any] = {"pass_fds": [listener.fileno()], "env": {"PROMETHEUS_MULTIPROC_DIR": str(counts)}}
    return [Part(name, partial(start_python, folder, name, module, **options)) for name in _web_names(count)]


def background(folder: DataFolder, names: Iterable[str]) -> list[Part]:
    start = partial(start_python, folder, stdout=subprocess.DEVNULL)
    return [Part(name, partial(start, name, BACKGROUND[name])) for name in names]


def _web_names(count: int) -> list[str]:
    return ["web", *(f"web-{number}" for number in range(2, count + 1))]


def start_python(folder: DataFolder, name: str, module: Sequence[str], **options: Any) -> subprocess.Popen[bytes]:
    search_path = [str(Path(__file__).resolve().parent.parent), os.environ.get("PYTHONPATH")]
    env = os.environ | {
        **options.pop("env", {}),
        "PYTHONPATH": os.pathsep.join(filter(None, search_path)),
        "MALLOC_ARENA_MAX": "2",  # Or glibc gives each thread a heap of its own, which it never hands back.
        "CELERY_SKIP_CHECKS": "1",  # Django's checks would load every view into the worker and beat.
    }
    return processes.start(folder, name, [sys.executable, "-P", "-m", *module], env=env, **options)
