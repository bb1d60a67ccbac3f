"""`GET /healthz`: whether track can be issued, which parts are down, and whether the disk is running low."""

import logging
import time

from django.conf import settings
from django.db import Error, connection
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from administration import disk
from administration.backups import selectors as backups
from dispatch import connections, live, pulse
from dispatch.celery import app
from notices import selectors as notices

UP, DOWN, UNKNOWN = "up", "down", "unknown"
BROKER_SECONDS = 0.5  # A broker that hangs must not make a load balancer give up on a working desk.
SHARED_SECONDS = 1  # Anyone may ask, and they must not be able to open connections at will.
logger = logging.getLogger(__name__)


@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """Ready means that the database answers and screens are live. Track is issued without the broker or the worker."""
    found, age = states(), live.pulse.age_seconds
    ready = found["database"] == UP and found["pulse"] != DOWN
    down = [part for part, state in found.items() if state == DOWN]
    figures = {"pulse_age_seconds": age and round(age, 1), "disk": disk.state()}
    figures["backup"] = _backup() if ready else UNKNOWN
    return JsonResponse({"ready": ready, **found, **figures, "down": down}, status=200 if ready else 503)


def _backup() -> str:
    try:
        return backups.state()
    except Error:
        return UNKNOWN


def states() -> dict[str, str]:
    """The worker is up while deadlines are being swept, which takes beat and the broker too."""
    try:
        _connect_afresh()
        swept = notices.heartbeat()
    except Error:
        database, worker = DOWN, UNKNOWN
    else:
        database, worker = UP, UP if swept and timezone.now() - swept < notices.HEARTBEAT_LATE else DOWN
    return {"database": database, "broker": UP if _broker_answers() else DOWN, "worker": worker, "pulse": _pulse()}


def _connect_afresh() -> None:
    """The connections in hand go on answering when PostgreSQL or its pooler has none left for anyone else."""
    witness = connections.witness(connection.get_connection_params())
    if witness.working(since=time.monotonic() - SHARED_SECONDS) is None:
        raise Error
    if witness.commits_are_stuck:
        logger.warning("Writes are waiting for a synchronous standby that does not answer.")
        raise Error


def _pulse() -> str:
    if (age := live.pulse.age_seconds) is None:
        return UNKNOWN
    return DOWN if live.pulse.is_lost or age > pulse.STALE_SECONDS else UP


def _broker_answers() -> bool:
    if not settings.CELERY_BROKER_URL:
        return False
    limits = {"socket_timeout": BROKER_SECONDS, "socket_connect_timeout": BROKER_SECONDS}
    try:
        with app.connection_for_write(settings.CELERY_BROKER_URL, transport_options=limits) as broker:
            broker.ensure_connection(max_retries=0)
    except Exception:  # Whatever is wrong with the broker, even its URL, the desk is still ready.
        return False
    return True
