"""Under root these arrange their case; under any other user they run as that user."""

import os
import pwd
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import psutil
import pytest

from dispatch.embedded import postgres_account
from tests.stack import PARTS, ROOT, Stack

PACKAGES = Path(sysconfig.get_path("platlib"))


def mirror(source, target):
    def link_or_copy(old, new):
        try:
            os.link(old, new)
        except OSError:
            shutil.copy2(old, new)

    shutil.copytree(source, target, copy_function=link_or_copy, ignore=shutil.ignore_patterns(".git", ".venv"))
    return target


def succeeds(command, as_user):
    try:
        return subprocess.run(command, capture_output=True, **as_user).returncode == 0
    except OSError:
        return False


@pytest.fixture
def ordinary_stack():
    with tempfile.TemporaryDirectory() as scratch:
        home, options = Path(scratch), {}
        if os.geteuid() == 0:
            user = pwd.getpwnam("nobody")
            os.chown(home, user.pw_uid, user.pw_gid)
            as_user = {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": [], "cwd": home}
            pythons = [sys.executable, f"/usr/bin/python{sysconfig.get_python_version()}"]
            python = next((path for path in pythons if succeeds([path, "-c", "import ssl"], as_user)), None)
            if python is None:
                pytest.skip("No Python of this version can be run by an ordinary user.")
            paths = [
                path if succeeds(["ls", path], as_user) else mirror(path, home / path.name) for path in (ROOT, PACKAGES)
            ]
            env = {"PYTHONPATH": os.pathsep.join(map(str, paths)), "HOME": scratch}
            options = {"command": [python, "-m", "dispatch"], "env": env, **as_user}
        with Stack(home / "data", **options) as stack:
            yield stack


def test_an_ordinary_user_can_serve(ordinary_stack):
    stack = ordinary_stack.start()
    assert stack.get("/healthz")[0] == 200
    assert stack.running() == PARTS
    assert {psutil.Process(stack.pid(part)).uids().real for part in PARTS} == {stack.data.stat().st_uid} != {0}
    assert stack.stop() == 0
    assert stack.running() == []


def test_postgresql_runs_from_packages_in_a_private_folder(tmp_path):
    private = tmp_path / "private"
    private.mkdir(mode=0o700)
    for folder in PACKAGES.glob(f"{postgres_account.PACKAGE}*"):
        mirror(folder, private / folder.name)
    # The copy that root makes goes to a folder of this test's, not to the machine's.
    with tempfile.TemporaryDirectory() as public:
        os.chmod(public, 0o711)
        script = (
            "import pathlib, sys; from dispatch import cli; from dispatch.embedded import postgres_account; "
            f"postgres_account.COPIES = pathlib.Path({public!r}) / 'copies'; sys.exit(cli.main())"
        )
        env = {"PYTHONPATH": f"{private}{os.pathsep}{ROOT}"}
        with Stack(tmp_path / "data", command=[sys.executable, "-c", script], env=env, umask=0o077) as stack:
            assert "whole" in stack.run("verify-audit").stdout
        assert os.listdir(public) == (["copies"] if os.geteuid() == 0 else [])
    assert private.stat().st_mode & 0o777 == 0o700
