"""The signal plant, filled by imports. rulebook.signals.plant says what each field means."""

from typing import ClassVar

from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Lower

from railroad.models import NAME_LENGTH, Subdivision, Switch, Track, choices
from rulebook.signals.plant import ElementKind, Indication, SpringLayout
from rulebook.territory import OPPOSITE


class Equipment(models.Model):
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")
    name = models.CharField(max_length=NAME_LENGTH)
    track = models.ForeignKey(Track, models.PROTECT, related_name="+")
    in_service = models.BooleanField(default=True)  # Nothing is deleted, since reports and tests refer to it.

    class Meta:
        abstract = True
        constraints: ClassVar[list[models.BaseConstraint]] = [
            models.UniqueConstraint("subdivision", Lower("name"), name="%(class)s_name")
        ]


class Signal(Equipment):
    position = models.IntegerField()
    direction = models.CharField(max_length=5, choices=choices(OPPOSITE))
    approach_mph = models.PositiveSmallIntegerField(null=True)
    braking_feet = models.PositiveIntegerField(null=True)


class TrackCircuit(Equipment):
    low = models.IntegerField()
    high = models.IntegerField()

    class Meta(Equipment.Meta):
        constraints = [
            *Equipment.Meta.constraints,
            models.CheckConstraint(name="circuit_has_length", condition=Q(low__lt=F("high"))),
        ]


class RoadwayElement(Equipment):
    kind = models.CharField(max_length=20, choices=choices(ElementKind))
    position = models.IntegerField()
    signal = models.ForeignKey(Signal, models.PROTECT, null=True, related_name="+")


class Turnout(models.Model):
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")
    switch = models.OneToOneField(Switch, models.PROTECT, related_name="+")
    turnout_mph = models.PositiveSmallIntegerField(null=True)
    shunt_fouling = models.BooleanField(null=True)
    spring_layout = models.CharField(max_length=20, choices=choices(SpringLayout), blank=True)
    when_block_occupied = models.CharField(max_length=20, choices=choices(Indication), blank=True)
    when_train_opposing = models.CharField(max_length=20, choices=choices(Indication), blank=True)
    when_train_approaching = models.CharField(max_length=20, choices=choices(Indication), blank=True)
    detection_feet = models.PositiveIntegerField(null=True)
    time_locking = models.BooleanField(null=True)


class BrakingDistance(models.Model):
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")
    name = models.CharField(max_length=NAME_LENGTH)
    from_mph = models.PositiveSmallIntegerField()
    to_mph = models.PositiveSmallIntegerField(null=True)
    feet = models.PositiveIntegerField()
    direction = models.CharField(max_length=5, choices=choices(OPPOSITE), blank=True)

    class Meta:
        constraints = [models.UniqueConstraint("subdivision", Lower("name"), name="braking_distance_name")]


class Aspect(models.Model):
    name = models.CharField(max_length=NAME_LENGTH)
    indication = models.CharField(max_length=20, choices=choices(Indication))
    lights = models.TextField(blank=True)
    mph = models.PositiveSmallIntegerField(null=True)
    lamp_out = models.CharField(max_length=NAME_LENGTH, blank=True)
    marker = models.CharField(max_length=NAME_LENGTH, blank=True)
    marker_missing = models.CharField(max_length=NAME_LENGTH, blank=True)
    effective_on = models.DateField(null=True)
    filed_on = models.DateField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(Lower("name"), name="aspect_name")]


class Tolerance(models.Model):
    kind = models.CharField(max_length=20, choices=choices(ElementKind), unique=True)
    min_height_inches = models.DecimalField(max_digits=9, decimal_places=6)
    max_height_inches = models.DecimalField(max_digits=9, decimal_places=6)
    min_distance_inches = models.DecimalField(max_digits=9, decimal_places=6)
    max_distance_inches = models.DecimalField(max_digits=9, decimal_places=6)
