"""PostgreSQL servers on loopback ports, as a railroad would run them: one alone, or a primary and its standby."""

import secrets
import shutil
import signal
import subprocess
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import psycopg

from dispatch.embedded import postgres_account
from tests.stack import free_port, wait_until


class Postgres:
    def __init__(self, folder, password):
        self.folder, self.password, self.port, self.process = folder, password, free_port(), None

    @property
    def address(self):
        return f"127.0.0.1:{self.port}"

    @property
    def url(self):
        return self.url_through(self.address)

    def url_through(self, *addresses):
        return f"postgres://clearpoint:{self.password}@{','.join(addresses)}/postgres"

    def create(self, *, durable=False):
        secret = self.folder.with_suffix(".password")
        secret.write_text(self.password)
        flags = ["-E", "UTF8", "--locale=C", "--lc-ctype=C.UTF-8", "--auth=scram-sha-256", f"--pwfile={secret}"]
        self._run("initdb", "-D", self.folder, "-U", "clearpoint", "--no-sync", *flags)
        with (self.folder / "postgresql.conf").open("a") as file:
            file.write(f"fsync = {'on' if durable else 'off'}\n")
        return self.start()

    def follow(self, primary):
        """Become its synchronous standby, from a new copy."""
        self.kill()
        shutil.rmtree(self.folder, ignore_errors=True)
        flags = ["--write-recovery-conf", "--checkpoint=fast", "--no-sync"]
        self._run("pg_basebackup", "-d", primary.url, "-D", self.folder, *flags)
        self.start()
        primary.sql("ALTER SYSTEM SET synchronous_standby_names = '*'")
        primary.sql("SELECT pg_reload_conf()")
        wait_until(lambda: primary.sql("SELECT 1 FROM pg_stat_replication WHERE sync_state = 'sync'"), "it is in step")
        return self

    def promote(self):
        assert self.sql("SELECT pg_promote()") == [(True,)]

    def start(self, *settings):
        for stale in self.folder.glob("postmaster.pid"):
            stale.unlink()
        command = [postgres_account.programs() / "postgres", "-D", self.folder, "-h", "127.0.0.1", "-k", ""]
        command += ["-p", str(self.port), *(f"--{each}" for each in settings)]
        with self.folder.with_suffix(".log").open("a") as log:
            self.process = subprocess.Popen(command, stderr=log, **postgres_account.process_options())
        wait_until(lambda: self.process.poll() is not None or self._answers(), "PostgreSQL answers")
        assert self.process.poll() is None, self.folder.with_suffix(".log").read_text()
        return self

    def kill(self):
        """kill -9, with every backend, as when its machine is lost."""
        if self.process and self.process.poll() is None:
            parent = psutil.Process(self.process.pid)
            parent.suspend()  # So that it starts no more.
            family = [*parent.children(recursive=True), parent]
            for each in family:
                with suppress(psutil.NoSuchProcess):
                    each.kill()
            self.process.wait()

    def stop(self):
        if self.process and self.process.poll() is None:
            self.process.send_signal(signal.SIGQUIT)
            self.process.wait()

    def sql(self, statement):
        with psycopg.connect(self.url, autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def _answers(self):
        with suppress(psycopg.OperationalError):
            return self.sql("SELECT 1")

    def _run(self, program, *args):
        command = [postgres_account.programs() / program, *args]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, **postgres_account.process_options())


class Cluster(ExitStack):
    """Servers that share a password. They are stopped and removed when the block ends."""

    def __init__(self):
        super().__init__()
        # pytest's own folders are closed to PostgreSQL's account.
        self._home, self._password = Path(tempfile.mkdtemp(prefix="clearpoint-cluster-")), secrets.token_hex(16)
        self.callback(shutil.rmtree, self._home)
        postgres_account.hand_over(self._home)

    def server(self, name):
        server = Postgres(self._home / name, self._password)
        self.callback(server.stop)
        return server
