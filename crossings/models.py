from datetime import datetime

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.db.models.functions import Coalesce

from bulletins.models import Bulletin
from railroad.models import Crossing, Employee, Subdivision, choices
from rulebook import malfunctions
from rulebook.crossing_duties import Task
from rulebook.malfunctions import Flaggers, Kind, Protection, Ruling

OPEN = Q(repaired_at=None, withdrawn_at=None)


def _kept() -> pgtrigger.Trigger:
    return pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete)


class Malfunction(models.Model):
    """One trouble at one crossing, from the first call to its repair or withdrawal (49 CFR 234.109, 234.313)."""

    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")
    position = models.IntegerField()
    crossing = models.ForeignKey(Crossing, models.PROTECT, null=True, related_name="malfunctions")
    highway = models.TextField(blank=True)  # These three are as they were when it was reported.
    dot_number = models.TextField(blank=True)
    mp = models.TextField()
    trouble = models.CharField(max_length=20)
    kind = models.CharField(max_length=20, choices=choices(Kind))  # The worst that any call has told of.
    received_at = models.DateTimeField()
    # Null only until the write that opens the report has issued it.
    bulletin = models.OneToOneField(Bulletin, models.PROTECT, null=True, related_name="+")
    flaggers = models.CharField(max_length=20, choices=choices(Flaggers), default=Flaggers.NONE.value)
    officer = models.BooleanField(default=False)
    out_of_service = models.BooleanField(default=False)
    federal_table = models.BooleanField(default=False)  # The railroad's setting when the bulletin was last written.
    repaired_at = models.DateTimeField(null=True)
    repaired_by = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")
    repair_action = models.TextField(blank=True)
    cause = models.TextField(blank=True)
    withdrawn_at = models.DateTimeField(null=True)  # It was a mistake, and nothing was repaired.
    withdrawn_by = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")
    withdrawal_reason = models.TextField(blank=True, default="", db_default="")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                "subdivision",
                "position",
                Coalesce("crossing", 0, output_field=models.BigIntegerField()),
                "trouble",
                name="one_open_report_of_a_trouble",
                condition=OPEN,
            )
        ]
        triggers = [
            _kept(),
            pgtrigger.Protect(
                name="final_once_repaired",
                operation=pgtrigger.Update,
                condition=pgtrigger.Q(old__repaired_at__isnull=False),
            ),
            pgtrigger.Protect(
                name="final_once_withdrawn",
                operation=pgtrigger.Update,
                condition=pgtrigger.Q(old__withdrawn_at__isnull=False),
            ),
        ]

    @property
    def subject(self) -> str:
        return f"malfunction:{self.id}"

    @property
    def closed_at(self) -> datetime | None:
        return self.repaired_at or self.withdrawn_at

    @property
    def doubts(self) -> list["Doubt"]:
        return list(dict.fromkeys(call.doubt for call in self.calls.all() if call.doubt))

    @property
    def place(self) -> str:
        return f"{self.highway or 'Crossing'} at MP {self.mp.removesuffix('.0')}"

    @property
    def title(self) -> str:
        return f"Crossing report {self.id}, {self.place}"

    @property
    def kind_label(self) -> str:
        return Kind(self.kind).label

    @property
    def protection(self) -> Protection:
        return Protection(Flaggers(self.flaggers), self.officer, self.out_of_service)

    @property
    def ruling(self) -> Ruling:
        return malfunctions.REPAIRED if self.closed_at else self.ruling_under(self.federal_table)

    def ruling_under(self, federal_table: bool) -> Ruling:
        return malfunctions.ruling(Kind(self.kind), self.protection, federal_table=federal_table)


class Doubt(models.Model):
    """A call whose street, milepost or DOT number disagree. Each place that it may mean has a report of its own."""

    reports = models.ManyToManyField(Malfunction, related_name="+")
    text = models.TextField()
    unplaced = models.TextField(blank=True)  # A street that was named, and is none of those places.
    raised_at = models.DateTimeField()
    settled_at = models.DateTimeField(null=True)
    settled_by = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")
    outcome = models.TextField(blank=True)
    ruled_out = ArrayField(models.BigIntegerField(), default=list)  # The reports that the call did not mean.

    class Meta:
        triggers = [_kept()]


class Call(models.Model):
    class Reporter(models.TextChoices):
        EMPLOYEE = "employee", "an employee"
        POLICE = "police", "the police"
        OFFICIAL = "official", "a public official"
        PUBLIC = "public", "a member of the public"

    malfunction = models.ForeignKey(Malfunction, models.PROTECT, related_name="calls")
    kind = models.CharField(max_length=20, choices=choices(Kind))
    reporter = models.CharField(max_length=20, choices=Reporter.choices)
    caller_name = models.TextField(blank=True)
    caller_phone = models.TextField(blank=True)
    details = models.TextField(blank=True)
    highway = models.TextField(blank=True, default="", db_default="")  # As the caller named it.
    doubt = models.ForeignKey(Doubt, models.PROTECT, null=True, related_name="calls")
    received_at = models.DateTimeField()
    taken_by = models.ForeignKey(Employee, models.PROTECT, related_name="+")

    class Meta:
        triggers = [_kept(), pgtrigger.ReadOnly(name="never_edited")]

    @property
    def kind_label(self) -> str:
        return Kind(self.kind).label

    @property
    def caller(self) -> str:
        return ", ".join(filter(None, (self.get_reporter_display(), self.caller_name, self.caller_phone)))


class Impact(models.Model):
    """On-track equipment struck, or was struck by, a vehicle or a person (49 CFR 234.7)."""

    malfunction = models.ForeignKey(Malfunction, models.PROTECT, related_name="impacts")
    occurred_at = models.DateTimeField()
    circumstances = models.TextField()
    killed = models.PositiveSmallIntegerField(null=True)  # Null is not known.
    injured = models.PositiveSmallIntegerField(null=True)
    highway_mph = models.PositiveSmallIntegerField(null=True)

    class Meta:
        triggers = [_kept(), pgtrigger.ReadOnly(name="never_edited")]


class Duty(models.Model):
    """Someone other than a train who must be told. Trains are told by the bulletin's notices."""

    malfunction = models.ForeignKey(Malfunction, models.PROTECT, related_name="duties")
    task = models.CharField(max_length=20, choices=choices(Task))
    opened_at = models.DateTimeField()
    due_at = models.DateTimeField(null=True)  # Null is at once.
    closed_at = models.DateTimeField(null=True)
    closed_by = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")
    told = models.TextField(blank=True)  # Who took the call, a filing's reference, or why it was not needed.
    lapsed = models.BooleanField(default=False, db_default=False)  # Closed undone, as the report was withdrawn.

    class Meta:
        indexes = [models.Index(name="open_crossing_duties", fields=["malfunction"], condition=Q(closed_at=None))]
        triggers = [_kept()]

    @property
    def subject(self) -> str:
        return f"crossing_duty:{self.id}"

    @property
    def label(self) -> str:
        return Task(self.task).label
