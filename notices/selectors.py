from datetime import datetime, timedelta

from django.db.models import Count, Exists, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce

from audit import clock
from notices.models import OPEN, WAITING, Channel, Delivery, Heartbeat, Notice
from railroad import selectors as railroad
from railroad.models import Employee

HEARTBEAT_LATE = timedelta(seconds=8)
GIVEN_UP_SHOWN_FOR = timedelta(days=7)


def notices() -> QuerySet[Notice]:
    return Notice.objects.select_related("holder__employee", "subdivision", "acknowledged_by")


def visible_to(user: Employee) -> QuerySet[Notice]:
    return railroad.only_own(notices(), user)


def open_about(subject: str) -> QuerySet[Notice]:
    return Notice.objects.filter(OPEN, subject=subject)


def heartbeat() -> datetime | None:
    return Heartbeat.objects.values_list("at", flat=True).first()


def channels() -> QuerySet[Channel]:
    waiting_here = (
        Delivery.objects.filter(WAITING, channel=OuterRef("id")).values("channel").annotate(count=Count("id"))
    )
    return (
        Channel.objects.filter(is_active=True)
        .select_related("employee")
        .annotate(waiting=Coalesce(Subquery(waiting_here.values("count")), 0))
    )


def waiting() -> QuerySet[Delivery]:
    return Delivery.objects.filter(WAITING, channel__is_active=True)


def failing() -> QuerySet[Delivery]:
    """The message at the head of each recipient's line, where it has been tried. The rest wait behind it."""
    return waiting().filter(attempts__gt=0).select_related("channel")


def given_up() -> QuerySet[Delivery]:
    since = clock.now() - GIVEN_UP_SHOWN_FOR
    return Delivery.objects.filter(given_up_at__gte=since, channel__is_active=True).select_related("channel")


def failing_addresses() -> QuerySet[Delivery]:
    """For each recipient that has taken nothing since it failed, the latest message that it did not take."""
    taken_since = Delivery.objects.filter(
        channel=OuterRef("channel"), recipient=OuterRef("recipient"), id__gt=OuterRef("id"), sent_at__isnull=False
    )
    failed = failing() | given_up().filter(~Exists(taken_since))
    return failed.order_by("channel", "recipient", "-id").distinct("channel", "recipient")
