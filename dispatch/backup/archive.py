"""The backup file: a zip of a manifest, the secret key and PostgreSQL's dump, readable with ordinary tools.

Its zip comment, which is the file's last 64 bytes, is the SHA-256 of all that comes before.
The whole may then be encrypted.
"""

import hashlib
import json
import os
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO, Any

from dispatch.backup import encryption
from dispatch.embedded.folder import sync_folder
from dispatch.errors import Failure

FORMAT = 1
MANIFEST, KEY, DUMP = "clearpoint-backup.json", "secret-key", "database.dump"
DRAFTS = ".clearpoint-*.partial"
_CHECKSUM_BYTES = 64
_FIRST_NAME_AT = 30  # Where a zip has the name of its first member.


@dataclass(frozen=True)
class Manifest:
    taken_at: str
    use: str  # "demo", "training", or empty for a real railroad.
    postgres: int
    migrations: list[str]


@dataclass(frozen=True)
class Backup:
    manifest: Manifest
    secret_key: str
    dump: IO[bytes]


def check_target(path: Path) -> None:
    if not path.parent.is_dir():
        raise Failure(f"There is no folder {path.parent} to put the backup in.")
    if path.exists() and not path.is_file():
        raise Failure(f"{path} is not a file. Give the name of the file to write.")
    if path.exists() and path.stat().st_size:
        with path.open("rb") as file:
            if not (_starts_as_a_backup(file) or (encryption.public_keys() and encryption.is_encrypted(file))):
                raise Failure(f"{path} exists and is not a Clearpoint backup, so it is not replaced.")


def write(
    path: Path, manifest: Manifest, secret_key: str, dump_to: Callable[[IO[bytes]], None], *, keys: Sequence[Any] = ()
) -> None:
    """The file appears whole or not at all, so a failed backup leaves the last good one in place.

    With public `keys` it is encrypted, and nothing unencrypted touches its folder.
    """
    prefix, suffix = DRAFTS.split("*")
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=prefix, suffix=suffix)  # Mode 0600.
    try:
        with open(descriptor, "w+b") as file:
            if keys:
                with tempfile.TemporaryFile() as plain:
                    _pack(plain, manifest, secret_key, dump_to)
                    encryption.encrypt(plain, file, keys)
            else:
                _pack(file, manifest, secret_key, dump_to)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
        sync_folder(path.parent)
    finally:
        Path(draft).unlink(missing_ok=True)


def _pack(file: IO[bytes], manifest: Manifest, secret_key: str, dump_to: Callable[[IO[bytes]], None]) -> None:
    with zipfile.ZipFile(file, "w") as members:
        members.comment = bytes(_CHECKSUM_BYTES)
        members.writestr(MANIFEST, json.dumps({"format": FORMAT} | asdict(manifest), indent=2))
        members.writestr(KEY, secret_key)
        with members.open(DUMP, "w", force_zip64=True) as dump:
            dump_to(dump)
    file.write(_checksum(file))


@contextmanager
def read(path: Path, *, key_file: Path | None = None) -> Iterator[Backup]:
    """Every byte is checked before any is handed on."""
    if not path.is_file():
        raise Failure(f"There is no file {path}.")
    with ExitStack() as files:
        file: IO[bytes] = files.enter_context(path.open("rb"))
        if encryption.is_encrypted(file):
            file = files.enter_context(tempfile.TemporaryFile())
            encryption.decrypt(path, file, key_file)
        if not _starts_as_a_backup(file):
            raise Failure(f"{path} is not a Clearpoint backup.")
        if _checksum(file) != file.read():
            raise Failure(f"{path} is damaged or cut short: it does not match its checksum. Nothing was restored.")
        with zipfile.ZipFile(file) as members:
            stated = json.loads(members.read(MANIFEST))
            if stated.pop("format") != FORMAT:
                raise Failure(f"{path} was written by a newer Clearpoint. Upgrade, then restore it.")
            with members.open(DUMP) as dump:
                yield Backup(Manifest(**stated), members.read(KEY).decode(), dump)


def _starts_as_a_backup(file: IO[bytes]) -> bool:
    file.seek(_FIRST_NAME_AT)
    return file.read(len(MANIFEST)) == MANIFEST.encode()


def _checksum(file: IO[bytes]) -> bytes:
    """Of all but the end of the file, at which the file is left."""
    left, digest = file.seek(0, os.SEEK_END) - _CHECKSUM_BYTES, hashlib.sha256()
    file.seek(0)
    while left > 0 and (chunk := file.read(min(left, 1 << 20))):
        digest.update(chunk)
        left -= len(chunk)
    return digest.hexdigest().encode()
