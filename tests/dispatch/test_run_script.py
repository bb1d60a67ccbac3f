"""./run on a project with no packages to fetch, whose command only repeats its arguments."""

import os
import shutil
import subprocess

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


def test_two_first_runs_make_one_venv_and_keep_progress_off_standard_output(project):
    answers = [process.communicate() for process in [spawn(project, "a b"), spawn(project, "c")]]
    assert [stdout for stdout, _ in answers] == ["['a b']\n", "['c']\n"]
    assert "".join(stderr for _, stderr in answers).count("Making .venv") == 1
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


def test_an_unfinished_install_is_done_again_from_nothing(project):
    (project / "requirements.txt").write_text("--no-index\n./absent.whl\n")
    stdout, stderr = spawn(project).communicate()
    assert stdout == ""
    assert "pip could not install requirements.txt" in stderr.splitlines()[-1]

    (project / ".venv" / "half-a-package").touch()
    (project / "requirements.txt").write_text("--no-index\n")
    assert spawn(project).communicate()[0] == "[]\n"
    assert not (project / ".venv" / "half-a-package").exists()


def test_without_a_new_enough_python_it_says_what_is_needed(project, tmp_path):
    (tmp_path / "dirname").symlink_to(shutil.which("dirname"))
    (tmp_path / "python3").symlink_to(shutil.which("false"))
    [line] = spawn(project, PATH=str(tmp_path)).communicate()[1].splitlines()
    assert "Python 3.11 or newer is needed" in line
