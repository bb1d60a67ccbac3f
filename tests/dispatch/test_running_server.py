import json
import signal
import stat

import psutil
import psycopg
import pytest
from celery import Celery

from tests.stack import PARTS, Stack, wait_until


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_every_part_runs_and_healthz_says_ready(server):
    status, body = server.get("/healthz")
    assert (status, json.loads(body)["ready"]) == (200, True)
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


def test_given_urls_are_used_in_place_of_the_embedded_servers(server, tmp_path):
    urls = {"DATABASE_URL": server.database_url, "REDIS_URL": server.broker_url}
    with Stack(tmp_path / "data", env=urls) as guest:
        guest.start("--workers", "2")
        assert guest.running() == ["beat", "delivery", "web", "web-2", "worker"]
        assert psutil.Process(guest.pid("worker")).environ()["REDIS_URL"] == server.broker_url
        assert not (guest.data / "postgres").exists()
        assert guest.stop(signal.SIGINT) == 0
        assert guest.running() == []
    assert server.running() == PARTS


def test_the_web_server_starts_with_the_broker_down(server, tmp_path):
    urls = {"DATABASE_URL": server.database_url, "REDIS_URL": f"redis+socket://{tmp_path}/absent.sock"}
    with Stack(tmp_path / "data", env=urls) as guest:
        assert guest.start().get("/healthz")[0] == 200


def test_the_demo_is_not_served_as_a_real_railroad(server, tmp_path):
    server.sql("CREATE DATABASE demo")
    with Stack(tmp_path / "data", env={"DATABASE_URL": server.database_url.replace("/clearpoint?", "/demo?")}) as guest:
        guest.run("manage", "shell", "-c", "Railroad.objects.create(id=1, is_demo=True)")
        refused = guest.run("serve", "--port", guest.port, check=False)
    assert refused.returncode == 1
    [line] = refused.stderr.splitlines()
    assert "Serve it with --demo" in line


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
