"""Named processes that any Clearpoint command can find and stop, whoever started them.

Each holds a lock on `run/NAME.part` for life, and the kernel says who holds it. Unlike a pid file, that
can never name a stranger who was given a dead process's number.
"""

import fcntl
import os
import signal
import subprocess
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from dispatch.embedded import locks
from dispatch.embedded.folder import DataFolder

_children: list[subprocess.Popen[bytes]] = []


def start(
    folder: DataFolder, name: str, command: Sequence[str], *, pass_fds: Sequence[int] = (), **options: Any
) -> subprocess.Popen[bytes]:
    options.setdefault("cwd", folder.run)
    with (folder.run / f"{name}.part").open("ab") as file:
        child = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            pass_fds=[file.fileno(), *pass_fds],
            # Taken between fork and exec, so the process never runs without being findable.
            preexec_fn=lambda: fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB),
            # Ctrl-C reaches only us, and we stop the parts in order.
            start_new_session=True,
            **options,
        )
    _children.append(child)
    return child


def pid(folder: DataFolder, name: str) -> int | None:
    _children[:] = [child for child in _children if child.poll() is None]  # Leaves no zombies.
    return locks.holder(folder.run / f"{name}.part")


def is_running(folder: DataFolder, name: str) -> bool:
    return pid(folder, name) is not None


def running(folder: DataFolder) -> list[str]:
    return sorted(file.stem for file in folder.run.glob("*.part") if is_running(folder, file.stem))


def stop(folder: DataFolder, names: Iterable[str], *, how: int = signal.SIGTERM, patience_seconds: float = 10) -> None:
    """Ask them all to stop, and kill those that outlast our patience."""
    left = list(names)
    for number in (how, signal.SIGKILL):
        for name in left:
            if (found := pid(folder, name) or 0) > 0:
                with suppress(ProcessLookupError):
                    os.kill(found, number)
        deadline = time.monotonic() + patience_seconds
        while (left := [name for name in left if is_running(folder, name)]) and time.monotonic() < deadline:
            time.sleep(0.02)
