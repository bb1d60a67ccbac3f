from datetime import datetime
from typing import Any, ClassVar

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models

from railroad.models import CrewPost, Employee, Subdivision


class Line(models.Model):
    """One thing written on the sheet. A mistake is struck out, and stays legible."""

    class Kind(models.TextChoices):
        TIMETABLE = "timetable"  # `place` is the dispatching office.
        WEATHER = "weather"
        ENGINES = "engines"
        ARRIVED = "arrived"
        DEPARTED = "departed"
        PASSED = "passed"
        UNUSUAL = "unusual"

    kind = models.CharField(max_length=20, choices=Kind.choices)
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    trains = ArrayField(models.TextField(), default=list)
    place = models.TextField(blank=True)
    position = models.IntegerField(null=True)
    direction = models.CharField(max_length=5, blank=True)
    text = models.TextField(blank=True)
    summary = models.TextField()
    recorded_at = models.DateTimeField()
    recorded_by = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    struck_at = models.DateTimeField(null=True)
    struck_reason = models.TextField(blank=True)

    class Meta:
        indexes = [
            models.Index(name="sheet_lines_by_kind", fields=["kind", "at"]),
            models.Index(name="sheet_lines_by_time", fields=["at"]),
        ]
        triggers = [
            pgtrigger.ReadOnly(name="never_edited", exclude=["struck_at", "struck_reason"]),
            pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete),
        ]

    @property
    def subject(self) -> str:
        return f"sheet_line:{self.id}"


STATION_TIMES = (Line.Kind.ARRIVED, Line.Kind.DEPARTED, Line.Kind.PASSED)


class DutyManager(models.Manager["Duty"]):
    def get_queryset(self) -> models.QuerySet["Duty"]:
        return super().get_queryset().filter(on_duty_at__isnull=False)


class Duty(CrewPost):
    """A post that has its hours: the time on duty, and the time by which they say the law has them off."""

    subdivision: Subdivision  # Where it was recorded.
    on_duty_at: datetime
    limit_at: datetime

    objects: ClassVar[DutyManager] = DutyManager()

    class Meta:
        proxy = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self._state.adding and not self.started_at:
            # Hours alone put nobody on a train.
            self.started_at = self.ended_at = self.on_duty_at
            self.ended_through = 0
        super().save(*args, **kwargs)

    @property
    def subject(self) -> str:
        return f"duty:{self.id}"

    @property
    def latest_post(self) -> CrewPost:
        """Where they are working these hours, or last were."""
        return max([self, *self.later_posts.all()], key=lambda post: (post.ended_at is None, post.started_at, post.id))

    @property
    def who(self) -> str:
        post = self.latest_post if self.ended_at else self
        return f"{self.employee.name}, {post.position} of {post.train.name},"
