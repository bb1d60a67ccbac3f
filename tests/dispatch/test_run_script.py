"""./run on a project with no packages to fetch, whose command only repeats its arguments."""

import os
import re
import shutil
import site
import subprocess
import sys
import venv
from importlib import metadata

import pytest

from dispatch import bootstrap
from tests.stack import ROOT


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = tmp_path_factory.mktemp("a project")
    (project / "dispatch").mkdir()
    for name in ("run", "dispatch/bootstrap.py"):
        shutil.copy(ROOT / name, project / name)
    (project / "dispatch" / "__init__.py").touch()
    (project / "dispatch" / "__main__.py").write_text("import sys; print(sys.argv[1:])")
    (project / "requirements.txt").write_text("--no-index\n")
    return project


def spawn(project, *args, **env):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([project / "run", *args], cwd=project.parent, env=os.environ | env, **pipes)


def test_after_an_unfinished_install_two_runs_make_one_new_venv_and_keep_standard_output_clean(project):
    # Making a real venv is slow, so the one that is to be thrown away borrows our pip.
    venv.create(old := project / ".venv", symlinks=True)
    (old / "built-on").write_text(os.path.realpath(old / "bin" / "python"))
    (next(old.glob("lib/*/site-packages")) / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    (project / "requirements.txt").write_text("--no-index\n./absent.whl\n")
    stdout, stderr = spawn(project).communicate()
    assert stdout == ""
    assert "absent.whl" in stderr
    assert "pip could not install requirements.txt" in stderr.splitlines()[-1]

    (old / "half-a-package").touch()
    (project / "requirements.txt").write_text("--no-index\n")
    answers = [process.communicate() for process in [spawn(project, "a b"), spawn(project, "c")]]
    assert [stdout for stdout, _ in answers] == ["['a b']\n", "['c']\n"]
    assert "".join(stderr for _, stderr in answers).count("Making .venv") == 1
    assert not (old / "half-a-package").exists()
    assert spawn(project).communicate() == ("[]\n", "")


def test_changed_pins_are_installed(project):
    spawn(project).communicate()
    (project / "requirements.txt").write_text("--no-index\npip\n")
    assert spawn(project).communicate() == ("[]\n", "Installing requirements.txt. This takes a minute, once.\n")


def test_pins_that_are_already_met_start_no_install(project):
    spawn(project).communicate()
    [pip] = project.glob(".venv/lib/*/site-packages/pip-*.dist-info")
    (project / "requirements.txt").write_text(f"--no-index\n{pip.stem.replace('-', '==')}\n")
    assert spawn(project).communicate() == ("[]\n", "")


def test_without_a_new_enough_python_it_says_what_is_needed(project, tmp_path):
    (tmp_path / "dirname").symlink_to(shutil.which("dirname"))
    (tmp_path / "python3").symlink_to(shutil.which("false"))
    [line] = spawn(project, PATH=str(tmp_path)).communicate()[1].splitlines()
    assert "Python 3.11 or newer is needed" in line


@pytest.mark.parametrize(
    ("system", "library", "processor", "said"),
    [
        ("Linux", ("", ""), "x86_64", "Linux without glibc, such as Alpine"),
        ("Linux", ("musl", "1.2.5"), "x86_64", "Linux without glibc, such as Alpine"),
        ("Linux", ("glibc", "2.17"), "x86_64", "Linux with glibc 2.17"),
        ("Linux", ("glibc", "2.9"), "x86_64", "Linux with glibc 2.9"),
        ("Linux", ("glibc", "2.36"), "riscv64", "Linux on riscv64"),
        ("Windows", ("", ""), "AMD64", "Windows"),
    ],
)
def test_a_platform_without_wheels_is_told_so_before_anything_is_made(
    monkeypatch, tmp_path, system, library, processor, said
):
    monkeypatch.setattr(bootstrap, "VENV", tmp_path / "absent" / ".venv")
    monkeypatch.setattr(sys, "platform", system.lower())
    for name, value in {"system": system, "libc_ver": library, "machine": processor}.items():
        monkeypatch.setattr(bootstrap.platform, name, lambda value=value: value)
    with pytest.raises(SystemExit, match=rf"This is {said}, which has no wheels\. .* glibc 2\.28 or newer"):
        bootstrap._set_up(["requirements.txt"])


def test_no_wheel_that_is_installed_needs_a_newer_glibc_than_is_stated():
    tags = [re.findall(r"manylinux_(\d+)_(\d+)", each.read_text("WHEEL") or "") for each in metadata.distributions()]
    assert (
        max(min((int(major), int(minor)) for major, minor in each) for each in tags if each) == bootstrap.OLDEST_GLIBC
    )
