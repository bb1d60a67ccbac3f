from django.db import models
from django.db.models import Q

from audit import clock
from audit.models import append_only
from ontrack.models.record import SafetyRecord, Standing, kept
from railroad.models import Employee, choices
from rulebook import times
from rulebook.ontrack import check_ins


class Trip(SafetyRecord):
    """One spell of travelling or working alone. Its author is the worker, whoever took the call."""

    shelf = "check-ins"
    contact = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")  # None is the dispatcher.
    destination = models.TextField()
    last_location = models.TextField()
    in_slide_zone = models.BooleanField(default=False)
    due_at = models.DateTimeField()
    escalates_at = models.DateTimeField(null=True)  # Set when a check-in is missed. The next call clears both.
    escalated_at = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(name="one_open_trip", fields=["author"], condition=Q(ended_at=None))]
        triggers = kept(
            "destination", "last_location", "in_slide_zone", "due_at", "escalates_at", "escalated_at", "ended_at"
        )

    @property
    def overdue(self) -> bool:
        return self.ended_at is None and self.due_at <= clock.now()

    @property
    def whereabouts(self) -> str:
        where = "entering a slide zone at" if self.in_slide_zone else "at"
        return f"Last heard {where} {self.last_location}, {self.subdivision.name}, bound for {self.destination}."

    @property
    def alarm(self) -> str:
        return f"{self.author.name} did not check in at {times.written(self.due_at, self.zone)}. {self.whereabouts}"

    @property
    def standing(self) -> Standing:
        if self.ended_at:
            return "info", "Finished"
        if self.overdue:
            return "alarm", "Check-in missed"
        return ("caution", "In a slide zone") if self.in_slide_zone else ("effect", "In touch")


class Call(models.Model):
    trip = models.ForeignKey(Trip, models.PROTECT, related_name="calls")
    word = models.CharField(max_length=30, choices=choices(check_ins.Word))
    text = models.TextField()
    late = models.BooleanField(default=False)
    at = models.DateTimeField()
    recorded_by = models.ForeignKey(Employee, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
        triggers = append_only()
