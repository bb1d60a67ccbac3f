from datetime import datetime, timedelta
from pathlib import PurePath

from django.db.models import QuerySet

from administration.models import Backup, BackupPlan
from audit import clock

OK, STALE, NONE_YET, UNWATCHED = "ok", "stale", "none_yet", "unwatched"
RETRY_AFTER = timedelta(minutes=10)


def plan() -> BackupPlan | None:
    """None until a worker has run, and always in training."""
    return BackupPlan.objects.first()


def attempts() -> QuerySet[Backup]:
    return Backup.objects.all()


def last_good() -> Backup | None:
    return Backup.objects.exclude(finished_at=None).order_by("taken_at", "id").last()


def last_scheduled() -> Backup | None:
    return Backup.objects.filter(is_scheduled=True).order_by("id").last()


def state() -> str:
    """Stale once two backups in a row have been missed, whether the schedule or someone's own job was to take them."""
    found = plan()
    if found is None or not found.hours:
        return UNWATCHED
    last = last_good()
    if clock.now() - (last.taken_at if last else found.since) > 2 * found.every:
        return STALE
    return OK if last else NONE_YET


def next_at(found: BackupPlan | None) -> datetime | None:
    if found is None or not found.folder:
        return None
    if found.asked_at or not found.hours:
        return found.asked_at
    last = last_scheduled()
    if last is None:
        return found.since
    return last.taken_at + (found.every if last.finished_at else RETRY_AFTER)


def is_due(found: BackupPlan | None) -> bool:
    return (due := next_at(found)) is not None and due <= clock.now()


def past_their_time(found: BackupPlan) -> QuerySet[Backup]:
    kept = Backup.objects.filter(is_scheduled=True, deleted_at=None).exclude(finished_at=None)
    here = f"{PurePath(found.folder)}/"  # A restored copy with a folder of its own leaves the original's alone.
    return kept.filter(file__startswith=here, taken_at__lt=clock.now() - timedelta(days=found.days))
