from celery import shared_task

from administration.backups import services
from dispatch.backup import schedule


@shared_task
def back_up() -> None:
    schedule.back_up_if_due()


@shared_task
def watch_backups() -> None:
    """Apart from `back_up`, and on another worker, so that a backup that hangs is still missed."""
    if schedule.publish():
        services.alarm_if_stale()
