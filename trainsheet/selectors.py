from collections.abc import Collection
from datetime import datetime

from django.db.models import Q, QuerySet

from claims import selectors as claims
from railroad.models import CrewPost
from trainsheet.models import Duty, Line


def lines() -> QuerySet[Line]:
    return Line.objects.select_related("subdivision", "recorded_by")


def latest(kind: Line.Kind, subdivision_ids: Collection[int], *, before: datetime | None = None) -> Line | None:
    found = lines().filter(kind=kind, subdivision__in=subdivision_ids, struck_at=None)
    return (found.filter(at__lt=before) if before else found).order_by("at", "id").last()


def duties() -> QuerySet[Duty]:
    return Duty.objects.select_related("train", "employee", "subdivision").prefetch_related("later_posts__train")


def on_duty(subdivision_ids: Collection[int]) -> QuerySet[Duty]:
    """Crews that went on duty here, and crews whose train has since come here."""
    here = claims.pieces().filter(subdivision__in=subdivision_ids).values("claim__holder")
    moved = CrewPost.objects.filter(train__in=here, ended_at=None).values("continues")
    ours = Q(subdivision__in=subdivision_ids) | Q(train__in=here) | Q(id__in=moved)
    return duties().filter(ours, off_duty_at=None).order_by("id")
