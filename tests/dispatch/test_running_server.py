"""One server's life, in order. Each start takes several seconds, so the tests that end it come last."""

import json
import signal
import stat
import subprocess
from contextlib import suppress

import psutil
import psycopg
import pytest
from celery import Celery

from tests.stack import PARTS, Stack, is_alive, wait_until


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """Its folder is too long for a socket, awkward in a URL, and under a private one."""
    private = tmp_path_factory.mktemp("private")
    private.chmod(0o700)
    with Stack(private / f"Tom's data, 100% café {'long ' * 25}folder") as stack:
        yield stack.start()


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_every_part_runs_and_healthz_says_ready(server):
    status, body = server.get("/healthz")
    assert (status, json.loads(body)["ready"], json.loads(body)["disk"]) == (200, True, "ok")
    assert server.running() == PARTS
    assert f"{server.url}/" in server.log


def test_the_database_is_durable_and_knows_unicode(server):
    for setting in ("fsync", "synchronous_commit", "full_page_writes", "data_checksums"):
        assert server.sql(f"SHOW {setting}") == [("on",)]
    assert server.sql("SHOW server_version")[0][0].startswith("16.")
    assert server.sql("SELECT current_setting('server_encoding'), lower('É')") == [("UTF8", "é")]


def test_the_database_and_broker_are_closed_to_other_users(server):
    assert server.sql("SELECT type, auth_method FROM pg_hba_file_rules") == [("local", "peer")]
    assert server.sql("SHOW listen_addresses") == [("",)]
    assert psutil.Process(server.pid("broker")).net_connections("inet") == []
    assert psutil.Process(server.pid("postgres")).uids().effective != 0
    assert {mode(server.data / name) for name in (".", "run", "run/broker.sock", "postgres/16", "logs")} == {0o700}


def test_the_folder_above_the_data_keeps_its_permissions(server):
    assert mode(server.data.parent) == 0o700


def test_the_secret_key_is_private_and_reaches_the_web_server(server):
    key = server.data / "secret-key"
    assert mode(key) == 0o600
    assert len(key.read_text()) >= 50
    assert psutil.Process(server.pid("web")).environ()["CLEARPOINT_SECRET_KEY"] == key.read_text()


def test_a_second_copy_is_refused_in_one_line_and_disturbs_nothing(server):
    before = [server.pid(part) for part in PARTS]
    second = server.run("serve", "--port", 0, check=False)
    assert second.returncode == 1
    assert second.stderr == f"clearpoint: Clearpoint is already serving the data in {server.data}.\n"
    assert [server.pid(part) for part in PARTS] == before


def test_a_taken_port_is_refused_in_one_line(server, stack):
    second = stack.run("serve", "--port", server.port, check=False)
    assert second.returncode == 1
    assert second.stderr == f"clearpoint: Port {server.port} is already in use. Choose another with --port.\n"
    assert stack.running() == []


def test_a_command_uses_the_servers_database_and_leaves_it_running(server):
    before = server.pid("postgres")
    assert "whole" in server.run("verify-audit").stdout
    assert server.pid("postgres") == before


@pytest.mark.parametrize("part", PARTS)
def test_a_killed_part_is_started_again(server, part):
    killed = server.kill(part)
    wait_until(lambda: server.pid(part) not in (None, killed), f"{part} is back")
    server.wait_until_healthy()
    assert f"{part} stopped; starting it again" in server.log


def test_the_worker_carries_on_after_the_broker_and_database_are_killed(server):
    def sweep():
        with Celery(broker=server.broker_url, set_as_current=False, fixups=[]) as app:
            app.send_task("gateway.tasks.forget_old_keys", retry_policy={"max_retries": 100})

    def swept():
        try:
            return server.sql("SELECT count(*) FROM sweeps") != [(0,)]
        except psycopg.OperationalError:
            return False

    server.sql(
        "CREATE TABLE sweeps (); "
        "CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS "
        "'BEGIN INSERT INTO sweeps DEFAULT VALUES; RETURN NULL; END'; "
        "CREATE TRIGGER note AFTER DELETE ON gateway_replay EXECUTE FUNCTION note()"
    )
    server.kill("broker")
    server.kill("postgres")
    server.wait_until_healthy()
    wait_until(lambda: server.pid("broker"), "the broker is back")
    sweep()
    wait_until(swept, "the worker has run the task")


def test_a_killed_supervisors_orphans_are_replaced_and_its_database_is_kept(server):
    database = server.pid("postgres")
    orphans = [psutil.Process(server.pid(part)) for part in PARTS if part != "postgres"]
    server.stop(signal.SIGKILL)
    assert all(map(is_alive, orphans))

    server.start()
    assert not any(map(is_alive, orphans))
    assert server.running() == PARTS
    assert server.pid("postgres") == database


def test_after_everything_is_killed_it_comes_back_with_its_data_and_spares_strangers(server):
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


def test_a_command_keeps_its_database_when_the_server_stops_and_then_nothing_is_left(server):
    script = "print('in', flush=True); input(); print(Employee.objects.count())"
    command = server.spawn("manage", "shell", "-v0", "-c", script)
    assert command.stdout.readline() == "in\n"
    family = server.family()

    assert server.stop() == 0
    assert server.running() == ["postgres"]
    assert command.communicate("\n") == ("0\n", "")
    assert not any(map(is_alive, family))
    assert not server.folder.short_path.is_symlink()
