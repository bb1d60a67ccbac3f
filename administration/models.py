"""An upload waits in the database, since the web server and the worker that reads it may share nothing else."""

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
