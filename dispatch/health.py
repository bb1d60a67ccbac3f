"""`GET /healthz`: whether track can be issued, which parts are down, and whether the disk is running low."""

from django.conf import settings
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from administration import disk
from administration.backups import selectors as backups
from dispatch.celery import app
from notices import selectors as notices

UP, DOWN, UNKNOWN = "up", "down", "unknown"
BROKER_SECONDS = 0.5  # A broker that hangs must not make a load balancer give up on a working desk.


@require_safe
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """Ready means that the database answers. Track is issued and released without the broker or the worker."""
    found = states()
    ready = found["database"] == UP
    down = [part for part, state in found.items() if state == DOWN]
    kept = {"disk": disk.state(), "backup": _backup() if ready else UNKNOWN}
    return JsonResponse({"ready": ready, **found, **kept, "down": down}, status=200 if ready else 503)


def _backup() -> str:
    try:
        return backups.state()
    except Error:
        return UNKNOWN


def states() -> dict[str, str]:
    """The worker is up while deadlines are being swept, which takes beat and the broker too."""
    try:
        swept = notices.heartbeat()
    except Error:
        database, worker = DOWN, UNKNOWN
    else:
        database, worker = UP, UP if swept and timezone.now() - swept < notices.HEARTBEAT_LATE else DOWN
    return {"database": database, "broker": UP if _broker_answers() else DOWN, "worker": worker}


def _broker_answers() -> bool:
    if not settings.CELERY_BROKER_URL:
        return False
    limits = {"socket_timeout": BROKER_SECONDS, "socket_connect_timeout": BROKER_SECONDS}
    try:
        with app.connection_for_write(settings.CELERY_BROKER_URL, transport_options=limits) as connection:
            connection.ensure_connection(max_retries=0)
    except Exception:  # Whatever is wrong with the broker, even its URL, the desk is still ready.
        return False
    return True
