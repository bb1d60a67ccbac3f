"""A desk, its passing between dispatchers, and a second dispatcher's word."""

from datetime import datetime

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower

from railroad.models.fields import NAME_LENGTH, choices
from railroad.models.people import Employee
from rulebook import approvals


class Desk(models.Model):
    name = models.CharField(max_length=NAME_LENGTH)
    dispatcher = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="desks")
    taken_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(Lower("name"), name="desk_name")]


class Transfer(models.Model):
    """A desk passing from one dispatcher to the next, with the list of what was live on it."""

    class State(models.TextChoices):
        OFFERED = "offered"  # The outgoing dispatcher still has the desk.
        ASSIGNED = "assigned"  # A supervisor has moved the desk already, and the list has still to be accepted.
        ACCEPTED = "accepted"
        DECLINED = "declined"
        WITHDRAWN = "withdrawn"

    desk = models.ForeignKey(Desk, models.PROTECT, related_name="transfers")
    state = models.CharField(max_length=20, choices=State.choices)
    outgoing = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")
    incoming = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    supervisor = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")  # Who reassigned it.
    note = models.TextField(blank=True)  # The outgoing dispatcher's, or the supervisor's reason.
    offered_at = models.DateTimeField()
    offered_items = models.JSONField()
    closed_at = models.DateTimeField(null=True)
    accepted_items = models.JSONField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["desk"], condition=Q(closed_at=None), name="one_open_transfer")]

    @property
    def subject(self) -> str:
        return f"transfer:{self.id}"


class Approval(models.Model):
    """A second dispatcher's word for one exact request: a countersignature, or another desk's consent."""

    class State(models.TextChoices):
        REQUESTED = "requested"
        GIVEN = "given"
        DECLINED = "declined"
        WITHDRAWN = "withdrawn"
        USED = "used"

    kind = models.CharField(max_length=20, choices=choices(approvals.Kind))
    state = models.CharField(max_length=20, choices=State.choices, default=State.REQUESTED)
    fingerprint = models.CharField(max_length=64, db_index=True)  # Of the request.
    desk = models.ForeignKey(Desk, models.PROTECT, null=True, related_name="+")  # Whose consent is asked.
    subdivision_ids = ArrayField(models.BigIntegerField())
    subject = models.TextField(blank=True)  # Subject and holder are as in the journal.
    holder = models.TextField(blank=True)
    text = models.TextField()
    details = ArrayField(models.TextField(), default=list)
    requested_by = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    requested_at = models.DateTimeField()
    lapses_at = models.DateTimeField(db_index=True)
    answered_by = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")
    answered_at = models.DateTimeField(null=True)
    reason = models.TextField(blank=True)  # For declining.

    def state_at(self, now: datetime) -> str:
        is_open = self.state in (self.State.REQUESTED, self.State.GIVEN)
        return "lapsed" if is_open and self.lapses_at <= now else self.state

    def is_for(self, employee: Employee) -> bool:
        """Whether this is the word that is asked for."""
        if employee.id == self.requested_by_id:
            return False
        return self.desk.dispatcher_id == employee.id if self.desk else employee.is_qualified_dispatcher
