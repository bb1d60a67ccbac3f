"""Each person has only so many live streams, counted across every web process.

The stream of a phone with no signal looks like any other, above all behind a proxy. So that dead streams lock nobody
out, a newcomer at the cap takes the place of an old one, from whichever session or token has the most. A program that
runs away therefore displaces only itself, and is refused while all its streams are new.
"""

from collections import Counter
from datetime import timedelta

from django.conf import settings
from django.db import OperationalError, connection, transaction
from django.utils import timezone
from psycopg.errors import DiskFull

from dispatch.models import OpenStream
from dispatch.watchers import Watcher

CHANNEL = "displaced_streams"
SAFE_SECONDS = 10
LAPSE = timedelta(seconds=90)  # A stream renews its place every minute at most. One in a killed process does not.
_LOCKS = 7320


def hold(name: str, watcher: Watcher) -> bool:
    """Take a place for this stream, or renew it. False if there is none to be had."""
    try:
        if OpenStream.objects.filter(name=name).update(seen_at=timezone.now()):
            return True
        with transaction.atomic():
            return _take(name, watcher)
    except OperationalError as error:
        if isinstance(error.__cause__, DiskFull):  # The stream is what tells the desk so.
            return True
        raise
    finally:
        connection.close()


def give_up(name: str) -> None:
    try:
        OpenStream.objects.filter(name=name).delete()
    finally:
        connection.close()


def _take(name: str, watcher: Watcher) -> bool:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s, %s)", [_LOCKS, watcher.employee_id])
        now, theirs = timezone.now(), OpenStream.objects.filter(employee_id=watcher.employee_id)
        theirs.filter(seen_at__lt=now - LAPSE).delete()
        held = list(theirs.order_by("opened_at"))
        if len(held) >= settings.STREAMS_PER_PERSON:
            counts = Counter([watcher.credential, *(each.credential for each in held)])
            oldest = max(held, key=lambda each: counts[each.credential])
            is_fairer = counts[oldest.credential] > counts[watcher.credential]
            if not is_fairer and now - oldest.opened_at < timedelta(seconds=SAFE_SECONDS):
                return False
            cursor.execute("SELECT pg_notify(%s, %s)", [CHANNEL, oldest.name])
            oldest.delete()
    theirs.create(name=name, employee_id=watcher.employee_id, credential=watcher.credential, opened_at=now, seen_at=now)
    return True
