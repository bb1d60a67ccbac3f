from datetime import datetime, timedelta

from django.db.models import Count, Q, QuerySet

from notices.models import OPEN, Channel, Delivery, Heartbeat, Notice
from railroad import selectors as railroad
from railroad.models import Employee

HEARTBEAT_LATE = timedelta(seconds=8)


def notices() -> QuerySet[Notice]:
    return Notice.objects.select_related("holder__employee", "subdivision", "acknowledged_by")


def visible_to(user: Employee) -> QuerySet[Notice]:
    return railroad.only_own(notices(), user)


def open_about(subject: str) -> QuerySet[Notice]:
    return Notice.objects.filter(OPEN, subject=subject)


def heartbeat() -> datetime | None:
    return Heartbeat.objects.values_list("at", flat=True).first()


def channels() -> QuerySet[Channel]:
    unsent = Q(deliveries__sent_at=None, deliveries__id__isnull=False)
    return (
        Channel.objects.filter(is_active=True)
        .select_related("employee")
        .annotate(waiting=Count("deliveries", filter=unsent))
    )


def failing() -> QuerySet[Delivery]:
    return Delivery.objects.filter(sent_at=None, attempts__gt=0, channel__is_active=True).select_related("channel")
