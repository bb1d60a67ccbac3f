from django.db import models

from audit.models import append_only
from ontrack.models.record import SafetyRecord, Standing, kept
from railroad.models import Employee, choices
from rulebook.ontrack import methods


class Briefing(SafetyRecord):
    shelf = "briefings"
    protection = models.CharField(max_length=30, choices=choices(methods.Protection))
    is_lone = models.BooleanField(default=False)
    answers = models.JSONField(default=dict)  # As given, for a follow-up to start from.
    follows = models.OneToOneField("self", models.PROTECT, null=True, related_name="follow_up")

    class Meta:
        triggers = append_only()

    @property
    def complete(self) -> bool:
        return all(each.acknowledged_at for each in self.workers.all())

    @property
    def superseded(self) -> bool:
        return hasattr(self, "follow_up")

    @property
    def standing(self) -> Standing:
        if self.superseded:
            return "info", "Briefed again"
        if self.warnings:
            return "alarm", "Complete, with a warning" if self.complete else "Not complete, with a warning"
        return ("effect", "Complete") if self.complete else ("caution", "Not complete")


class Attendee(models.Model):
    """One person at a briefing. A contractor has a name and no account."""

    briefing = models.ForeignKey(Briefing, models.PROTECT, related_name="workers")
    employee = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")
    name = models.TextField()
    acknowledged_at = models.DateTimeField(null=True)
    via = models.CharField(max_length=10, blank=True)  # "device", or "spoken" to whoever made the record.

    class Meta:
        ordering = ["id"]
        triggers = kept("acknowledged_at", "via")
