"""pg_dump and pg_restore, of a version that suits the server."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from dispatch.connections import TIMEOUTS
from dispatch.embedded import postgres, postgres_account
from dispatch.errors import Failure


def major_version(connection: psycopg.Connection[Any]) -> int:
    return connection.info.server_version // 10000


def url_of(connection: psycopg.Connection[Any], url: str) -> str:
    """For a program to reach that very server. Of several hosts, it might choose a standby or an old primary."""
    info = connection.info
    reached = {"host": info.host, "hostaddr": info.hostaddr, "port": info.port}
    options: dict[str, Any] = TIMEOUTS | {"connect_timeout": 10} | conninfo_to_dict(url) | reached
    return make_conninfo(**options)


def dump(url: str, into: IO[bytes], *, major: int, snapshot: str) -> None:
    options = ["--format=custom", f"--snapshot={snapshot}"]
    with _running(_program("pg_dump", major), url, options, stdout=subprocess.PIPE) as process:
        assert process.stdout
        shutil.copyfileobj(process.stdout, into)


def load(url: str, source: IO[bytes], *, major: int) -> None:
    """In one transaction: a failure leaves the database as it was."""
    options = ["--single-transaction", "--no-owner", "--no-privileges", "--no-tablespaces"]
    with _running(_program("pg_restore", major), url, options, stdin=subprocess.PIPE) as process:
        assert process.stdin
        with suppress(BrokenPipeError), process.stdin:  # If it has given up, its own message says why.
            shutil.copyfileobj(source, process.stdin)


def _program(name: str, major: int) -> Path:
    """pg_dump reads no server newer than itself, and a newer pg_restore sends settings that older servers refuse."""
    embedded = postgres_account.installed_programs()
    if major <= int(postgres.VERSION):
        return embedded / name
    if (shipped := embedded.parents[1] / f"pginstall{major}" / "bin" / name).exists():
        return shipped
    if found := shutil.which(name):
        return Path(found)
    raise Failure(f"The database is PostgreSQL {major}. Put that version's {name} on the PATH.")


@contextmanager
def _running(program: Path, url: str, options: list[str], **pipes: Any) -> Iterator[subprocess.Popen[bytes]]:
    address: dict[str, Any] = conninfo_to_dict(url)
    env = dict(os.environ)
    if password := address.pop("password", None):
        env["PGPASSWORD"] = password  # Any user of the machine can read a command line.
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryFile("w+", errors="replace") as complaints:
        env |= _our_libpq(Path(scratch))
        if passphrase := address.pop("sslpassword", None):  # Of a client's key. No variable carries it.
            (service := Path(scratch) / "service").write_text(f"[key]\nsslpassword={passphrase}\n")
            env |= {"PGSERVICEFILE": str(service), "PGSERVICE": "key"}
        command = [str(program), "--no-password", f"--dbname={make_conninfo(**address)}", *options]
        with subprocess.Popen(command, env=env, stderr=complaints, **pipes) as process:
            try:
                yield process
            except BaseException:
                process.kill()
                raise
        if process.returncode:
            complaints.seek(0)
            raise Failure(complaints.readline().strip() or f"{program.name} was stopped.")


def _our_libpq(scratch: Path) -> dict[str, str]:
    """Has a program connect through the libpq that this process uses. The one that comes with it has no TLS.

    A URL that works for the server then works for a backup. A newer libpq always serves an older program.
    """
    with suppress(FileNotFoundError), open("/proc/self/maps", errors="surrogateescape") as mapped:
        for library in (Path(line.rstrip("\n").split(maxsplit=5)[-1]) for line in mapped):
            if library.name.startswith(("libpq-", "libpq.")) and library.exists():
                # LD_PRELOAD cannot hold a space. The whole folder is linked, since it finds OpenSSL beside itself.
                (scratch / "lib").symlink_to(library.parent)
                return {"LD_PRELOAD": str(scratch / "lib" / library.name)}
    return {}
