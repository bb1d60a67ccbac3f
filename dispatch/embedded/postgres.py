"""The embedded PostgreSQL. Callers hold the folder's control lock (see `services`) to start or stop it."""

import os
import pwd
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psycopg

from dispatch.embedded import postgres_account, processes
from dispatch.embedded.folder import DataFolder, sync_folder
from dispatch.errors import Failure

NAME = "postgres"
VERSION = "16"
SETTINGS = {
    "listen_addresses": "",
    "port": "5432",
    "unix_socket_directories": ".",  # The cluster's own folder, which nobody else can enter.
    "unix_socket_permissions": "0700",
    "fsync": "on",
    "synchronous_commit": "on",
    "full_page_writes": "on",
    "max_connections": "200",
    "log_checkpoints": "off",
    "timezone": "UTC",
    "log_timezone": "UTC",
}
START_SECONDS = 300  # Long enough to replay the write-ahead log after a crash.
START_ATTEMPTS = 20


def url(folder: DataFolder, database: str = "clearpoint") -> str:
    return f"postgres://clearpoint@/{database}?host={folder.short_path / NAME / VERSION}&port={SETTINGS['port']}"


def start(folder: DataFolder) -> None:
    """Return once it answers, whether or not it was already running."""
    deadline, attempts = time.monotonic() + START_SECONDS, 0
    while time.monotonic() < deadline:
        if not processes.is_running(folder, NAME):
            # It refuses to start until the last backend of a killed server has noticed and gone.
            if attempts == START_ATTEMPTS:
                break
            time.sleep(0.05 * attempts)
            attempts += 1
            launch(folder)
        try:
            return _create_database(folder)
        except psycopg.OperationalError:
            time.sleep(0.05)
    raise Failure(f"PostgreSQL did not start. Its reasons are in {folder.log_path(NAME)}.")


def launch(folder: DataFolder) -> None:
    """Start the server, which must not be running, without waiting for it."""
    home, programs = folder.path / NAME, postgres_account.programs()
    _check_version(home)
    home.mkdir(exist_ok=True)
    home.chmod(0o711 if postgres_account.account() else 0o700)
    _admit_only_us(home)
    if not (home / VERSION).exists():
        _create_cluster(folder, home, programs)
    postgres_account.hand_over(home / VERSION)
    # PostgreSQL would believe these if the dead server's pid has been given to another process.
    for stale in ("postmaster.pid", f".s.PGSQL.{SETTINGS['port']}.lock"):
        (home / VERSION / stale).unlink(missing_ok=True)
    with _reachable(home) as (path, descriptors), folder.open_log(NAME) as log:
        settings = SETTINGS | {"hba_file": f"{path}/pg_hba.conf", "ident_file": f"{path}/pg_ident.conf"}
        command = [str(programs / "postgres"), "-D", f"{path}/{VERSION}"]
        command += [f"--{name}={value}" for name, value in settings.items()]
        options = postgres_account.process_options()
        processes.start(folder, NAME, command, pass_fds=descriptors, stdout=log, stderr=log, **options)


def stop(folder: DataFolder) -> None:
    processes.stop(folder, [NAME], how=signal.SIGINT, patience_seconds=30)


def _check_version(home: Path) -> None:
    """An empty cluster made beside another version's would show a railroad on which nobody holds track."""
    others = [path.name for path in home.glob("[0-9]*")]
    if others and VERSION not in others:
        raise Failure(
            f"The data in {home} is PostgreSQL {others[0]}'s, and this Clearpoint has PostgreSQL {VERSION}. "
            "Back it up with the Clearpoint that wrote it, and restore that into an empty data folder."
        )


def _admit_only_us(home: Path) -> None:
    try:
        us = pwd.getpwuid(os.geteuid()).pw_name
    except KeyError:
        raise Failure(f"PostgreSQL needs a user name, and user {os.geteuid()} has none.") from None
    rules = {"pg_hba.conf": "local all clearpoint peer map=owner\n", "pg_ident.conf": f'owner "{us}" clearpoint\n'}
    for name, text in rules.items():
        (home / name).write_text(text)
        (home / name).chmod(0o644)


@contextmanager
def _reachable(home: Path) -> Iterator[tuple[str, list[int]]]:
    """A path by which PostgreSQL can reach its folder, and the descriptors that it must inherit for that.

    Under root the folder may lie below one that its account cannot enter, such as /root. An open descriptor
    lets it in without moving the data or loosening anyone's permissions.
    """
    if postgres_account.account() is None or sys.platform != "linux":
        yield str(home), []
        return
    descriptor = os.open(home, os.O_RDONLY | os.O_DIRECTORY)
    try:
        yield f"/proc/self/fd/{descriptor}", [descriptor]
    finally:
        os.close(descriptor)


def _create_cluster(folder: DataFolder, home: Path, programs: Path) -> None:
    """Build it under another name, so that an interrupted first start leaves no half of one."""
    for abandoned in home.glob("draft-*"):
        shutil.rmtree(abandoned, ignore_errors=True)
    draft = Path(tempfile.mkdtemp(prefix="draft-", dir=home))
    postgres_account.hand_over(draft)
    # Byte-order collation keeps indexes valid across system upgrades; the ctype makes lower() know all of Unicode.
    ctype = "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"
    flags = ["-U", "clearpoint", "--auth=reject", "-E", "UTF8", "--locale=C", f"--lc-ctype={ctype}", "--data-checksums"]
    with _reachable(home) as (path, descriptors), folder.open_log(NAME) as log:
        command = [str(programs / "initdb"), "-D", f"{path}/{draft.name}", "--no-instructions", *flags]
        options = postgres_account.process_options()
        if subprocess.call(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, pass_fds=descriptors, **options):
            raise Failure(f"PostgreSQL could not make its files. Its reasons are in {folder.log_path(NAME)}.")
    draft.rename(home / VERSION)
    sync_folder(home)  # Or after a power cut, the next start could discard real records as a draft.


def _create_database(folder: DataFolder) -> None:
    with psycopg.connect(url(folder, "postgres"), autocommit=True, connect_timeout=10) as connection:
        if not connection.execute("SELECT 1 FROM pg_database WHERE datname = 'clearpoint'").fetchone():
            connection.execute("CREATE DATABASE clearpoint")
