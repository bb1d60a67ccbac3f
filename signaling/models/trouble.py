"""Trouble reports, their duties, and maintainers' tests. Names and wording are kept as they were."""

from datetime import datetime

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q

from bulletins.models import Bulletin
from railroad.models import Employee, Subdivision, choices
from rulebook.signals.findings import Outcome
from rulebook.signals.testing import Check
from rulebook.signals.trouble import DutyKind, TroubleKind

_REPAIR = ["repaired_at", "repaired_by", "repair_action"]
_WITHDRAWAL = ["withdrawn_at", "withdrawn_by", "withdrawal_reason"]
OPEN = Q(repaired_at=None, withdrawn_at=None)


class Trouble(models.Model):
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=30, choices=choices(TroubleKind))
    about = models.TextField()  # What is at fault, such as "signal:4". Reports of one kind about one thing are joined.
    title = models.TextField()
    description = models.TextField(blank=True)
    held_signals = ArrayField(models.TextField(), default=list)
    bulletin = models.OneToOneField(Bulletin, models.PROTECT, null=True, related_name="+")
    reported_by = models.TextField()
    reported_at = models.DateTimeField()
    taken_by = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    taken_at_desk = models.BooleanField()  # Otherwise it is news to the dispatcher.
    repaired_at = models.DateTimeField(null=True)
    repaired_by = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")
    repair_action = models.TextField(blank=True)
    withdrawn_at = models.DateTimeField(null=True)  # It was a mistake, and nothing was repaired.
    withdrawn_by = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")
    withdrawal_reason = models.TextField(blank=True, default="", db_default="")

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_open_trouble", fields=["subdivision", "kind", "about"], condition=OPEN)
        ]
        triggers = [
            pgtrigger.ReadOnly(name="never_edited", exclude=["bulletin", *_REPAIR, *_WITHDRAWAL]),
            pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete),
        ]

    @property
    def subject(self) -> str:
        return f"signal_trouble:{self.id}"

    @property
    def closed_at(self) -> datetime | None:
        return self.repaired_at or self.withdrawn_at

    @property
    def origin_id(self) -> int | None:
        """For one that protects track across a junction: the report of the trouble itself."""
        kind, _, key = self.about.partition(":")
        return int(key) if kind == "signal_trouble" else None

    @property
    def open_duties(self) -> list["Duty"]:
        return [duty for duty in self.duties.all() if duty.is_open]


class FurtherReport(models.Model):
    trouble = models.ForeignKey(Trouble, models.PROTECT, related_name="further_reports")
    description = models.TextField(blank=True)
    reported_by = models.TextField()
    reported_at = models.DateTimeField()
    taken_by = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["id"]


class Duty(models.Model):
    trouble = models.ForeignKey(Trouble, models.PROTECT, related_name="duties")
    kind = models.CharField(max_length=20, choices=choices(DutyKind))
    text = models.TextField()
    rule = models.TextField(blank=True)
    due_at = models.DateTimeField()
    done_at = models.DateTimeField(null=True)
    done_by = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")
    note = models.TextField(blank=True)
    lapsed_at = models.DateTimeField(null=True)  # The repair, or the report's withdrawal, came first.

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(name="one_signal_duty_of_a_kind", fields=["trouble", "kind"])]

    @property
    def is_open(self) -> bool:
        return self.done_at is None and self.lapsed_at is None

    @property
    def subject(self) -> str:
        return f"signal_duty:{self.id}"


class SignalTest(models.Model):
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20, choices=choices(Check))
    about = models.TextField(db_index=True)
    equipment = models.TextField()
    readings = models.JSONField()
    note = models.TextField(blank=True)
    section = models.TextField()
    outcome = models.CharField(max_length=20, choices=choices(Outcome))
    detail = models.TextField()
    # The report that it opened or joined.
    trouble = models.ForeignKey(Trouble, models.PROTECT, null=True, related_name="failed_tests")
    # For a failed test: the later one that the same equipment passed.
    made_good_by = models.ForeignKey("self", models.PROTECT, null=True, related_name="makes_good")
    tested_by = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    recorded_by = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        triggers = [
            pgtrigger.ReadOnly(name="never_edited", exclude=["made_good_by"]),
            pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete),
        ]

    @property
    def title(self) -> str:
        return f"{Check(self.kind).label} test of {self.equipment}"
