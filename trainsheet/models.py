import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q

from railroad.models import CrewPost, Employee, Holder, Subdivision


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


class Duty(models.Model):
    """One crew member's time on duty with a train, and the time by which they say the law has them off."""

    train = models.ForeignKey(Holder, models.PROTECT, related_name="+")
    employee = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    position = models.CharField(max_length=20, choices=CrewPost.Position.choices)
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")  # Where it was recorded.
    on_duty_at = models.DateTimeField()
    limit_at = models.DateTimeField()
    off_duty_at = models.DateTimeField(null=True, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(name="one_duty", fields=["employee"], condition=Q(off_duty_at=None))]
        triggers = [pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete)]

    @property
    def subject(self) -> str:
        return f"duty:{self.id}"

    @property
    def who(self) -> str:
        return f"{self.employee.name}, {self.position} of {self.train.name},"
