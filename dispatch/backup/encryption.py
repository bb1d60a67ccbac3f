"""Backups in the age format. The server has public keys only, so whoever takes it cannot read its old backups."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO, Any

import pyrage
from pyrage import x25519

from dispatch.errors import Failure

VARIABLE = "CLEARPOINT_BACKUP_KEYS"
_START = b"age-encryption.org/"
_MOST_KEY_BYTES = 65_536


def public_keys() -> list[Any]:
    """Those that backups are to be encrypted to, which may be none."""
    try:
        return [x25519.Recipient.from_str(each) for each in os.environ.get(VARIABLE, "").replace(",", " ").split()]
    except pyrage.RecipientError:
        raise Failure(f"{VARIABLE} must be public keys that start with age1, as `backup-key` prints.") from None


def make_key(file: Path) -> None:
    """`clearpoint backup-key`."""
    identity = x25519.Identity.generate()
    try:
        descriptor = os.open(file, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    except FileExistsError:
        raise Failure(f"{file} exists. A key is never replaced, since backups may need it.") from None
    with open(descriptor, "w") as written:
        written.write(f"# public key: {identity.to_public()}\n{identity}\n")
        written.flush()
        os.fsync(descriptor)
    print(f"Keep {file} off the server, in two places. No backup made with this setting opens without it:")
    print(f"{VARIABLE}={identity.to_public()}")


def is_encrypted(file: IO[bytes]) -> bool:
    file.seek(0)
    return file.read(len(_START)) == _START


def encrypt(plain: IO[bytes], into: IO[bytes], keys: Sequence[Any]) -> None:
    _through(pyrage.encrypt_io, plain, into, keys)


def decrypt(path: Path, into: IO[bytes], key_file: Path | None) -> None:
    if key_file is None:
        raise Failure(f"{path} is encrypted. Name its private key with --key FILE.")
    identities = _private_keys(key_file)
    with path.open("rb") as sealed:
        try:
            _through(pyrage.decrypt_io, sealed, into, identities)
        except (pyrage.DecryptError, OSError) as error:
            if getattr(error, "errno", None):
                raise  # The disk's fault, not the file's.
            if "No matching keys" in str(error):
                raise Failure(f"{key_file} is not a key that {path} was encrypted to.") from None
            raise Failure(f"{path} is damaged or cut short: it does not decrypt. Nothing was restored.") from None


def _private_keys(file: Path) -> list[Any]:
    with file.open(errors="replace") as opened:
        lines = [line.strip() for line in opened.read(_MOST_KEY_BYTES).splitlines()]
    try:
        found = [x25519.Identity.from_str(line) for line in lines if line.startswith("AGE-SECRET-KEY-")]
    except pyrage.IdentityError:
        found = []
    if not found:
        raise Failure(f"{file} holds no private key. It should have a line that starts with AGE-SECRET-KEY-.")
    return found


def _through(cipher: Callable[..., None], source: IO[bytes], into: IO[bytes], keys: Sequence[Any]) -> None:
    source.seek(0)
    writer = _Writer(into)
    try:
        cipher(source, writer, list(keys))
    finally:
        if writer.error:
            raise writer.error


class _Writer:
    """pyrage drops an error in its last write, which would pass a file that a full disk cut short."""

    def __init__(self, file: IO[bytes]) -> None:
        self.file = file
        self.error: OSError | None = None

    def write(self, data: bytes) -> int:
        try:
            return self.file.write(data)
        except OSError as error:
            self.error = error
            raise

    def flush(self) -> None:
        """Whoever owns the file flushes it."""
