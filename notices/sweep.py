"""Firing the deadlines that are due. Each fires once, however late, because it is marked as its work commits."""

import logging
from collections.abc import Callable, Sequence
from functools import cache
from itertools import groupby
from operator import attrgetter

from django.db import connection, transaction
from django.utils import timezone
from django.utils.module_loading import autodiscover_modules

from notices.models import Deadline, Heartbeat
from railroad.writes import Write, writing

Handler = Callable[[Write, int], None]
Due = Sequence[tuple[Write, int]]
BatchHandler = Callable[[Due], None]
_BATCH = 50  # The journal's head is held for a batch, so it is small enough not to keep a dispatcher waiting.
_TURN = (7305, 0)  # An advisory lock.
_handlers: dict[str, BatchHandler] = {}
logger = logging.getLogger(__name__)


def handles(kind: str) -> Callable[[Handler], Handler]:
    """Register a handler, in an app's `deadlines` module. It gets the write and the deadline's subject id."""

    def register(handler: Handler) -> Handler:
        @handles_together(kind)
        def each_in_turn(due: Due) -> None:
            for write, subject_id in due:
                handler(write, subject_id)

        return handler

    return register


def handles_together(kind: str) -> Callable[[BatchHandler], BatchHandler]:
    """The same for a kind that falls due by the hundred. The handler gets several, to read and write them at once."""

    def register(handler: BatchHandler) -> BatchHandler:
        _handlers[kind] = handler
        return handler

    return register


@cache
def _discover() -> None:
    autodiscover_modules("deadlines")


def sweep() -> None:
    _discover()
    failed: list[int] = []
    pending = Deadline.objects.filter(fired_at=None).order_by("due_at", "id")
    while (due := pending.filter(due_at__lte=timezone.now()).exclude(id__in=failed)).exists():
        with transaction.atomic():
            if not _has_turn():
                return  # Another worker is at it, and gives the heartbeat when it is done.
            failed += _fire_batch(list(due[:_BATCH]))
    # A sweep that left a deadline unfired gives no heartbeat, so the desk says that alerts are delayed.
    if not failed:
        Heartbeat.objects.bulk_create(
            [Heartbeat(id=1, at=timezone.now())], update_conflicts=True, update_fields=["at"], unique_fields=["id"]
        )


def _has_turn() -> bool:
    """One batch at a time on the whole railroad, so that a warning is never raised after its own overdue notice."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_xact_lock(%s, %s)", _TURN)
        return cursor.fetchone()[0]


def _fire_batch(batch: list[Deadline]) -> list[int]:
    """Returns the ids of those that failed."""
    with writing([each.subdivision_id for each in batch if each.subdivision_id], actor=None) as write:
        failed = [each for _, run in groupby(batch, attrgetter("kind")) for each in _fire(write, list(run))]
        Deadline.objects.filter(id__in={each.id for each in batch} - {*failed}).update(fired_at=write.now)
    return failed


def _fire(write: Write, alike: list[Deadline]) -> list[int]:
    try:
        with transaction.atomic():
            _handlers[alike[0].kind]([(write.on(each.subdivision_id), each.subject_id) for each in alike])
    except Exception:
        # One bad deadline must not keep the others from firing. It is tried again on the next sweep.
        if len(alike) > 1:
            return [failed for each in alike for failed in _fire(write, [each])]
        logger.exception("Deadline %s (%s) failed", alike[0].id, alike[0].kind)
        return [alike[0].id]
    return []
