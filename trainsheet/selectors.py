from collections.abc import Collection
from datetime import datetime

from django.db.models import Q, QuerySet

from claims import selectors as claims
from trainsheet.models import Duty, Line


def lines() -> QuerySet[Line]:
    return Line.objects.select_related("subdivision", "recorded_by")


def latest(kind: Line.Kind, subdivision_ids: Collection[int], *, before: datetime | None = None) -> Line | None:
    found = lines().filter(kind=kind, subdivision__in=subdivision_ids, struck_at=None)
    return (found.filter(at__lt=before) if before else found).order_by("at", "id").last()


def duties() -> QuerySet[Duty]:
    return Duty.objects.select_related("train", "employee", "subdivision")


def on_duty(subdivision_ids: Collection[int]) -> QuerySet[Duty]:
    """Crews that went on duty here, and crews whose train has since come here."""
    here = claims.pieces().filter(subdivision__in=subdivision_ids).values("claim__holder")
    return duties().filter(Q(subdivision__in=subdivision_ids) | Q(train__in=here), off_duty_at=None).order_by("id")
