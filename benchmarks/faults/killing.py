"""kill -9, for one process at a time, and only for those of the drill's own server."""

from contextlib import suppress
from pathlib import Path

import psutil


class NotOurs(Exception):
    pass


def ours(pid: int | None, *, supervisor: int, data: Path) -> psutil.Process:
    """It must descend from the supervisor that the drill started, and work in the drill's data folder."""
    if pid is None or pid <= 1:
        raise NotOurs(f"{pid} is not the id of one process of ours.")
    process = psutil.Process(pid)
    if supervisor not in [parent.pid for parent in process.parents()] or not Path(process.cwd()).is_relative_to(data):
        raise NotOurs(f"Process {pid} does not belong to the server in {data}.")
    return process


def with_children(process: psutil.Process, *, supervisor: int, data: Path) -> list[psutil.Process]:
    family = [process]
    for child in process.children():
        with suppress(psutil.NoSuchProcess):
            family.append(ours(child.pid, supervisor=supervisor, data=data))
    return family


def kill(processes: list[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()  # psutil first checks that the id has not passed to another process.
