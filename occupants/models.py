import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.db.models import Q

from claims.models import Claim
from notices.models import Notice
from railroad.models import Employee, Holder, Subdivision
from rulebook import names, times
from rulebook.territory import Span

LIVE = Q(ended_at=None)
UNSETTLED = Q(is_outside=True, settled_at=None)


class Need(models.Model):
    """One thing that one occupant must know, from when it came to bear on them until it ceased to.

    Only `occupants.telling` writes these rows. When the thing or the people change, its row ends and another begins.
    """

    class Via(models.TextChoices):
        RADIO = "radio"
        DEVICE = "device"
        AUTHORITY = "authority"  # It was on the authority that they repeated or acknowledged.
        OWN = "own"  # They reported it, or are in charge of it.
        UNRECORDED = "unrecorded"  # It was in force before Clearpoint kept this list.

    holder = models.ForeignKey(Holder, models.PROTECT, related_name="+")
    key = models.TextField()
    about = models.ForeignKey(Claim, models.PROTECT, related_name="+", db_index=False)
    subject = models.TextField()
    kind = models.CharField(max_length=30)
    text = models.TextField()
    danger = models.PositiveSmallIntegerField()
    rank = models.IntegerField()
    spans = models.JSONField()  # [subdivision, track, low, high] for each stretch, as it was told.
    bulletin_id = models.BigIntegerField(null=True)
    ending = models.JSONField(null=True)  # The kind and text of the notice that those still there get when it ends.
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")
    under = ArrayField(models.BigIntegerField())  # The occupant's own claims that it bears on.
    listed_on = ArrayField(models.BigIntegerField(), default=list)  # Those that carried it while still to be read.
    could_be_there = models.BooleanField(default=False)  # They had leave to be on its track before they knew of it.
    notice = models.ForeignKey(Notice, models.PROTECT, null=True, related_name="+")
    people = ArrayField(models.BigIntegerField())  # Whose acknowledgement it is, or is to be.
    began_at = models.DateTimeField()
    acknowledged_at = models.DateTimeField(null=True)
    acknowledged_by = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")  # Or who recorded it.
    acknowledged_via = models.CharField(max_length=10, choices=Via.choices, blank=True)
    ended_at = models.DateTimeField(null=True)
    # The first journal entry of each of those three writes, which orders them within one second.
    began_with = models.BigIntegerField()
    acknowledged_with = models.BigIntegerField(null=True)
    ended_with = models.BigIntegerField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(name="one_live_need", fields=["holder", "key"], condition=LIVE)]
        indexes = [
            models.Index(name="live_needs_about", fields=["about"], condition=LIVE),
            GinIndex(name="needs_under", fields=["under"], fastupdate=False),
        ]
        triggers = [pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete)]

    @property
    def track(self) -> list[Span]:
        return [Span(*each) for each in self.spans]

    @property
    def standing(self) -> str:
        """Who has acknowledged it and when, in words. The row must have been read by `selectors.with_people`."""
        if self.acknowledged_at is None:
            return (
                "Not acknowledged." if self.notice_id else "Not acknowledged: it is on an authority still to be read."
            )
        if self.acknowledged_via == self.Via.UNRECORDED:
            return "In force before acknowledgements of it were kept."
        who = names.listed(vars(self)["people_names"]) or f"The crew of {self.holder.title}"
        when = times.stamp(self.acknowledged_at, self.subdivision.time_zone)
        if self.acknowledged_via == self.Via.OWN:
            return f"Known to {who} at first hand since {when}."
        if self.acknowledged_via == self.Via.DEVICE and self.acknowledged_by:
            return f"{self.acknowledged_by.name} acknowledged on a device, {when}."
        how = "by radio" if self.acknowledged_via == self.Via.RADIO else "with the authority"
        return f"{who} acknowledged {how}, {when}."


class Place(models.Model):
    """Where someone said they were. The latest that is not struck out is their last known place."""

    class Source(models.TextChoices):
        READ_OUT = "read_out", "copying an authority"
        REPLACEMENT = "replacement", "taking a replacement"
        REQUEST = "request", "asking for authority"
        ROLL_UP = "roll_up", "rolling up"
        RELEASE = "release", "releasing"
        STATION_TIME = "station_time", "giving a station time"
        CHECK_IN = "check_in", "checking in"
        OVERRUN = "overrun", "reporting an overrun"

    class Settled(models.TextChoices):
        OVERRUN = "overrun"
        SLIP = "slip"

    holder = models.ForeignKey(Holder, models.PROTECT, related_name="+", db_index=False)
    source = models.CharField(max_length=20, choices=Source.choices)
    subject = models.TextField()  # The record that it came with.
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")
    name = models.TextField()  # As it was said.
    track = models.TextField(blank=True)  # Blank if it is not known.
    low = models.IntegerField(null=True)  # Null for words that name no point of the subdivision.
    high = models.IntegerField(null=True)
    at = models.DateTimeField()
    said_by = models.TextField()
    recorded_at = models.DateTimeField()
    recorded_by = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    is_outside = models.BooleanField(default=False)  # Of their authority on TWC track, or in another's in CTC.
    settled_at = models.DateTimeField(null=True)
    settled_as = models.CharField(max_length=10, choices=Settled.choices, blank=True)

    class Meta:
        indexes = [
            models.Index(name="places_by_holder", fields=["holder", "at", "id"]),
            models.Index(name="unsettled_places", fields=["subdivision"], condition=UNSETTLED),
        ]
        triggers = [
            pgtrigger.ReadOnly(name="never_edited", exclude=["settled_at", "settled_as"]),
            pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete),
        ]

    @property
    def key(self) -> str:
        return f"place:{self.id}"

    @property
    def described(self) -> str:
        return f"{self.name} on {self.track}" if self.track else self.name

    @property
    def sentence(self) -> str:
        when = times.stamp(self.at, self.subdivision.time_zone)
        how = self.Source(self.source).label
        return f"{self.described}, {self.subdivision.name}, {when}, on the word of {self.said_by} when {how}."
