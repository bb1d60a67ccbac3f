from typing import Any

from django.db import transaction

from administration.backups import selectors
from administration.models import Backup, BackupPlan
from audit import clock
from audit import services as journal
from notices import services as notices
from railroad import selectors as railroad
from railroad.models import Employee
from railroad.templatetags.railroad import home_zone
from railroad.writes import writing
from rulebook import times
from rulebook.errors import Forbidden

SUBJECT = "backups:1"


def plan(**wanted: Any) -> BackupPlan:
    found, _ = BackupPlan.objects.get_or_create(id=1, defaults=wanted | {"since": clock.now()})
    if changed := {name: value for name, value in wanted.items() if getattr(found, name) != value}:
        BackupPlan.objects.update(**changed)
        found.refresh_from_db()
    return found


@transaction.atomic
def ask(*, actor: Employee) -> None:
    """The worker takes one within seconds."""
    if not BackupPlan.objects.exclude(folder="").update(asked_at=clock.now()):
        raise Forbidden("No folder is set for backups. On the server, set CLEARPOINT_BACKUP_FOLDER.")
    journal.record(event="backup.asked", summary=f"{actor.name} asked for a backup.", actor=actor, subject=SUBJECT)


@transaction.atomic
def begin_backup(*, file: str) -> Backup:
    """It is not good until it is finished, so one that is killed counts as failed."""
    BackupPlan.objects.update(asked_at=None)
    return Backup.objects.create(taken_at=clock.now(), file=file, is_scheduled=True)


def finish_backup(backup: Backup, *, size: int) -> None:
    backup.finished_at, backup.size = clock.now(), size
    backup.save()


def fail_backup(backup: Backup, *, error: str) -> None:
    backup.error = error
    backup.save()


def forget_backup(backup: Backup) -> None:
    backup.deleted_at = clock.now()
    backup.save()


def alarm_if_stale() -> None:
    """Supervisors are told, and again each day. The next good backup takes the alarm back."""
    if not _needs_a_word(BackupPlan.objects.get()):
        return
    with writing([], actor=None) as write:
        found = BackupPlan.objects.select_for_update().get()
        if not _needs_a_word(found):
            return  # Another worker has said it.
        notices.withdraw(write, subject=SUBJECT, kinds=[notices.ESCALATION])
        found.alarmed_at = write.now if selectors.state() == selectors.STALE else None
        found.save(update_fields=["alarmed_at"])
        if found.alarmed_at:
            notices.tell_supervisors(write, text=_alarm(), subject=SUBJECT)
        else:
            write.record("backup.alarm_ended", "Backups are no longer overdue.", subject=SUBJECT)


def _needs_a_word(found: BackupPlan) -> bool:
    if selectors.state() != selectors.STALE:
        return found.alarmed_at is not None
    has_someone_to_tell = railroad.supervisors().exists()
    return has_someone_to_tell and (found.alarmed_at is None or (clock.now() - found.alarmed_at).days >= 1)


def _alarm() -> str:
    good, tried = selectors.last_good(), selectors.last_scheduled()
    said = f"The last good backup is of {times.stamp(good.taken_at, home_zone())}." if good else "There is no backup."
    why = f" The last try failed: {tried.error.rstrip('.')}." if tried and tried.error else ""
    return f"{said}{why} See Settings, Backups."
