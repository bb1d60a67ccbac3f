"""Under root these arrange an ordinary user's Clearpoint. Under anyone else they run as that user."""

import os
import pwd
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.stack import ROOT, Stack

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


@contextmanager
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
