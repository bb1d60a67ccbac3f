"""Positions are thousandths of a mile along the subdivision; rulebook.mileposts turns them into labels."""

import uuid
from collections.abc import Iterable
from datetime import date, datetime
from enum import StrEnum

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.postgres.fields import ArrayField
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Lower

from rulebook import approvals
from rulebook.mileposts import Scale
from rulebook.territory import OPPOSITE, Method, SwitchKind, TrackKind
from rulebook.uses import Party

NAME_LENGTH = 80
_MINUTES = [MinValueValidator(1), MaxValueValidator(240)]
_DAYS = RegexValidator(r"(?i)^((Mon|Tue|Wed|Thu|Fri|Sat|Sun)\b[ ,]*){0,6}$", "Name up to six days, such as Sat Sun.")


def choices(values: Iterable[StrEnum | str]) -> list[tuple[str, str]]:
    return [(str(value), str(value).replace("_", " ")) for value in values]


class Railroad(models.Model):
    """The one row of railroad-wide settings."""

    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    is_demo = models.BooleanField(default=False)
    is_training = models.BooleanField(default=False)
    after_arrival = models.BooleanField(default=False)
    federal_crossing_table = models.BooleanField(default=False)  # In place of the stricter Rule 6.32.2.
    require_second_factor = models.BooleanField(default=True)
    warning_minutes = models.PositiveSmallIntegerField(default=15, validators=_MINUTES)  # Before a time limit.
    escalation_minutes = models.PositiveSmallIntegerField(default=10, validators=_MINUTES)  # With nobody acting.
    weekend = models.CharField(max_length=40, blank=True, default="Sat Sun", validators=[_DAYS])
    # Changes with every change of territory, which is how each process knows that its copy is old.
    territory_version = models.UUIDField(default=uuid.uuid4)

    class Meta:
        constraints = [models.CheckConstraint(name="one_railroad", condition=Q(id=1))]

    @property
    def stamp(self) -> str:
        """What every copy must say, where the records are not a working railroad's."""
        kind = "TRAINING" if self.is_training else "DEMONSTRATION" if self.is_demo else ""
        return kind and f"{kind}: NOT FOR OPERATING USE"


class Holiday(models.Model):
    date = models.DateField(unique=True)
    name = models.CharField(max_length=NAME_LENGTH)


class EmployeeManager(BaseUserManager["Employee"]):
    def get_by_natural_key(self, username: str | None) -> "Employee":
        return self.get(username__iexact=username)


class Employee(AbstractBaseUser):
    class Role(models.TextChoices):
        DISPATCHER = "dispatcher"
        EMPLOYEE = "employee"
        SUPERVISOR = "supervisor"

    username = models.CharField(max_length=NAME_LENGTH, unique=True)
    name = models.CharField(max_length=NAME_LENGTH)
    initials = models.CharField(max_length=6)
    role = models.CharField(max_length=20, choices=Role.choices)
    craft = models.CharField(max_length=NAME_LENGTH, blank=True)
    qualified = models.BooleanField(default=False)  # As employee in charge.
    qualified_until = models.DateField(null=True, blank=True)  # The last day that it is good for.
    is_trainee = models.BooleanField(default=False)  # Means something only for a dispatcher.
    is_active = models.BooleanField(default=True)

    USERNAME_FIELD = "username"
    objects = EmployeeManager()

    @property
    def standing(self) -> str:
        """The role, with whatever narrows it."""
        training = "trainee " if self.is_trainee and self.role == self.Role.DISPATCHER else ""
        return f"{'' if self.is_active else 'inactive '}{training}{self.role}"

    @property
    def is_qualified_dispatcher(self) -> bool:
        return self.is_active and self.role == self.Role.DISPATCHER and not self.is_trainee

    def is_qualified_on(self, day: date) -> bool:
        return self.is_active and self.qualified and (self.qualified_until is None or day <= self.qualified_until)


class Holder(models.Model):
    """A train, or an employee as one who can hold track. One table, so no name can mean both."""

    name = models.CharField(max_length=NAME_LENGTH)  # A train's name, or a username.
    key = models.TextField(unique=True)
    employee = models.OneToOneField(Employee, models.PROTECT, null=True, related_name="holder")

    @property
    def is_train(self) -> bool:
        return self.employee_id is None

    @property
    def title(self) -> str:
        """What the holder is called on a form and on the radio."""
        return self.employee.name if self.employee else self.name

    @property
    def party(self) -> Party:
        return Party(self.id, self.name, self.title, self.is_train)


class CrewPost(models.Model):
    """One employee's time on one train."""

    class Position(models.TextChoices):
        CONDUCTOR = "conductor"
        ENGINEER = "engineer"

    train = models.ForeignKey(Holder, models.PROTECT, related_name="posts")
    employee = models.ForeignKey(Employee, models.PROTECT, related_name="posts")
    position = models.CharField(max_length=20, choices=Position.choices)
    started_at = models.DateTimeField()
    ended_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_to_a_post", fields=["train", "position"], condition=Q(ended_at=None))
        ]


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


class Subdivision(models.Model):
    name = models.CharField(max_length=NAME_LENGTH)
    prefix = models.CharField(max_length=3, blank=True)
    equations = models.TextField(blank=True, default="")  # Missing and repeated miles, as `Scale` reads them.
    low = models.IntegerField()
    high = models.IntegerField()
    increasing = models.CharField(max_length=5, choices=choices(OPPOSITE))
    time_zone = models.CharField(max_length=64)
    desk = models.ForeignKey(Desk, models.PROTECT, related_name="subdivisions")
    radio_blocking = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(Lower("name"), name="subdivision_name"),
            models.CheckConstraint(name="subdivision_has_length", condition=Q(low__lt=F("high"))),
        ]

    @property
    def scale(self) -> Scale:
        return Scale(self.prefix, self.equations)


class Track(models.Model):
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="tracks")
    name = models.CharField(max_length=NAME_LENGTH)
    kind = models.CharField(max_length=20, choices=choices(TrackKind))

    class Meta:
        constraints = [models.UniqueConstraint("subdivision", Lower("name"), name="track_name")]


class Stretch(models.Model):
    """Part of a track with one method of operation and one speed."""

    track = models.ForeignKey(Track, models.CASCADE, related_name="stretches")
    low = models.IntegerField()
    high = models.IntegerField()
    method = models.CharField(max_length=20, choices=choices(Method))
    signaled = models.BooleanField()
    max_mph = models.PositiveSmallIntegerField(null=True)

    class Meta:
        constraints = [models.CheckConstraint(name="stretch_has_length", condition=Q(low__lt=F("high")))]


class Station(models.Model):
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="stations")
    name = models.CharField(max_length=NAME_LENGTH)
    position = models.IntegerField()
    siding = models.ForeignKey(Track, models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint("subdivision", Lower("name"), name="station_name")]


class Switch(models.Model):
    """At a junction the other track belongs to another subdivision. With no other track, it leads off the map."""

    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="switches")
    name = models.CharField(max_length=NAME_LENGTH)
    kind = models.CharField(max_length=20, choices=choices(SwitchKind))
    track = models.ForeignKey(Track, models.PROTECT, related_name="+")
    position = models.IntegerField()
    clearance = models.IntegerField()
    other_track = models.ForeignKey(Track, models.PROTECT, null=True, related_name="+")
    other_position = models.IntegerField(null=True)  # Null where it is the same as on the first track.
    other_clearance = models.IntegerField(null=True)
    control_point = models.CharField(max_length=NAME_LENGTH, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint("subdivision", Lower("name"), name="switch_name"),
            models.CheckConstraint(name="switch_has_length", condition=~Q(position=F("clearance"))),
        ]


class Crossing(models.Model):
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="crossings")
    dot_number = models.CharField(max_length=7, blank=True)
    name = models.CharField(max_length=NAME_LENGTH)
    position = models.IntegerField()
    warning = models.CharField(max_length=NAME_LENGTH, blank=True)
    police_name = models.CharField(max_length=NAME_LENGTH, blank=True)
    police_phone = models.CharField(max_length=40, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(name="dot_number", fields=["dot_number"], condition=~Q(dot_number=""))]
