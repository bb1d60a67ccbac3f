"""`GET /metrics`, for Prometheus.

Requests are counted in files that all web processes of one server share. The railroad's figures are read from the
database at each scrape, so every process gives the same answer.
"""

import hmac
import logging
import os
import shutil
from collections.abc import Iterator

from django.db import Error
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from prometheus_client import CollectorRegistry, Counter, Histogram, Metric, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.exposition import CONTENT_TYPE_PLAIN_0_0_4
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector

from administration import disk
from administration.backups import selectors as backups
from audit.models import Head
from authorities.models import Authority
from dispatch import health, live
from notices import selectors as notices
from notices.models import OPEN, Notice

_ROOM_BYTES = 2**20
_this_process = CollectorRegistry()
_requests = Counter("clearpoint_requests", "Requests answered", ["method", "route", "status"], registry=_this_process)
_seconds = Histogram(
    "clearpoint_request_seconds",
    "Time until the answer starts",
    ["method", "route"],
    buckets=(0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10),
    registry=_this_process,
)
logger = logging.getLogger(__name__)


def count_request(*, method: str, route: str, status: int, seconds: float) -> None:
    try:
        # The files are mapped into memory, so a write to one on a full disk is not an error: it kills the process.
        if (folder := os.environ.get("PROMETHEUS_MULTIPROC_DIR")) and shutil.disk_usage(folder).free < _ROOM_BYTES:
            return
        _requests.labels(method, route, status).inc()
        _seconds.labels(method, route).observe(seconds)
    except OSError as error:  # The write has committed, and its answer matters more than the count.
        logger.warning("A request could not be counted: %s", error)


@require_safe
@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    token = os.environ.get("CLEARPOINT_METRICS_TOKEN", "")
    if not token:
        return _refusal(404, "Metrics are off. Set CLEARPOINT_METRICS_TOKEN to turn them on.")
    scheme, _, given = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not hmac.compare_digest(given.encode(), token.encode()):
        return _refusal(401, "Send the metrics token as Authorization: Bearer TOKEN.", {"WWW-Authenticate": "Bearer"})
    return HttpResponse(generate_latest(_Everything()), content_type=CONTENT_TYPE_PLAIN_0_0_4)


def _refusal(status: int, text: str, headers: dict[str, str] | None = None) -> HttpResponse:
    return HttpResponse(f"{text}\n", status=status, content_type="text/plain", headers=headers)


class _Everything(Collector):
    def collect(self) -> Iterator[Metric]:
        shared = "PROMETHEUS_MULTIPROC_DIR" in os.environ
        yield from (MultiProcessCollector(None) if shared else _this_process).collect()
        states = health.states()
        up = GaugeMetricFamily("clearpoint_up", "1 while the part answers", labels=["part"])
        for part, state in states.items():
            up.add_metric([part], state == health.UP)
        yield up
        if (age := live.pulse.age_seconds) is not None:
            yield GaugeMetricFamily("clearpoint_pulse_age_seconds", "Time since live screens heard the database", age)
        if (free := disk.free_bytes()) is not None:
            yield GaugeMetricFamily("clearpoint_disk_free_bytes", "Room on the embedded database's disk", free)
            yield GaugeMetricFamily("clearpoint_disk_low", "1 while the desk warns of it", disk.state() == disk.LOW)
        if states["database"] == health.UP:
            try:
                yield from _railroad()
            except Error:  # It has only just gone. The next scrape says so.
                return


def _railroad() -> Iterator[Metric]:
    now = timezone.now()
    live = Authority.objects.filter(ended_at=None)
    figures = [
        ("authorities_live", "Authorities that hold track", live.count()),
        ("authorities_overdue", "Authorities that hold track past their time", live.filter(until__lte=now).count()),
        ("notices_open", "Notices not yet acknowledged", Notice.objects.filter(OPEN).count()),
        ("deliveries_waiting", "Outgoing messages not yet sent", notices.waiting().count()),
        ("deliveries_failing", "Unsent messages that have been tried", notices.failing().count()),
        ("journal_entries", "Length of the journal", (Head.objects.first() or Head()).sequence),
    ]
    for name, meaning, value in figures:
        yield GaugeMetricFamily(f"clearpoint_{name}", meaning, value)
    if good := backups.last_good():
        age = (now - good.taken_at).total_seconds()
        yield GaugeMetricFamily("clearpoint_backup_age_seconds", "Age of the last good backup", age)
    if swept := notices.heartbeat():
        age = (now - swept).total_seconds()
        yield GaugeMetricFamily("clearpoint_sweep_age_seconds", "Time since deadlines were last swept", age)
