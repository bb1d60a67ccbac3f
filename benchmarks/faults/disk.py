"""A small file system of the drill's own, to fill. The machine's disk is never filled."""

import errno
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

MEGABYTES = 200


class NotStaged(Exception):
    pass


@contextmanager
def small(folder: Path) -> Iterator[Path]:
    folder.mkdir()
    command = ["mount", "-t", "tmpfs", "-o", f"size={MEGABYTES}m,mode=0700", "clearpoint-drill", str(folder)]
    mount = subprocess.run(command, capture_output=True, text=True)
    if mount.returncode:
        raise NotStaged(" ".join(mount.stderr.split()))
    try:
        yield folder
    finally:
        subprocess.run(["umount", "--lazy", str(folder)], check=True)


class Ballast:
    def __init__(self, disk: Path) -> None:
        if not disk.is_mount() or shutil.disk_usage(disk).total > MEGABYTES * 2**20:
            raise NotStaged(f"{disk} is not a small file system of its own.")
        self._path = disk / "ballast"

    def fill(self) -> None:
        with self._path.open("ab", buffering=0) as file:
            try:
                for _ in range(MEGABYTES + 1):
                    file.write(bytes(2**20))
            except OSError as error:
                if error.errno != errno.ENOSPC:
                    raise

    def remove(self) -> None:
        self._path.unlink()
