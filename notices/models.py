from django.db import models
from django.db.models import Q

from railroad.models import Employee, Holder, Subdivision

OPEN = Q(acknowledged_at=None, withdrawn_at=None)
WAITING = Q(sent_at=None, dropped_at=None, given_up_at=None)


class Notice(models.Model):
    """Something that one holder must be told. It stays open until they acknowledge it."""

    holder = models.ForeignKey(Holder, models.PROTECT, related_name="notices")
    kind = models.CharField(max_length=30)
    text = models.TextField()
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, null=True, related_name="+")
    # Plain ids: the apps that raise notices sit above this one.
    authority_id = models.BigIntegerField(null=True)
    bulletin_id = models.BigIntegerField(null=True)
    subject = models.TextField(blank=True)  # What it tells of, such as "bulletin_line:7".
    raised_at = models.DateTimeField()
    escalated_at = models.DateTimeField(null=True)
    acknowledged_at = models.DateTimeField(null=True)
    acknowledged_by = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")
    acknowledged_via = models.CharField(max_length=10, blank=True)  # "radio", "device" or "authority".
    withdrawn_at = models.DateTimeField(null=True)  # What it tells of has ended.
    outdated_at = models.DateTimeField(null=True)  # The same, of one that is not withdrawn. Its copies are dropped.

    class Meta:
        indexes = [
            models.Index(name="open_notices", fields=["subdivision"], condition=OPEN),
            models.Index(name="notices_by_subject", fields=["subject"]),
            models.Index(name="notices_by_authority", fields=["authority_id"]),
            models.Index(name="notices_by_bulletin", fields=["bulletin_id"]),
        ]

    @property
    def is_open(self) -> bool:
        return self.acknowledged_at is None and self.withdrawn_at is None


class Deadline(models.Model):
    """A moment at which something is looked at again. It is never cancelled: its handler decides if it matters."""

    kind = models.CharField(max_length=40)
    subject_id = models.BigIntegerField()
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, null=True, related_name="+")
    due_at = models.DateTimeField()
    fired_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(name="pending_deadlines", fields=["due_at"], condition=Q(fired_at=None))]


class Heartbeat(models.Model):
    """When the worker last finished a sweep."""

    at = models.DateTimeField()


class Channel(models.Model):
    """Somewhere outside Clearpoint that notices are copied to."""

    class Audience(models.TextChoices):
        PERSON = "person"  # One person's notices, and those of a train that they crew.
        DESK = "desk"  # Everything that reaches a desk's queue.
        SUPERVISORS = "supervisors"  # Escalations.

    name = models.CharField(max_length=80)
    url = models.TextField()  # An Apprise URL. It holds a password, so it is never shown or journaled.
    audience = models.CharField(max_length=20, choices=Audience.choices)
    employee = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")
    is_active = models.BooleanField(default=True)


class Delivery(models.Model):
    """The outbox. A row commits with its notice and is marked sent only after the send.

    A write makes one row for each channel. The worker, which alone reads the URL, makes it one for each recipient.
    """

    channel = models.ForeignKey(Channel, models.PROTECT, related_name="deliveries")
    notice = models.ForeignKey(Notice, models.PROTECT, null=True, related_name="deliveries")
    recipient = models.PositiveSmallIntegerField(null=True)  # Its place among the URL's recipients.
    address = models.TextField(blank=True, db_default="")  # That recipient, in words that hold no password.
    title = models.TextField()
    body = models.TextField()
    created_at = models.DateTimeField()
    due_at = models.DateTimeField()
    attempts = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)
    sent_at = models.DateTimeField(null=True)
    dropped_at = models.DateTimeField(null=True)  # It was no longer true when its turn came.
    given_up_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(name="waiting_deliveries", fields=["channel", "recipient", "id"], condition=WAITING),
            models.Index(name="lost_deliveries", fields=["given_up_at"], condition=Q(given_up_at__isnull=False)),
        ]
