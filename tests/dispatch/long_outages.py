"""A whole server, with its real deadlines, behind links and poolers that fail. It needs pgbouncer.

./run test tests/dispatch/long_outages.py -s
"""

import http.client
import json
import shutil
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import psycopg
import pytest

from dispatch import connection_count
from dispatch.embedded import postgres_account
from tests import railway
from tests.dispatch.authority import Authority, tls_redis
from tests.dispatch.blackhole import Blackhole
from tests.dispatch.calls import api, call, issue_and_release
from tests.postgres import Cluster
from tests.stack import PATIENCE_SECONDS, Stack, free_port, is_listening, wait_until


@pytest.fixture
def cluster():
    with Cluster() as cluster:
        yield cluster


@pytest.fixture
def postgres(cluster):
    return cluster.server("only").create()


@contextmanager
def serving(folder, env, *args):
    with Stack(folder / "data", env=env) as stack:
        stack.run("import", railway.FILES)
        stack.token = stack.run("token", "dora").stdout.strip()
        api(stack.start(*args), stack.token, "desks/South/take/", {})
        until(stack, [], "all is up")
        yield stack


def until(stack, down, what):
    """Until /healthz names just these parts. It prints how long that took, and the slowest answer."""
    began, slowest = time.monotonic(), 0

    def said():
        nonlocal slowest
        asked = time.monotonic()
        status, text = stack.get("/healthz")
        slowest = max(slowest, time.monotonic() - asked)
        return json.loads(text)["down"] == down and status

    status = wait_until(said, what)
    print(f"{what}: {status} after {time.monotonic() - began:.1f} s; slowest answer {slowest:.1f} s")
    return status


def open_stream(stack):
    link = http.client.HTTPConnection("127.0.0.1", stack.port, timeout=PATIENCE_SECONDS)
    link.request("GET", "/api/v1/live/", headers={"Authorization": f"Token {stack.token}"})
    return link


def events(link):
    return (json.loads(line[6:]) for line in link.getresponse() if line.startswith(b"data: "))


def sweeps_again(postgres):
    [(now,)] = postgres.sql("SELECT now() + interval '2 seconds'")
    wait_until(lambda: postgres.sql("SELECT at FROM notices_heartbeat")[0][0] > now, "deadlines are swept")


def test_with_database_packets_dropped_health_is_red_and_streams_say_so_until_all_recovers(postgres, tmp_path):
    with (
        Blackhole("127.0.0.1", postgres.port) as hole,
        serving(tmp_path, {"DATABASE_URL": postgres.url_through(hole.address)}) as stack,
        closing(open_stream(stack)) as link,
    ):
        heard = events(link)
        assert next(heard)["database"]
        for new_too in (False, True):
            hole.swallow(new_too=new_too)
            assert next(event for event in heard if not event["database"]) == {"database": False}
            if new_too:
                assert until(stack, ["database", "pulse"], "all packets dropped") == 503
                assert call(stack, "/api/v1/me/", headers={"Authorization": f"Token {stack.token}"}).status == 503
                hole.admit_new()
            sweeps_again(postgres)
            assert until(stack, [], "recovered") == 200
            issue_and_release(stack, stack.token)
            [(head,)] = postgres.sql("SELECT sequence FROM audit_head")
            assert next(event for event in heard if event.get("cursor", 0) >= head)["database"]


def test_with_broker_packets_dropped_over_tls_the_sweep_comes_back(postgres, tmp_path):
    authority = Authority(tmp_path / "authority")
    with tls_redis(authority) as port, Blackhole("127.0.0.1", port) as hole:
        url = f"rediss://localhost:{hole.port}/0"
        env = {"DATABASE_URL": postgres.url, "REDIS_URL": f"{url}?ssl_ca_certs={authority.root}"}
        with serving(tmp_path, env) as stack:
            hole.swallow()
            sweeps_again(postgres)
            hole.swallow(new_too=True)
            assert until(stack, ["broker", "worker"], "all packets dropped") == 200
            hole.admit_new()
            until(stack, [], "recovered")
            stack.stop()
            stack.env["REDIS_URL"] = url
            stack.start()
            wait_until(lambda: "CERTIFICATE_VERIFY_FAILED" in stack.log, "the certificate is refused")
            until(stack, ["broker", "worker"], "an unknown authority")


def test_health_is_red_while_writes_wait_for_a_standby_that_has_gone(cluster, postgres, tmp_path):
    standby = cluster.server("standby").follow(postgres)
    with serving(tmp_path, {"DATABASE_URL": postgres.url_through(postgres.address, standby.address)}) as stack:
        standby.kill()
        assert until(stack, ["database"], "the standby has gone") == 503
        assert "waiting for a synchronous standby" in stack.log
        standby.start()
        until(stack, [], "recovered")


@contextmanager
def pgbouncer(postgres, *settings):
    program = shutil.which("pgbouncer", path="/usr/sbin:/usr/bin:/usr/local/bin")
    assert program, "Install pgbouncer."
    with tempfile.TemporaryDirectory() as name:
        folder, port = Path(name), free_port()
        (folder / "users").write_text(f'"clearpoint" "{postgres.password}"\n')
        lines = ["[databases]", f"postgres = host=127.0.0.1 port={postgres.port}", "[pgbouncer]", *settings]
        lines += ["listen_addr = 127.0.0.1", f"listen_port = {port}", "unix_socket_dir ="]
        lines += ["auth_type = scram-sha-256", f"auth_file = {folder}/users"]
        (folder / "pgbouncer.ini").write_text("\n".join(lines))
        postgres_account.hand_over(folder)
        command, url = [program, folder / "pgbouncer.ini"], postgres.url_through(f"127.0.0.1:{port}")
        with subprocess.Popen(command, stderr=subprocess.DEVNULL, **postgres_account.process_options()) as process:
            try:
                wait_until(lambda: is_listening(port), "PgBouncer listens")
                yield url
            finally:
                process.kill()


@contextmanager
def rush(stack, postgres):
    """Writes that wait for the journal's head, so that each pool grows as far as it may."""
    headers = {"Authorization": f"Token {stack.token}"}
    with ThreadPoolExecutor(40) as threads, psycopg.connect(postgres.url) as holder:
        holder.execute("SELECT 1 FROM audit_head FOR UPDATE")
        writes = []
        for number in range(40):
            writes.append(threads.submit(call, stack, "/api/v1/trains/", body={"name": f"X {number}"}, headers=headers))
            time.sleep(0.05)
        yield writes


def ours(postgres):
    return postgres.sql("SELECT count(*) FROM pg_stat_activity WHERE application_name LIKE 'clearpoint-%'")[0][0]


def test_health_is_red_while_two_web_processes_exhaust_pgbouncers_default_pool(postgres, tmp_path):
    with pgbouncer(postgres) as url, serving(tmp_path, {"DATABASE_URL": url}, "--workers", 2) as stack:
        with rush(stack, postgres):
            wait_until(lambda: ours(postgres) == 20, "the pool is exhausted")
            assert until(stack, ["database"], "the pool is exhausted") == 503
        assert until(stack, [], "recovered") == 200
        issue_and_release(stack, stack.token)


def test_a_pooler_with_the_stated_total_is_enough(postgres, tmp_path, monkeypatch):
    monkeypatch.setenv("CLEARPOINT_DATABASE_CONNECTIONS", "5")
    total = connection_count.most(web_processes=2, workers=2)
    with pgbouncer(postgres, f"default_pool_size = {total}") as url:
        env = {"DATABASE_URL": url, "CLEARPOINT_DATABASE_CONNECTIONS": "5"}
        with serving(tmp_path, env, "--workers", 2) as stack:
            with rush(stack, postgres) as writes:
                time.sleep(4)  # Longer than a connection waits before it asks after its statement.
                assert 7 <= ours(postgres) <= total
            assert [write.result().status for write in writes] == [201] * 40
            assert "No new connection" not in stack.log


def test_streams_are_counted_and_displaced_across_web_processes(postgres, tmp_path):
    env = {"DATABASE_URL": postgres.url, "CLEARPOINT_STREAMS_PER_PERSON": "2"}
    with serving(tmp_path, env, "--workers", 2) as stack, ExitStack() as links:

        def open_without(other):
            with stack.paused(other):
                return links.enter_context(closing(open_stream(stack))).getresponse()

        for other in ("web", "web-2"):
            with stack.paused(other):
                stack.wait_until_healthy()
        first, second, third = open_without("web"), open_without("web-2"), open_without("web-2")
        assert [each.status for each in (first, second, third)] == [200, 200, 429]
        time.sleep(int(third.getheader("Retry-After")))
        assert open_without("web-2").status == 200
        assert first.read().startswith(b"retry")  # It returns because the other process has ended it.
