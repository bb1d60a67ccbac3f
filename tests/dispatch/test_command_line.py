import subprocess
import sys

import pytest

from dispatch.cli import COMMANDS
from dispatch.testing import in_parallel
from tests.stack import ROOT, Stack


def test_help_lists_every_command_and_makes_no_data(stack):
    listing = stack.run("--help").stdout
    assert all(f"\n  {name} " in listing for name in COMMANDS)
    assert "usage: clearpoint token" in stack.run("token", "--help").stdout
    assert not stack.data.exists()


@pytest.mark.parametrize(
    ("args", "env", "message"),
    [
        (["tokn"], {}, "Did you mean token?"),
        (["token"], {}, "required: USERNAME"),
        (["serve", "--port", "99999"], {}, "from 0 to 65535"),
        (["serve", "--only", "beat"], {"CLEARPOINT_SECRET_KEY": "k"}, "Set DATABASE_URL, REDIS_URL."),
        (["serve", "--cert", "chain.pem"], {}, "Give --cert and --key together"),
        (["restore", "absent.backup"], {}, "There is no file absent.backup"),
        (["serve"], {"DATABASE_URL": "sqlite:///x"}, "DATABASE_URL must be a URL that starts with postgres://"),
        (["serve"], {"CLEARPOINT_DATA": __file__}, "is not a folder"),
    ],
)
def test_a_mistake_gets_one_line(tmp_path, args, env, message):
    with Stack(tmp_path / "data", env=env) as stack:
        result = stack.run(*args, check=False)
    [line] = result.stderr.splitlines()
    assert (result.returncode, result.stdout) == (1, "")
    assert message in line


def test_an_unreachable_database_is_named_without_its_password(tmp_path):
    with Stack(tmp_path / "data", env={"DATABASE_URL": f"postgres://me:hunter2@/db?host={tmp_path}"}) as stack:
        [line] = stack.run("verify-audit", check=False).stderr.splitlines()
    assert "Cannot reach the database in DATABASE_URL" in line
    assert "hunter2" not in line


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """Two tests share its data, to save making a database."""
    return tmp_path_factory.mktemp("home").resolve()


def test_several_first_commands_at_once_all_work_and_leave_nothing_running(home):
    with Stack(home / "data") as stack:
        commands = [stack.spawn("verify-audit") for _ in range(2)]
        mistaken = stack.spawn("token", "nobody")
        for command in commands:
            assert command.communicate() == ("The journal is whole: 0 entries, head hash none.\n", "")
        assert mistaken.communicate() == ("", 'clearpoint: There is no train or person named "nobody".\n')
        assert stack.running() == []


def test_a_terminated_command_stops_its_database_and_paths_are_the_users_own(home):
    script = "import os; print(os.getcwd(), flush=True); input()"
    with Stack(home / "data", env={"CLEARPOINT_DATA": "data"}, cwd=home) as stack:
        command = stack.spawn("manage", "shell", "-v0", "-c", script)
        assert command.stdout.readline() == f"{home}\n"
        pid_file = stack.data / "postgres" / "16" / "postmaster.pid"
        assert pid_file.exists()
        command.terminate()
        assert command.wait() != 0
        assert command.stderr.read() == "clearpoint: Interrupted.\n"
        assert not pid_file.exists()


def test_manage_py_checks_the_project_without_a_database_even_from_a_bare_python(tmp_path):
    with Stack(tmp_path / "data", command=[sys.executable, "-S", ROOT / "manage.py"]) as stack:
        assert "no issues" in stack.run("check").stdout
        assert not stack.data.exists()


def test_the_supervisor_does_without_django():
    script = "import sys, dispatch.cli; sys.exit('django' in sys.modules or 'celery' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0


def test_tests_run_in_two_processes_unless_told_otherwise():
    for args in ([], ["-k", "desk"], ["tests/dispatch"], ["test_a.py", "test_b.py"]):
        assert in_parallel(args) == ["-n", "2", "--dist", "loadfile", "--no-loadscope-reorder", *args]
    for args in ([f"{__file__}::test_one"], ["-n0"], ["--pdb"]):
        assert in_parallel(args) == args
