"""./run on a project with no packages to fetch, whose command only repeats its arguments."""

import os
import shutil
import site
import subprocess
import venv

import pytest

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
