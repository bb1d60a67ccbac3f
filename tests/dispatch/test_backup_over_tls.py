"""A PostgreSQL that takes only TLS, and a client's certificate too. The embedded one has no TLS, so it is Debian's."""

import shutil
import signal
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import psycopg
import pytest

from dispatch.embedded import postgres_account
from tests.dispatch.calls import refusal
from tests.stack import Stack, free_port, wait_until

PROGRAMS = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=Path("/nonexistent/initdb")).parent
pytestmark = pytest.mark.skipif(not PROGRAMS.exists(), reason="It needs Debian's postgresql package.")


def certify(folder, name, *options):
    """Each certificate is its own authority."""
    command = ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-days", "2"]
    command += ["-keyout", folder / f"{name}.key", "-out", folder / f"{name}.crt", "-subj", f"/CN={name}", *options]
    subprocess.run(command, check=True, capture_output=True)


@pytest.fixture
def url(tmp_path):
    with ExitStack() as undo:
        home, port = Path(tempfile.mkdtemp()), free_port()  # pytest's own folders are closed to PostgreSQL's account.
        undo.callback(shutil.rmtree, home)
        certify(home, "localhost", "-nodes")
        certify(tmp_path, "desk", "-passout", "pass:hunter2")
        shutil.copy(tmp_path / "desk.crt", home)
        (home / "hba").write_text("hostssl all all 127.0.0.1/32 cert\n")
        postgres_account.hand_over(home)
        options = postgres_account.process_options() | {"stdout": subprocess.DEVNULL}
        subprocess.run([PROGRAMS / "initdb", home / "data", "-N", "-U", "desk", "-E", "UTF8"], check=True, **options)
        files = {"hba": "hba", "ssl_cert": "localhost.crt", "ssl_key": "localhost.key", "ssl_ca": "desk.crt"}
        command = [PROGRAMS / "postgres", "-D", home / "data", "-k", "", "-h", "127.0.0.1", "-p", str(port), "-l", "-F"]
        command += [f"--{name}_file={home / file}" for name, file in files.items()]
        undo.callback(undo.enter_context(subprocess.Popen(command, **options)).send_signal, signal.SIGQUIT)
        ready = [PROGRAMS / "pg_isready", "-q", "-h", "127.0.0.1", "-p", str(port)]
        wait_until(lambda: subprocess.run(ready).returncode == 0, "PostgreSQL answers")
        client = f"sslcert={tmp_path}/desk.crt&sslkey={tmp_path}/desk.key&sslpassword=hunter2"
        yield (
            lambda name, host="localhost": (
                f"postgres://desk@{host}:{port}/{name}?sslmode=verify-full&sslrootcert={home}/localhost.crt&{client}"
            )
        )


def test_an_encrypted_backup_is_taken_and_restored_with_the_server_verified(url, tmp_path):
    with psycopg.connect(url("postgres"), autocommit=True) as server:
        server.execute("CREATE DATABASE restored")
    file, key, shared = tmp_path / "copy", tmp_path / "key", {"CLEARPOINT_SECRET_KEY": "k" * 50}
    with Stack(tmp_path / "old", env=shared | {"DATABASE_URL": url("postgres")}) as old:
        old.run("manage", "migrate")
        old.env.update([old.run("backup-key", key).stdout.splitlines()[-1].split("=")])
        assert "It is encrypted." in old.run("backup", file).stdout
        assert old.sql("SELECT file, size FROM administration_backup") == [(str(file), file.stat().st_size)]
        migrations = old.sql("SELECT * FROM django_migrations ORDER BY id")
        old.env["DATABASE_URL"] = url("postgres", "127.0.0.1")
        assert "does not match host name" in refusal(old, "backup", file)
    with Stack(tmp_path / "new", env=shared | {"DATABASE_URL": url("restored")}) as new:
        assert "Restored the records" in new.run("restore", file, "--key", key).stdout
        assert new.sql("SELECT * FROM django_migrations ORDER BY id") == migrations
