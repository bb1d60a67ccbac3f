from django.contrib.postgres.fields import ArrayField
from django.db import models

from audit.models import Entry, append_only
from railroad.models import Employee


class Review(models.Model):
    """A supervisor's word on one exception."""

    entry = models.OneToOneField(Entry, models.PROTECT, primary_key=True, related_name="review")
    note = models.TextField()
    reviewed_by = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    reviewed_at = models.DateTimeField()

    class Meta:
        triggers = append_only()


class Bundle(models.Model):
    """What one incident bundle shows, so that the same file can be had again. `entry` recorded its export."""

    entry = models.OneToOneField(Entry, models.PROTECT, primary_key=True, related_name="+")
    chosen = ArrayField(models.BigIntegerField())

    class Meta:
        triggers = append_only()

    @property
    def filename(self) -> str:
        return f"incident-bundle-{self.pk}.zip"
