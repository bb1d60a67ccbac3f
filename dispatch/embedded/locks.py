"""File locks. The kernel drops them when their holder dies, so kill -9 leaves none stale."""

import fcntl
import struct
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

# The C `struct flock`, whose fields each system orders in its own way.
if sys.platform == "darwin":
    LAYOUT, FIELDS = "qqihh", ("start", "length", "pid", "type", "whence")
else:
    LAYOUT, FIELDS = "hhqqi4x", ("type", "whence", "start", "length", "pid")


@contextmanager
def exclusive(path: Path) -> Iterator[None]:
    with path.open("ab") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield


def try_exclusive(file: IO[bytes]) -> bool:
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def holder(path: Path) -> int | None:
    """The process that has a `lockf` lock on this file. It is 0 or less for one in another container."""
    question = struct.pack(LAYOUT, *(fcntl.F_WRLCK if field == "type" else 0 for field in FIELDS))
    try:
        with path.open("rb") as file:
            answer = dict(zip(FIELDS, struct.unpack(LAYOUT, fcntl.fcntl(file, fcntl.F_GETLK, question)), strict=True))
    except FileNotFoundError:
        return None
    return None if answer["type"] == fcntl.F_UNLCK else answer["pid"]
