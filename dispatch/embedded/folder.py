"""Where one installation keeps its state."""

import hashlib
import os
import re
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import IO, Self

import platformdirs

from dispatch.errors import Failure

# A socket's whole path must fit in about 100 bytes, and it goes into URLs unquoted.
FIT_FOR_SOCKETS = re.compile(r"[\w./-]{1,70}", re.ASCII)
LOG_LIMIT_BYTES = 10_000_000


class Use(StrEnum):
    """What the data is for. Each but the first has a flag, and a folder inside the first's, of this name."""

    OPERATING = ""
    DEMO = "demo"
    TRAINING = "training"

    @classmethod
    def among(cls, args: list[str]) -> "Use":
        given = [use for use in cls if use and f"--{use}" in args]
        if len(given) > 1:
            raise Failure("Give --demo or --training, not both.")
        return given[0] if given else cls.OPERATING

    @property
    def flags(self) -> list[str]:
        return [f"--{self}"] if self else []


@dataclass(frozen=True)
class DataFolder:
    path: Path
    use: Use = Use.OPERATING

    @classmethod
    def chosen(cls, use: Use) -> Self:
        path = Path(os.environ.get("CLEARPOINT_DATA") or platformdirs.user_data_path("clearpoint"))
        return cls((path.expanduser() / use).resolve(), use)

    @property
    def run(self) -> Path:
        """Locks and the broker's socket. Nothing in it needs to outlive the processes."""
        return self.path / "run"

    @property
    def key_file(self) -> Path:
        return self.path / "secret-key"

    @property
    def short_path(self) -> Path:
        """The folder by a name that sockets can be reached through: its own if that will do, or else a link's."""
        if FIT_FOR_SOCKETS.fullmatch(str(self.path)):
            return self.path
        return Path(f"/tmp/clearpoint-{os.geteuid()}-{hashlib.sha256(bytes(self.path)).hexdigest()[:16]}")

    def create(self) -> None:
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            self.run.mkdir(mode=0o700, exist_ok=True)
        except FileExistsError as error:
            raise Failure(f"Cannot keep data in {self.path}: {error.filename} is not a folder.") from None
        except OSError as error:
            raise Failure(f"Cannot keep data in {self.path}: {error.strerror}.") from None
        if self.run.stat().st_uid != os.geteuid():
            raise Failure(f"The data in {self.path} belongs to another user. Run Clearpoint as that user.")

    def link(self) -> None:
        link = self.short_path
        if link != self.path:
            with suppress(FileExistsError):
                link.symlink_to(self.path)
            if link.lstat().st_uid != os.geteuid() or link.resolve() != self.path:
                raise Failure(f"{link} is in the way. Remove it, or choose a shorter CLEARPOINT_DATA.")

    def unlink(self) -> None:
        if self.short_path != self.path and self.short_path.is_symlink():
            self.short_path.unlink()

    def secret_key(self) -> str:
        if not self.key_file.exists():
            self._write_key(secrets.token_urlsafe(50))
        if key := self.key_file.read_text().strip():
            return key
        raise Failure(f"{self.key_file} is empty. Restore it, or delete it to sign everyone out and make a new key.")

    @contextmanager
    def keeping_key(self, key: str) -> Iterator[None]:
        """Store the key of the data that this block brings in. It goes first, so the data is never without it."""
        had_one = self.key_file.exists()
        self._write_key(key)
        try:
            yield
        except BaseException:
            if not had_one:
                self.key_file.unlink()
            raise

    def _write_key(self, key: str) -> None:
        with tempfile.NamedTemporaryFile("w", dir=self.run) as draft:
            draft.write(key)
            draft.flush()
            os.fsync(draft.fileno())
            # A link appears whole and never replaces: of two first starts, both end up with the winner's key.
            with suppress(FileExistsError):
                os.link(draft.name, self.key_file)

    def log_path(self, name: str) -> Path:
        return self.path / "logs" / f"{name}.log"

    def open_log(self, name: str) -> IO[bytes]:
        path = self.log_path(name)
        path.parent.mkdir(mode=0o700, exist_ok=True)
        if path.exists() and path.stat().st_size > LOG_LIMIT_BYTES:
            path.replace(path.with_suffix(".old"))
        return path.open("ab")


def sync_folder(path: Path) -> None:
    """Without this, a power cut could undo a rename in that folder."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
