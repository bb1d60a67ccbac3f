import socket
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.db import OperationalError, connection
from django.utils import timezone

from dispatch import checkup
from dispatch.embedded.folder import Use
from notices.models import Heartbeat


@pytest.fixture(autouse=True)
def _no_broker(settings, tmp_path):
    settings.CELERY_BROKER_URL = f"redis+socket://{tmp_path}/absent.sock"


def test_healthz_is_503_and_names_the_database_while_it_fails(db, client):
    def fail(*_):
        raise OperationalError

    with connection.execute_wrapper(fail):
        response = client.get("/healthz")
    assert response.status_code == 503
    assert response.json() == {
        "ready": False,
        "database": "down",
        "broker": "down",
        "worker": "unknown",
        "pulse": "unknown",
        "pulse_age_seconds": None,
        "disk": "unknown",
        "backup": "unknown",
        "down": ["database", "broker"],
    }


@pytest.mark.parametrize(("age", "down"), [(1, ["broker"]), (60, ["broker", "worker"]), (None, ["broker", "worker"])])
def test_it_is_ready_without_the_broker_or_the_worker_and_names_them(db, client, time_machine, age, down):
    time_machine.move_to(timezone.now(), tick=False)
    if age:
        Heartbeat.objects.create(id=1, at=timezone.now() - timedelta(seconds=age))
    response = client.get("/healthz")
    assert (response.status_code, response.json()["ready"], response.json()["down"]) == (200, True, down)


def test_a_broker_that_accepts_and_never_answers_is_down(db, client, settings):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        settings.CELERY_BROKER_URL = f"redis://127.0.0.1:{silent.getsockname()[1]}/0"
        assert client.get("/healthz").json()["broker"] == "down"


@pytest.mark.parametrize(("free_mb", "state"), [(2048, "ok"), (2047, "low"), (0, "low")])
def test_a_low_disk_is_named_and_the_server_stays_ready(db, client, settings, monkeypatch, capsys, free_mb, state):
    settings.DATABASE_FOLDER = "data"
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=free_mb * 2**20))
    response = client.get("/healthz")
    assert (response.status_code, response.json()["disk"]) == (200, state)
    monkeypatch.setattr(checkup, "healthz", lambda *_, **__: response.json())
    checkup.check("web", port=0, use=Use.OPERATING)
    assert ("nearly full" in capsys.readouterr().out) == (state == "low")
