from django.db import models

from audit import clock
from claims.models import Piece
from ontrack.models.record import SafetyRecord, Standing, kept
from railroad.models import Employee, choices
from rulebook import names
from rulebook.ontrack import methods


class Protection(SafetyRecord):
    """On-track safety that a worker sets up in the field. It holds no track in the dispatcher's sense."""

    shelf = "protections"
    method = models.CharField(max_length=30, choices=choices(methods.Protection))
    posted = models.ManyToManyField(Employee, related_name="+")  # Watchmen and flagmen.
    rests_on = models.ManyToManyField(Piece, related_name="+")  # The authority without which it does not stand.
    mph = models.PositiveSmallIntegerField(null=True)
    required_sight_feet = models.PositiveIntegerField(null=True)
    until = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)

    class Meta:
        triggers = kept("ended_at")

    @property
    def standing(self) -> Standing:
        if self.ended_at:
            return "info", "Ended"
        if self.until and self.until <= clock.now():
            return "alarm", "Past its time"
        if vars(self)["authority_lost"]:  # From selectors.protections.
            return "alarm", "Its authority has changed or ended"
        latest = {names.key(tag.unit): tag for tag in self.tags.all()}
        if any(tag.removed_at for tag in latest.values()):
            return "caution", "A tag is off"
        return ("caution", "In use, with a warning") if self.warnings else ("effect", "In use")


class LocomotiveTag(models.Model):
    protection = models.ForeignKey(Protection, models.PROTECT, related_name="tags")
    unit = models.TextField()
    affixed_at = models.DateTimeField()
    removed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]
        triggers = kept("removed_at")
