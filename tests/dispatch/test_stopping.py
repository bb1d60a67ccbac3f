import signal
import subprocess
from contextlib import suppress

import psutil

from tests.stack import PARTS, is_alive, wait_until


def test_sigterm_leaves_nothing_running(server):
    family = server.family()
    assert server.stop() == 0
    assert not any(map(is_alive, family))
    assert not server.folder.short_path.is_symlink()
    assert "Traceback" not in server.log


def test_the_orphans_of_a_killed_supervisor_are_replaced(server):
    ensure_serving(server)
    orphans = [psutil.Process(server.pid(part)) for part in PARTS if part != "postgres"]
    server.stop(signal.SIGKILL)
    assert all(map(is_alive, orphans))

    server.start()
    assert not any(map(is_alive, orphans))
    assert server.running() == PARTS


def test_after_everything_is_killed_it_comes_back_with_its_data_and_spares_strangers(server):
    ensure_serving(server)
    server.sql("CREATE TABLE kept AS SELECT 'committed' AS word")
    key, family = (server.data / "secret-key").read_text(), server.family()
    owner = psutil.Process(server.pid("postgres")).uids().real
    server.stop(signal.SIGKILL)
    for process in family:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    wait_until(lambda: not any(map(is_alive, family)), "all are dead")

    # As after a reboot, the dead server's pid now belongs to something else.
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE, user=owner) as stranger:
        pid_file = server.data / "postgres" / "16" / "postmaster.pid"
        pid_file.write_text(f"{stranger.pid}\n" + pid_file.read_text().partition("\n")[2])
        server.start()
        assert stranger.poll() is None
    assert server.sql("SELECT word FROM kept") == [("committed",)]
    assert (server.data / "secret-key").read_text() == key


def test_a_command_keeps_its_database_while_the_server_stops_and_starts(server):
    ensure_serving(server)
    database = server.pid("postgres")
    script = "print('in', flush=True); input(); print(Employee.objects.count())"
    command = server.spawn("manage", "shell", "-v0", "-c", script)
    assert command.stdout.readline() == "in\n"

    server.stop()
    assert server.running() == ["postgres"]
    server.start()
    assert server.pid("postgres") == database
    server.stop()

    assert command.communicate("\n") == ("0\n", "")
    assert server.running() == []


def ensure_serving(server):
    if server.process.poll() is not None:
        server.start()
