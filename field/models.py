from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from knox.models import AuthToken

from authorities.models import Authority
from bulletins.models import Bulletin
from railroad.models import Employee, Holder, Subdivision


class Device(models.Model):
    """One employee's phone or tablet. Its token is kept as a digest, in knox's table."""

    employee = models.ForeignKey(Employee, models.PROTECT, related_name="devices")
    name = models.CharField(max_length=80)
    token = models.OneToOneField(AuthToken, models.SET_NULL, null=True, related_name="device")
    key = models.CharField(max_length=64)  # In hex. It seals this device's copies of authorities.
    session_key = models.CharField(max_length=40, blank=True)  # The sign-in that set it up, which ends with it.
    enrolled_at = models.DateTimeField()
    expires_at = models.DateTimeField()
    synced_at = models.DateTimeField(null=True)
    clock_error_seconds = models.BigIntegerField(null=True)  # Ahead of the server's clock, at its last sync.
    revoked_at = models.DateTimeField(null=True)
    revoked_by = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")

    @property
    def subject(self) -> str:
        return f"device:{self.id}"


class AuthorityRequest(models.Model):
    """A crew's request for track or for more time. It holds nothing."""

    class State(models.TextChoices):
        REQUESTED = "requested"
        GRANTED = "granted"
        DECLINED = "declined"
        WITHDRAWN = "withdrawn"

    holder = models.ForeignKey(Holder, models.PROTECT, related_name="+")
    subdivision_ids = ArrayField(models.BigIntegerField())
    asked = models.JSONField()  # The body that would have issued it when it was made.
    extends = models.ForeignKey(Authority, models.PROTECT, null=True, related_name="+")  # For more time.
    summary = models.TextField()
    location = models.TextField()
    remarks = models.TextField(blank=True)
    state = models.CharField(max_length=20, choices=State.choices, default=State.REQUESTED)
    requested_at = models.DateTimeField()
    requested_by = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    decided_at = models.DateTimeField(null=True)
    reason = models.TextField(blank=True)  # For declining it.
    authority = models.OneToOneField(Authority, models.PROTECT, null=True, related_name="+")
    changed = models.BooleanField(default=False)  # What was granted is not what was asked.

    class Meta:
        indexes = [models.Index(name="waiting_requests", fields=["holder"], condition=Q(state="requested"))]

    @property
    def subject(self) -> str:
        return f"authority_request:{self.id}"


class Defect(models.Model):
    """Something wrong with the track, as a crew found it. It waits on the desk until the dispatcher has reviewed it."""

    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")
    track = models.TextField(blank=True)  # No track means all.
    from_mp = models.TextField()
    to_mp = models.TextField()
    description = models.TextField()
    summary = models.TextField()
    found_at = models.DateTimeField()
    reported_at = models.DateTimeField()
    reported_by = models.ForeignKey(Holder, models.PROTECT, related_name="+")
    bulletin = models.ForeignKey(Bulletin, models.PROTECT, null=True, related_name="+")
    # The Form F that tells of one with no speed, until the review.
    warning = models.ForeignKey(Bulletin, models.PROTECT, null=True, related_name="+")
    reviewed_at = models.DateTimeField(null=True)
    action = models.TextField(blank=True)

    class Meta:
        indexes = [models.Index(name="unreviewed_defects", fields=["subdivision"], condition=Q(reviewed_at=None))]

    @property
    def subject(self) -> str:
        return f"defect:{self.id}"
