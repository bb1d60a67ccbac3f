"""The worker's part in scheduled backups: take one when it is due, then delete those past their time."""

import logging
import os
import time
from contextlib import suppress
from pathlib import Path

import psycopg
from django.conf import settings

from administration import disk
from administration.backups import selectors, services
from administration.models import Backup, BackupPlan
from audit import clock
from dispatch.backup import archive, encryption, taking
from dispatch.connections import Connection
from dispatch.embedded.folder import DataFolder, Use
from dispatch.errors import Failure
from railroad import selectors as railroad

_LOCK = (7311, 0)  # An advisory lock.
_ABANDONED_AFTER_SECONDS = 24 * 3600
logger = logging.getLogger(__name__)


def publish() -> BackupPlan | None:
    """Store what this worker's environment asks for, where the web server can read it. Training is not backed up."""
    if settings.TRAINING:
        return None
    folder = settings.BACKUP_FOLDER
    if _use() == Use.DEMO:  # Never in the real railroad's folder.
        folder = str(DataFolder.chosen(Use.DEMO).path / "backups") if settings.DATABASE_FOLDER else ""
    is_encrypted = bool(os.environ.get(encryption.VARIABLE, "").strip())
    return services.plan(folder=folder, hours=settings.BACKUP_HOURS, days=settings.BACKUP_DAYS, encrypted=is_encrypted)


def back_up_if_due() -> None:
    if not selectors.is_due(selectors.plan()):
        return
    # The lock is on a connection of its own, so that it ends with a worker that is killed.
    with Connection.connect(os.environ["DATABASE_URL"], autocommit=True) as holder:
        [(alone,)] = holder.execute("SELECT pg_try_advisory_lock(%s, %s)", _LOCK)
        if alone and (plan := publish()) and selectors.is_due(plan):
            _back_up(plan)


def _back_up(plan: BackupPlan) -> None:
    use, folder = _use(), Path(plan.folder)
    suffix = ".backup.age" if plan.encrypted else ".backup"
    attempt = services.begin_backup(file=str(folder / f"clearpoint-{clock.now():%Y%m%d-%H%M%S}Z{suffix}"))
    file = Path(attempt.file)
    try:
        if use == Use.DEMO:
            folder.mkdir(mode=0o700, exist_ok=True)
        archive.check_target(file)  # A real folder is never made: if it is missing, its disk may not be mounted.
        _sweep_drafts(folder)
        _spare_the_database(folder)
        taking.take(os.environ["DATABASE_URL"], file, use=use)
        size = file.stat().st_size
    except Exception as error:
        expected = isinstance(error, Failure | OSError | psycopg.Error)
        logger.error("A scheduled backup failed: %s", error, exc_info=not expected)
        services.fail_backup(attempt, error=(str(error) or type(error).__name__).splitlines()[0])
    else:
        services.finish_backup(attempt, size=size)
        _delete_old(plan, but=attempt)


def _spare_the_database(folder: Path) -> None:
    """A full disk stops dispatching, which is worse than a missed backup."""
    if disk.state() == disk.LOW and folder.stat().st_dev == Path(settings.DATABASE_FOLDER).stat().st_dev:
        raise Failure(f"{folder} is on the database's disk, which is nearly full.")


def _delete_old(plan: BackupPlan, *, but: Backup) -> None:
    """Only files that this database recorded, so an empty railroad started by mistake cannot push out the real ones."""
    for old in selectors.past_their_time(plan).exclude(id=but.id):
        try:
            Path(old.file).unlink(missing_ok=True)
        except OSError as error:
            logger.error("An old backup could not be deleted: %s", error)
        else:
            services.forget_backup(old)


def _sweep_drafts(folder: Path) -> None:
    """What a killed backup left."""
    for draft in folder.glob(archive.DRAFTS):
        with suppress(OSError):
            if draft.stat().st_mtime < time.time() - _ABANDONED_AFTER_SECONDS:
                draft.unlink()


def _use() -> Use:
    return Use.DEMO if railroad.settings().is_demo else Use.OPERATING
