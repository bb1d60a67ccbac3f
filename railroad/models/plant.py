"""Positions are thousandths of a mile along the subdivision; rulebook.mileposts turns them into labels."""

from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Lower

from railroad.models.desks import Desk
from railroad.models.fields import NAME_LENGTH, choices
from rulebook.mileposts import Scale
from rulebook.territory import OPPOSITE, Method, SwitchKind, TrackKind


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
