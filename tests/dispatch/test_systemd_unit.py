"""The unit, as systemd itself reads it. No test starts it."""

import os
import shlex
import shutil
import subprocess

import pytest
from pyrage import x25519

from dispatch import cli, systemd
from dispatch.embedded.folder import Use
from dispatch.errors import Failure
from tests.dispatch.authority import Authority

AWKWARD = "100% of $HOME ${USER} %n; é"


@pytest.fixture(autouse=True)
def _as_in_a_new_shell(monkeypatch, tmp_path):
    for name in filter(systemd._is_ours, list(os.environ)):
        monkeypatch.delenv(name)
    monkeypatch.setenv("CLEARPOINT_DATA", str(tmp_path / "data"))


def verify(text, folder, **env):
    (folder / "clearpoint.service").write_text(text)
    command = ["systemd-analyze", "verify", folder / "clearpoint.service"]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | env)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def test_the_command_prints_a_unit_that_systemd_finds_no_fault_in(stack, tmp_path):
    public = x25519.Identity.generate().to_public()
    stack.env |= {"CLEARPOINT_BACKUP_KEYS": str(public), "PGSSLROOTCERT": "/etc/root.pem"}
    unit = stack.run("systemd-unit", "--demo", "--workers", "2").stdout
    assert f'"CLEARPOINT_BACKUP_KEYS={public}"' in unit
    assert '"PGSSLROOTCERT=/etc/root.pem"' in unit
    assert verify(unit, tmp_path) == ""
    assert '/run" "serve" "--demo" "--workers=2"\n' in unit
    assert not stack.data.exists()


def test_awkward_paths_stay_text(monkeypatch, tmp_path):
    home = tmp_path / AWKWARD
    certificate = Authority(home / 'a "b" \\c').issue("served", "DNS:localhost")
    shutil.copy(systemd.ROOT / "run", home)
    (home / "secrets").write_text("DATABASE_URL=postgres://me:hunter2@db/railroad\n")
    monkeypatch.setattr(systemd, "ROOT", home)
    monkeypatch.setenv("CLEARPOINT_DATA", str(home / "data"))
    monkeypatch.setenv("DATABASE_URL", "postgres://me:hunter2@db/railroad")
    monkeypatch.chdir(certificate.chain.parent)
    unit = cli._unit(
        ["--cert", "served.pem", "--key", "served.key", "--environment-file", f"{home}/secrets"], Use.OPERATING
    )
    assert "hunter2" not in unit
    assert verify(unit, tmp_path) == ""  # It looks for the program, too.

    read = [line.strip() for line in verify(unit, tmp_path, SYSTEMD_LOG_LEVEL="debug").splitlines()]
    assert f"Environment: CLEARPOINT_DATA={home}/data" in read
    assert f"EnvironmentFile: {home}/secrets" in read
    [command] = [line.removeprefix("Command Line: ") for line in read if line.startswith("Command Line: ")]
    program, *args = [word.replace("\\$", "$") for word in shlex.split(command)]
    assert program == f"{home}/run"
    # In an argument, systemd makes one $ of each two as it starts the program.
    assert args == [
        word.replace("$", "$$") for word in ["serve", f"--cert={certificate.chain}", f"--key={certificate.key}"]
    ]


@pytest.mark.parametrize(
    ("env", "args", "said"),
    [
        ({"DATABASE_URL": "postgres://db/railroad"}, [], "Put DATABASE_URL in a file"),
        ({"REDIS_URL": "redis://broker/0"}, ["--environment-file", __file__], f"Put REDIS_URL in {__file__}"),
        ({}, ["--environment-file", "/absent"], "Cannot read /absent"),
        ({"CLEARPOINT_DATA": "/data\nUser=root"}, [], "a character that a unit cannot hold"),
        ({}, ["--cert", "/absent", "--key", "/absent"], "Cannot read the certificate"),
    ],
)
def test_a_unit_that_would_not_serve_this_railroad_is_refused(monkeypatch, env, args, said):
    for name, value in env.items():
        monkeypatch.setenv(name, value)
    with pytest.raises(Failure, match=said):
        cli._unit(args, Use.OPERATING)
