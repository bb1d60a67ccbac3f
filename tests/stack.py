"""A real Clearpoint, driven through its command, on a data folder and a loopback port of its own.

with Stack(tmp_path / "data") as stack:
    stack.start("--demo")
    token = stack.run("token", "--demo", "someone").stdout.strip()
    stack.kill("worker")
"""

import http.client
import os
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import django.db
import psutil
import psycopg
from django.conf import settings

from dispatch.embedded import broker, postgres, processes
from dispatch.embedded.folder import DataFolder, Use

ROOT = Path(__file__).resolve().parent.parent
PARTS = ["beat", "broker", "delivery", "postgres", "web", "worker"]
# The last would make each of the many processes started compile the project again.
NOT_INHERITED = ("CLEARPOINT_", "DATABASE_URL", "DJANGO_", "REDIS_URL", "PYTHONDONTWRITEBYTECODE")
PATIENCE_SECONDS = 120  # Only ends a test that would otherwise hang.


def wait_until(condition, what):
    """Poll until `condition()` is true, and return its value."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting until {what}."
        time.sleep(0.05)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Stack:
    def __init__(self, data, *, env=None, command=(ROOT / "run",), **popen):
        """`env` adds variables, such as DATABASE_URL. `popen` goes to every process started, such as `cwd`."""
        self.data = Path(data).resolve()
        self.folder = DataFolder(self.data)
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.env = {name: value for name, value in os.environ.items() if not name.startswith(NOT_INHERITED)}
        self.env |= {"CLEARPOINT_DATA": str(self.data), "CLEARPOINT_LOW_DISK_MB": "1"} | (env or {})
        self.process = None  # The supervisor.
        self._command, self._popen, self._spawned = list(command), popen, []
        self._log = tempfile.NamedTemporaryFile("a")  # noqa: SIM115

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    @property
    def log(self):
        """All that the server has printed."""
        return Path(self._log.name).read_text()

    @property
    def database_url(self):
        return self.env.get("DATABASE_URL") or postgres.url(self.folder)

    @property
    def broker_url(self):
        return self.env.get("REDIS_URL") or broker.url(self.folder)

    def start(self, *args):
        """Run `serve ARGS` and wait until it says that it is ready."""
        self.folder = DataFolder(self.data / Use.among(list(args)))
        before = len(self.log)
        self.process = self.spawn("serve", "--port", self.port, *args, stdout=self._log, stderr=self._log)
        wait_until(lambda: "is ready" in self.log[before:] or self.process.poll() is not None, "the server is ready")
        assert self.process.poll() is None, f"The server did not start:\n{self.log[before:]}"
        return self

    def stop(self, how=signal.SIGTERM):
        """Signal the supervisor alone, and return its exit status."""
        self.process.send_signal(how)
        return self.process.wait(PATIENCE_SECONDS)

    def close(self):
        for process in self._spawned:
            with process:
                process.terminate()
                with suppress(subprocess.TimeoutExpired):
                    process.wait(PATIENCE_SECONDS)
                process.kill()
        for folder in (DataFolder(self.data / use) for use in Use):
            processes.stop(folder, processes.running(folder), how=signal.SIGQUIT)
            folder.unlink()
        self._log.close()

    def spawn(self, *args, **options):
        """Start a command without waiting for it."""
        options = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE) | self._popen | options
        self._spawned.append(subprocess.Popen([*self._command, *map(str, args)], env=self.env, text=True, **options))
        return self._spawned[-1]

    def run(self, *args, stdin="", check=True):
        process = self.spawn(*args)
        stdout, stderr = process.communicate(stdin, PATIENCE_SECONDS)
        assert not (check and process.returncode), f"{args} failed:\n{stderr}"
        return subprocess.CompletedProcess(args, process.returncode, stdout, stderr)

    def get(self, path):
        """The status and text of a page."""
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_SECONDS)) as connection:
            connection.request("GET", path)
            response = connection.getresponse()
            return response.status, response.read().decode()

    def wait_until_healthy(self):
        def healthy():
            with suppress(OSError):
                return self.get("/healthz")[0] == 200

        wait_until(healthy, "/healthz answers 200")

    def sql(self, statement, parameters=None):
        with psycopg.connect(self.database_url, autocommit=True) as connection:
            cursor = connection.execute(statement, parameters)
            return cursor.fetchall() if cursor.description else None

    def pid(self, part):
        """The process of one of PARTS, or None while it is down."""
        return processes.pid(self.folder, part)

    def running(self):
        return processes.running(self.folder)

    def family(self):
        """Every part's process and its descendants, for asking later which are alive."""
        parts = [psutil.Process(self.pid(part)) for part in self.running()]
        return parts + [child for part in parts for child in part.children(recursive=True)]

    def kill(self, part):
        """kill -9 a part, wait until it is gone, and return the pid that it had."""
        pid = wait_until(lambda: self.pid(part), f"{part} runs")
        os.kill(pid, signal.SIGKILL)
        wait_until(lambda: self.pid(part) != pid, f"{part} is gone")
        return pid

    @contextmanager
    def paused(self, part):
        """Freeze a part and its children. Unlike a dead one, it is not started again."""
        parent = psutil.Process(wait_until(lambda: self.pid(part), f"{part} runs"))
        family = [parent, *parent.children(recursive=True)]
        for process in family:
            process.suspend()
        try:
            yield
        finally:
            for process in family:
                process.resume()


def on_test_database(data):
    """A stack on pytest's own database, so that a transactional test and the server see each other's writes."""
    database = urlsplit(os.environ["DATABASE_URL"])
    url = f"{database.scheme}://{database.netloc}/{django.db.connection.settings_dict['NAME']}?{database.query}"
    return Stack(data, env={"DATABASE_URL": url, "CLEARPOINT_SECRET_KEY": settings.SECRET_KEY})
