from datetime import timedelta

from celery import shared_task
from django.utils import timezone

from gateway.models import Replay

KEYS_KEPT = timedelta(days=7)


@shared_task
def forget_old_keys() -> None:
    Replay.objects.filter(created_at__lt=timezone.now() - KEYS_KEPT).delete()
