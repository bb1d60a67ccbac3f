"""Runs the commands of docker-compose.yml without Docker: each service is a process on loopback."""

import re
import secrets
import shutil
import signal
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import yaml

from dispatch.embedded import postgres_account
from tests.stack import ROOT, Stack, free_port, wait_until

FILE = ROOT / "docker-compose.yml"
HTTPS_FILE = ROOT / "docker-compose.https.yml"
VARIABLE = re.compile(r"\$\{(\w+):([?-])([^}]*)\}")
ROLES = ("web", "worker", "beat")


def services(variables, file=FILE):
    """As compose reads them, given these in .env."""

    def fill(match):
        name, kind, default = match.groups()
        return variables[name] if kind == "?" else variables.get(name, default)

    def filled(node):
        if isinstance(node, dict):
            return {key: filled(value) for key, value in node.items()}
        if isinstance(node, list):
            return list(map(filled, node))
        return VARIABLE.sub(fill, node) if isinstance(node, str) else node

    return filled(yaml.safe_load(file.read_text())["services"])


class Deployment(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder, self.roles, self.ports = folder, {}, {"postgres": free_port(), "redis": free_port()}
        names = ("POSTGRES_PASSWORD", "CLEARPOINT_SECRET_KEY", "CLEARPOINT_METRICS_TOKEN")
        self.secrets = {name: secrets.token_hex(32) for name in names}
        self.services = services(self.secrets)
        self.programs = postgres_account.programs()

    def up(self):
        """Redis comes last, which compose allows: no role waits for it."""
        self._start_postgres()
        for role in ROLES:  # All at once on an empty database, as compose starts them.
            stack = self.roles[role] = self.enter_context(Stack(self.folder / role, env=self.environment(role)))
            command = [word.replace("0.0.0.0", "127.0.0.1") for word in self.services[role]["command"]]
            with (self.folder / f"{role}.log").open("w") as log:
                stack.process = stack.spawn(*command, "--port", stack.port, stderr=log)
        for role, stack in self.roles.items():
            assert "is ready" in stack.process.stdout.readline(), self.log(role)
        self.health_without_redis = self.check_health("web").stdout
        self.start_redis()
        return self

    def environment(self, role):
        def local(value):
            return re.sub(r"\b(postgres|redis):\d+", lambda found: f"127.0.0.1:{self.ports[found[1]]}", value)

        given = {name: local(value) for name, value in self.services[role]["environment"].items()}
        assert role == "beat" or f"backups:{given['CLEARPOINT_BACKUP_FOLDER']}" in self.services[role]["volumes"]
        (volume := self.folder / "backups").mkdir(exist_ok=True)
        return given | {"CLEARPOINT_BACKUP_FOLDER": str(volume)}

    def log(self, role):
        return (self.folder / f"{role}.log").read_text()

    def check_health(self, name):
        _, program, *args = self.services[name]["healthcheck"]["test"]
        if name in ROLES:
            return self.roles[name].run(*args, "--port", self.roles[name].port, check=False)
        program = self.programs / program if name == "postgres" else program
        return subprocess.run([program, "-p", str(self.ports[name]), *args], capture_output=True)

    def start_redis(self):
        command = [*self.services["redis"]["command"], "--bind", "127.0.0.1", "--port", str(self.ports["redis"])]
        self.redis = self._start("redis", command, signal.SIGTERM, cwd=self.folder)

    def _start_postgres(self):
        service, options = self.services["postgres"], postgres_account.process_options()
        given, (program, *args) = service["environment"], service["command"]
        home = Path(tempfile.mkdtemp())  # pytest's own folders are closed to PostgreSQL's account.
        self.callback(shutil.rmtree, home)
        (home / "password").write_text(given["POSTGRES_PASSWORD"])
        postgres_account.hand_over(home)
        initdb = [self.programs / "initdb", home / "data", "--no-sync", *given["POSTGRES_INITDB_ARGS"].split()]
        initdb += ["-U", given["POSTGRES_USER"], "--auth=scram-sha-256", f"--pwfile={home}/password"]
        subprocess.run(initdb, check=True, stdout=subprocess.DEVNULL, **options)
        address = ["-h", "127.0.0.1", "-p", str(self.ports["postgres"])]
        command = [self.programs / program, "-D", home / "data", "-k", "", *address, *args]
        self._start("postgres", command, signal.SIGQUIT, **options)
        createdb = [self.programs / "createdb", *address, "-U", given["POSTGRES_USER"], given["POSTGRES_USER"]]
        subprocess.run(createdb, check=True, env={"PGPASSWORD": given["POSTGRES_PASSWORD"]})

    def _start(self, name, command, stop, **options):
        process = self.enter_context(subprocess.Popen(command, stdout=subprocess.DEVNULL, **options))
        self.callback(process.send_signal, stop)
        wait_until(lambda: process.poll() is not None or self.check_health(name).returncode == 0, f"{name} answers")
        assert process.poll() is None, f"{name} did not start."
        return process
