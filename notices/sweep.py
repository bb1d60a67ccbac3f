"""Firing the deadlines that are due. Each fires once, however late, because it is marked as its work commits."""

import logging
from collections.abc import Callable
from functools import cache

from django.db import transaction
from django.utils import timezone
from django.utils.module_loading import autodiscover_modules

from notices.models import Deadline, Heartbeat
from railroad.writes import Write, writing

Handler = Callable[[Write, int], None]
_BATCH = 50  # The journal's head is held for a batch, so it is small enough not to keep a dispatcher waiting.
_handlers: dict[str, Handler] = {}
logger = logging.getLogger(__name__)


def handles(kind: str) -> Callable[[Handler], Handler]:
    """Register a handler, in an app's `deadlines` module. It gets the write and the deadline's subject id."""

    def register(handler: Handler) -> Handler:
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
    while first := (due := pending.filter(due_at__lte=timezone.now()).exclude(id__in=failed)).first():
        with writing([first.subdivision_id] if first.subdivision_id else [], actor=None) as write:
            batch = list(due.filter(subdivision=first.subdivision_id).select_for_update()[:_BATCH])
            failed += [deadline.id for deadline in batch if not _fire(write, deadline)]
            Deadline.objects.filter(id__in={deadline.id for deadline in batch} - {*failed}).update(fired_at=write.now)
    # A sweep that left a deadline unfired gives no heartbeat, so the desk says that alerts are delayed.
    if not failed:
        Heartbeat.objects.bulk_create(
            [Heartbeat(id=1, at=timezone.now())], update_conflicts=True, update_fields=["at"], unique_fields=["id"]
        )


def _fire(write: Write, deadline: Deadline) -> bool:
    write.subject = write.holder = ""
    try:
        with transaction.atomic():
            _handlers[deadline.kind](write, deadline.subject_id)
    except Exception:
        # One bad deadline must not keep the others from firing. It is tried again on the next sweep.
        logger.exception("Deadline %s (%s) failed", deadline.id, deadline.kind)
        return False
    return True
