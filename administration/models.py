"""Uploads and the record of backups are in the database, since the web server and the worker may share nothing else."""

from datetime import timedelta

from django.db import models

from railroad.models import Employee

PART_BYTES = 4_000_000


class Upload(models.Model):
    class Kind(models.TextChoices):
        TERRITORY = "territory"
        INVENTORY = "inventory"  # The FRA's, of crossings.

    class State(models.TextChoices):
        RECEIVING = "receiving"
        CHECKING = "checking"
        REFUSED = "refused"
        READY = "ready"
        SAVING = "saving"
        SAVED = "saved"

    WORKING = (State.CHECKING, State.SAVING)

    kind = models.CharField(max_length=20, choices=Kind.choices)
    state = models.CharField(max_length=20, choices=State.choices, default=State.RECEIVING)
    files = models.JSONField()  # The name and size of each.
    options = models.JSONField(default=dict)
    uploaded_by = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField()
    attempts = models.PositiveSmallIntegerField(default=0)  # At the work that its state calls for.
    doing = models.TextField(blank=True)
    percent = models.PositiveSmallIntegerField(null=True)
    preview = models.JSONField(null=True)

    @property
    def is_working(self) -> bool:
        return self.state in self.WORKING


class Part(models.Model):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="parts")
    file = models.PositiveSmallIntegerField()  # Both count from 0.
    number = models.PositiveIntegerField()
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(name="one_of_each_part", fields=["upload", "file", "number"])]


class BackupPlan(models.Model):
    """What the worker's environment asks for. There is one row."""

    folder = models.TextField(blank=True)  # Blank if the worker takes none.
    hours = models.PositiveIntegerField()  # Between backups. With 0, none is expected.
    days = models.PositiveIntegerField()  # For which each is kept.
    encrypted = models.BooleanField()
    since = models.DateTimeField()  # Before the first backup, its lack is counted from here.
    asked_at = models.DateTimeField(null=True)  # A supervisor wants one now.
    alarmed_at = models.DateTimeField(null=True)

    @property
    def every(self) -> timedelta:
        return timedelta(hours=self.hours)


class Backup(models.Model):
    """One try. `clearpoint backup` never migrates, so it adds its row by SQL, which a new column must not break."""

    taken_at = models.DateTimeField()
    finished_at = models.DateTimeField(null=True)  # Set only if it is good.
    file = models.TextField()
    size = models.BigIntegerField(null=True)  # In bytes.
    is_scheduled = models.BooleanField(db_default=False)
    error = models.TextField(blank=True, db_default="")
    deleted_at = models.DateTimeField(null=True)
