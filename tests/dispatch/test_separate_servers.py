"""The compose file's commands and environment, against a PostgreSQL and a Redis that Clearpoint did not start."""

import json
import signal

import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests import railway
from tests.dispatch.calls import api, call, issue_and_release, paused
from tests.dispatch.compose import Deployment
from tests.stack import Stack, wait_until


@pytest.fixture(scope="module")
def deployment(tmp_path_factory):
    with Deployment(tmp_path_factory.mktemp("compose")) as deployment:
        yield deployment.up()


@pytest.fixture(scope="module")
def web(deployment):
    return deployment.roles["web"]


@pytest.fixture(scope="module")
def token(web):
    web.run("import", railway.FILES)
    token = web.run("token", "dora").stdout.strip()
    api(web, token, "desks/South/take/", {})
    return token


def down(web):
    status, body = web.get("/healthz")
    assert status == 200
    return json.loads(body)["down"]


def scrape(deployment, name, **labels):
    headers = {"Authorization": f"Bearer {deployment.secrets['CLEARPOINT_METRICS_TOKEN']}"}
    families = text_string_to_metric_families(call(deployment.roles["web"], "/metrics", headers=headers).text)
    samples = [sample for family in families for sample in family.samples if sample.name == name]
    return sum(sample.value for sample in samples if labels.items() <= sample.labels.items())


def test_the_web_server_is_ready_before_redis_has_started(deployment):
    assert deployment.health_without_redis == "Ready. Down: broker, worker.\n"


def test_each_role_runs_only_its_own_parts_and_passes_its_health_check(deployment, web):
    wait_until(lambda: down(web) == [], "deadlines are swept")
    running = {role: stack.running() for role, stack in deployment.roles.items()}
    assert running == {"web": ["web", "web-2"], "worker": ["delivery", "worker"], "beat": ["beat"]}
    assert [deployment.check_health(role).stdout for role in running] == ["Ready.\n"] * 3
    assert [path.name for path in web.data.iterdir()] == ["run"]


def test_requests_are_counted_across_web_processes_and_their_restarts(deployment, web, token):
    def counted():
        return scrape(deployment, "clearpoint_requests_total", route="/api/v1/trains/", method="GET", status="200")

    for other in ("web", "web-2"):
        with paused(web, other):
            for _ in range(3):
                api(web, token, "trains/")
    for other in ("web", "web-2"):
        with paused(web, other):
            assert counted() == 6
    web.kill("web-2")
    assert counted() == 6


def test_with_redis_down_track_is_issued_and_released_and_alerts_resume_after(deployment, web, token):
    deployment.redis.terminate()
    deployment.redis.wait()
    assert "broker" in down(web)
    assert scrape(deployment, "clearpoint_up", part="broker") == 0
    assert issue_and_release(web, token)["state"] == "released"
    assert deployment.check_health("web").stdout.startswith("Ready. Down: broker")

    web.sql("DELETE FROM notices_heartbeat")
    deployment.start_redis()
    wait_until(lambda: down(web) == [], "deadlines are swept again")


def test_a_request_is_logged_under_the_id_that_its_answer_carries(deployment, web, token):
    given = call(web, "/api/v1/authorities/999/?holder=private", headers={"X-Request-ID": "from-the-proxy"})
    replaced = call(web, "/private", headers={"X-Request-ID": 'not "fit" for a log'})
    lines = {line.get("request_id"): line for line in map(json.loads, deployment.log("web").splitlines())}
    first, second = lines["from-the-proxy"], lines[replaced.getheader("X-Request-ID")]
    assert given.getheader("X-Request-ID") == "from-the-proxy"
    assert (first["method"], first["status"], first["client"]) == ("GET", 401, "127.0.0.1")
    assert first["route"].startswith("/api/v1/authorities/<")
    assert (second["route"], second["status"], len(second["request_id"])) == ("unknown", 404, 32)
    assert "private" not in deployment.log("web")


def test_the_worker_backs_up_to_its_volume_and_the_web_server_knows(deployment, web):
    wait_until(lambda: json.loads(web.get("/healthz")[1])["backup"] == "ok", "a scheduled backup is good")
    assert list(deployment.folder.glob("backups/clearpoint-*.backup"))


def test_a_backup_is_restored_to_a_new_database_and_never_over_records(deployment, web, token, tmp_path):
    file, env = tmp_path / "railroad.backup", deployment.environment("web")
    web.run("backup", file)
    web.sql("CREATE DATABASE standby")
    with Stack(tmp_path / "data", env=env) as mistaken:
        assert "database in DATABASE_URL is not empty" in mistaken.run("restore", file, check=False).stderr
        assert not mistaken.folder.key_file.exists()
    with Stack(
        tmp_path / "data", env=env | {"DATABASE_URL": env["DATABASE_URL"].rpartition("/")[0] + "/standby"}
    ) as new:
        assert "The journal is whole" in new.run("restore", file).stdout
        assert new.sql("SELECT * FROM audit_head") == web.sql("SELECT * FROM audit_head")


def test_each_role_stops_cleanly_and_has_logged_only_json_without_secrets(deployment, web, token):
    beat = deployment.roles["beat"]
    assert beat.stop(signal.SIGINT) == 0
    assert deployment.check_health("beat").stderr == "clearpoint: Not running here: beat.\n"
    wait_until(lambda: web.sql("DELETE FROM notices_heartbeat RETURNING 1") == [], "the last sweep has run")
    assert "No deadline sweep" in deployment.check_health("worker").stderr

    for role, stack in deployment.roles.items():
        assert stack is beat or stack.stop(signal.SIGTERM) == 0
        assert stack.running() == []
        log = deployment.log(role)
        assert all({"time", "level", "message"} <= set(json.loads(line)) for line in log.splitlines()), log
        assert not any(secret in log for secret in [token, *deployment.secrets.values()])
    assert "does not answer" in deployment.check_health("web").stderr
