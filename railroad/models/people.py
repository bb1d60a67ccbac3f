"""Employees, trains and crews."""

from datetime import date, datetime

import pgtrigger
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models import Q

from railroad.models.fields import NAME_LENGTH
from rulebook.uses import Party

ON_DUTY = Q(on_duty_at__isnull=False, off_duty_at=None)  # Of a CrewPost.
HAS_ACCESS = Q(is_active=True, suspended_at=None)  # Of an Employee.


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
    signal_qualified = models.BooleanField(default=False)  # To make signal tests and repairs.
    signal_qualified_until = models.DateField(null=True, blank=True)
    is_trainee = models.BooleanField(default=False)  # Means something only for a dispatcher.
    is_active = models.BooleanField(default=True)
    suspended_at = models.DateTimeField(null=True, blank=True)
    suspension_reason = models.TextField(blank=True)
    times_signed_out = models.PositiveIntegerField(default=0)  # Of every browser at once, by `ending_access`.

    USERNAME_FIELD = "username"
    objects = EmployeeManager()

    def get_session_auth_hash(self) -> str:
        """Django ends a session whose hash differs, so one that was begun just as the others were ended ends too."""
        of_password = super().get_session_auth_hash()
        return f"{of_password}.{self.times_signed_out}" if self.times_signed_out else of_password

    @property
    def has_access(self) -> bool:
        return self.is_active and self.suspended_at is None

    @property
    def why_no_access(self) -> str:
        """It is said at the desk too, so it never has the reason for a suspension."""
        return f"{self.name} is {'suspended' if self.is_active else 'no longer active'}"

    @property
    def standing(self) -> str:
        """The role, with whatever narrows it."""
        training = "trainee " if self.is_trainee and self.role == self.Role.DISPATCHER else ""
        return f"{'' if self.is_active else 'inactive '}{training}{self.role}"

    @property
    def is_qualified_dispatcher(self) -> bool:
        return self.has_access and self.role == self.Role.DISPATCHER and not self.is_trainee

    def was_suspended_at(self, moment: datetime) -> bool:
        return self.suspended_at is not None and self.suspended_at <= moment

    def is_qualified_on(self, day: date) -> bool:
        return self.is_active and self.qualified and day <= (self.qualified_until or day)

    def is_signal_qualified_on(self, day: date) -> bool:
        return self.has_access and self.signal_qualified and day <= (self.signal_qualified_until or day)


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
    """One employee's time on one train. Until `ended_at` they speak for it. Only `railroad.crews` changes that.

    Their hours are on the same row, and may outlast it: a crew that is relieved is on duty until it is recorded off.
    """

    class Position(models.TextChoices):
        CONDUCTOR = "conductor"
        ENGINEER = "engineer"

    train = models.ForeignKey(Holder, models.PROTECT, related_name="posts")
    employee = models.ForeignKey(Employee, models.PROTECT, related_name="posts")
    position = models.CharField(max_length=20, choices=Position.choices)
    started_at = models.DateTimeField()
    ended_at = models.DateTimeField(null=True)
    ended_through = models.BigIntegerField(null=True)  # The train's last journal entry that is theirs to read.
    # The hours, as stated, where the train sheet has them.
    subdivision = models.ForeignKey("railroad.Subdivision", models.PROTECT, null=True, related_name="+")
    on_duty_at = models.DateTimeField(null=True)
    limit_at = models.DateTimeField(null=True)
    off_duty_at = models.DateTimeField(null=True, db_index=True)
    # Or else the earlier post that has them, for someone who came to this one without going off duty.
    continues = models.ForeignKey("self", models.PROTECT, null=True, related_name="later_posts")

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_to_a_post", fields=["train", "position"], condition=Q(ended_at=None)),
            models.UniqueConstraint(name="one_tour_at_a_time", fields=["employee"], condition=ON_DUTY),
            models.CheckConstraint(name="off_duty_is_off_the_train", condition=Q(off_duty_at=None) | ~Q(ended_at=None)),
        ]
        triggers = [
            pgtrigger.Protect(
                name="hours_never_deleted",
                operation=pgtrigger.Delete,
                condition=pgtrigger.Q(old__on_duty_at__isnull=False),
            )
        ]

    @property
    def hours(self) -> "CrewPost | None":
        """The row that has the duty times under which this post is worked."""
        return self if self.on_duty_at else self.continues
