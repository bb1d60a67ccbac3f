from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.db import OperationalError, connection
from django.utils import timezone

from audit.models import Entry
from dispatch import metrics
from tests.shift import later

TOKEN = "only-for-the-scraper"


@pytest.fixture
def scrape(client, monkeypatch, settings):
    monkeypatch.setenv("CLEARPOINT_METRICS_TOKEN", TOKEN)
    settings.CELERY_BROKER_URL = ""
    return lambda given=f"Bearer {TOKEN}": client.get("/metrics", headers={"Authorization": given})


def figures(response):
    lines = [line.rpartition(" ") for line in response.text.splitlines() if not line.startswith("#")]
    return {name: float(value) for name, _, value in lines}


@pytest.mark.parametrize("given", ["", "Bearer ", "Bearer wrong", "Bearer é", f"Token {TOKEN}", f"Bearer {TOKEN}x"])
def test_metrics_need_the_token(scrape, given):
    assert scrape(given).status_code == 401


def test_without_a_token_set_there_are_no_metrics(scrape, monkeypatch):
    monkeypatch.setenv("CLEARPOINT_METRICS_TOKEN", "")
    assert scrape("Bearer ").status_code == 404


def test_the_railroads_figures_are_read_from_the_records(scrape, shift, time_machine):
    shift.grant(shift.work("amy", "2", "4", until=later(minutes=30)).ok)
    shift.work("bob", "5", "6").ok
    shift.act(shift.work("cal", "7", "8").ok, "cancel").ok
    assert figures(scrape())["clearpoint_authorities_overdue"] == 0
    time_machine.move_to(timezone.now() + timedelta(hours=1))
    found = figures(scrape())
    assert (found["clearpoint_authorities_live"], found["clearpoint_authorities_overdue"]) == (2, 1)
    assert found["clearpoint_journal_entries"] == Entry.objects.count()


def test_with_the_database_down_it_says_so_and_gives_no_figures(scrape, db):
    def fail(*_):
        raise OperationalError

    with connection.execute_wrapper(fail):
        found = figures(scrape())
    assert found['clearpoint_up{part="database"}'] == 0
    assert "clearpoint_authorities_live" not in found


def test_room_on_the_disk_is_given_only_for_the_embedded_database(scrape, db, settings, monkeypatch):
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=10**9))
    assert "clearpoint_disk_low" not in figures(scrape())
    settings.DATABASE_FOLDER = "data"
    found = figures(scrape())
    assert (found["clearpoint_disk_free_bytes"], found["clearpoint_disk_low"]) == (10**9, 1)


@pytest.mark.parametrize(("free", "counted"), [(0, None), (10**9, 1)])
def test_nothing_is_counted_on_a_full_disk_where_it_would_kill_the_process(monkeypatch, tmp_path, free, counted):
    monkeypatch.setenv("PROMETHEUS_MULTIPROC_DIR", str(tmp_path))
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=free))
    metrics.count_request(method="GET", route=tmp_path.name, status=200, seconds=0)
    labels = {"method": "GET", "route": tmp_path.name, "status": "200"}
    assert metrics._this_process.get_sample_value("clearpoint_requests_total", labels) == counted
