"""The processes that make up a running server."""

import os
import socket
import subprocess
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from dispatch.embedded import broker, postgres, processes
from dispatch.embedded.folder import DataFolder
from dispatch.embedded.services import Services
from dispatch.embedded.supervisor import Part

CELERY = ["celery", "--app=dispatch.celery", "--quiet"]
WORKER = [*CELERY, "worker", "--pool=threads", "--without-gossip", "--without-mingle", "--without-heartbeat"]

# Each is a Python module and its arguments.
BACKGROUND = {
    "worker": [*WORKER, "--hostname=worker@%h", "--queues=celery", "--concurrency=4"],
    # A worker of its own, so that a slow mail server cannot hold up the sweep of deadlines.
    "delivery": [*WORKER, "--hostname=delivery@%h", "--queues=delivery", "--concurrency=4"],
    # This scheduler keeps no file for kill -9 to corrupt.
    "beat": [*CELERY, "beat", "--scheduler=celery.beat:Scheduler"],
}


def of_server(services: Services, listener: socket.socket, *, web_processes: int) -> list[Part]:
    folder, descriptor = services.folder, listener.fileno()
    parts = []
    if services.own_database:
        parts.append(Part(postgres.NAME, services.revive_database))
    if services.own_broker:
        parts.append(Part(broker.NAME, partial(broker.launch, folder)))
    for name in web_names(web_processes):
        module = ["dispatch.web", str(descriptor)]
        parts.append(Part(name, partial(start_python, folder, name, module, pass_fds=[descriptor])))
    for name, module in BACKGROUND.items():
        parts.append(Part(name, partial(start_python, folder, name, module, stdout=subprocess.DEVNULL)))
    return parts


def web_names(count: int) -> list[str]:
    return ["web", *(f"web-{number}" for number in range(2, count + 1))]


def start_python(folder: DataFolder, name: str, module: Sequence[str], **options: Any) -> subprocess.Popen[bytes]:
    search_path = [str(Path(__file__).resolve().parent.parent), os.environ.get("PYTHONPATH")]
    env = os.environ | {
        "PYTHONPATH": os.pathsep.join(filter(None, search_path)),
        "CELERY_SKIP_CHECKS": "1",  # Django's checks would load every view into the worker and beat.
    }
    return processes.start(folder, name, [sys.executable, "-P", "-m", *module], env=env, **options)
