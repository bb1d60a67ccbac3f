"""What is set once for the whole railroad."""

import uuid

from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.db.models import Q

from railroad.models.fields import NAME_LENGTH

_MINUTES = [MinValueValidator(1), MaxValueValidator(240)]
_DAYS = RegexValidator(r"(?i)^((Mon|Tue|Wed|Thu|Fri|Sat|Sun)\b[ ,]*){0,6}$", "Name up to six days, such as Sat Sun.")


class Railroad(models.Model):
    """The one row of railroad-wide settings."""

    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    is_demo = models.BooleanField(default=False)
    is_training = models.BooleanField(default=False)
    after_arrival = models.BooleanField(default=False)
    federal_crossing_table = models.BooleanField(default=False)  # In place of the stricter Rule 6.32.2.
    check_handled_switches = models.BooleanField(default=False)  # The next train approaches one prepared to stop.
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
