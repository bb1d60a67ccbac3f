from celery import shared_task

from notices import sending
from notices import sweep as deadlines


@shared_task
def sweep() -> None:
    deadlines.sweep()


@shared_task
def deliver() -> None:
    sending.deliver()
