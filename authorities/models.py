from dataclasses import replace

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q

from audit import clock
from authorities import stored
from claims.models import Claim
from railroad.models import Employee, Holder, Subdivision, Switch, choices
from rulebook.paper import known_as
from rulebook.release_codes import Lock
from rulebook.releases import Position
from rulebook.uses import Kind, Use


class State(models.TextChoices):
    ISSUED = "issued"
    REPEATED = "repeated"
    OK_GIVEN = "ok_given"
    IN_EFFECT = "in_effect"
    RELEASED = "released"
    VOIDED = "voided"
    CANCELLED = "cancelled"


BEFORE_OK = (State.ISSUED, State.REPEATED)
AFTER_OK = (State.OK_GIVEN, State.IN_EFFECT)
HALF_ISSUED = (*BEFORE_OK, State.OK_GIVEN)
ON_PAPER = Q(paper_number__isnull=False) | Q(paper_released_at__isnull=False)
_AS_ISSUED = ["claim", "number", "kind", "holder", "issued_limits", "terms", "lines", "until", "replaces", "issued_at"]


class Authority(models.Model):
    """A track warrant, track and time or foul time. It holds its track from `issued_at` until `ended_at`."""

    claim = models.OneToOneField(Claim, models.PROTECT, primary_key=True, related_name="authority")
    number = models.BigIntegerField(unique=True)
    kind = models.CharField(max_length=20, choices=choices(Kind))
    holder = models.ForeignKey(Holder, models.PROTECT, related_name="authorities")
    holder_name = models.TextField()  # As it was read out.
    state = models.CharField(max_length=20, choices=State.choices)
    subdivision_ids = ArrayField(models.BigIntegerField())
    time_zone = models.TextField()

    issued_limits = models.JSONField()
    limits = models.JSONField()  # As they stand after part releases.
    summary = models.TextField()
    terms = models.JSONField()
    lines = models.JSONField()
    bulletin_lines = models.JSONField()  # The wording of each bulletin line listed on it.
    until = models.DateTimeField(null=True)
    blocks_applied = models.BooleanField(default=False)
    electronic = models.BooleanField(default=False)
    # The same holder's authority that it voids, or another holder's that it relieves.
    replaces = models.ForeignKey("self", models.PROTECT, null=True, related_name="replacements")
    is_relief = models.BooleanField(default=False)
    waits_on = models.ForeignKey(Holder, models.PROTECT, null=True, related_name="+")  # Until that train arrives.
    # Its train has changed its engine number to this, and it has yet to be passed on.
    now_with = models.ForeignKey(Holder, models.PROTECT, null=True, related_name="+")

    issued_at = models.DateTimeField()
    issued_by = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    receiver = models.JSONField(null=True)  # Who copied it, and where (2.14).
    repeated_at = models.DateTimeField(null=True)
    handed_over_at = models.DateTimeField(null=True)
    ok_at = models.DateTimeField(null=True)
    ok = models.JSONField(null=True)  # Initials, text and speech.
    acknowledged_at = models.DateTimeField(null=True)
    acknowledged_by = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")
    initialed = models.JSONField(null=True)  # Name, initials and time of the second reader (6.3). No name: alone.
    ended_at = models.DateTimeField(null=True)
    # A late entry: issued on paper during an outage. Its `issued_at` and `ended_at` are when it was entered.
    paper_number = models.PositiveIntegerField(null=True)
    paper_released_at = models.DateTimeField(null=True)  # Any authority may have been released on paper.
    breaches = ArrayField(
        models.TextField(), default=list, db_default=[]
    )  # What a paper said of it that was not honoured.

    class Meta:
        indexes = [
            models.Index(name="live_authorities", fields=["holder"], condition=Q(ended_at=None)),
            models.Index(name="authorities_by_end", fields=["holder", "ended_at"]),
            models.Index(name="reliefs", fields=["replaces"], condition=Q(is_relief=True)),
            models.Index(name="paper_authorities", fields=["ok_at"], condition=ON_PAPER),
        ]
        triggers = [
            pgtrigger.ReadOnly(name="never_edited", fields=_AS_ISSUED),
            pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete),
        ]

    @property
    def overdue(self) -> bool:
        return bool(self.until and not self.ended_at and self.until <= clock.now())

    @property
    def known_as(self) -> str:
        return known_as(self.number, self.paper_number)

    @property
    def numbers(self) -> set[int]:
        """Those by which its holder may name it."""
        return {self.number, self.paper_number or self.number}

    @property
    def title(self) -> str:
        return f"{Kind(self.kind).title_case} {self.known_as}"

    @property
    def subject(self) -> str:
        return f"authority:{self.pk}"

    @property
    def occupant(self) -> Holder:
        """Its holder, under the name that it has now."""
        return self.now_with or self.holder

    @property
    def use(self) -> Use:
        limits, terms = stored.load_limits(self.limits), stored.load_terms(self.terms)
        return Use(
            self.pk, self.kind, self.title, self.occupant.party, limits, terms, is_in_old_number=bool(self.now_with_id)
        )


class ReleaseCode(models.Model):
    """Made when a worker acknowledges on a registered device, and shown there alone."""

    authority = models.OneToOneField(Authority, models.PROTECT, primary_key=True, related_name="release_code")
    device_id = models.BigIntegerField()  # A plain id: the app that keeps devices sits above this one.
    code = models.CharField(max_length=12)
    wrong_tries = models.PositiveSmallIntegerField(default=0)
    countersigned_at = models.DateTimeField(null=True)
    countersigned_by = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")

    @property
    def lock(self) -> Lock:
        if self.countersigned_by and not self.countersigned_by.has_access:  # Their sign-in may have been stolen.
            return Lock(self.code, self.wrong_tries, None, None)
        return Lock(self.code, self.wrong_tries, self.countersigned_at, self.countersigned_by_id)


class Share(models.Model):
    """Another work group under a worker's authority (21.4.7). While inside, it moves on to a replacement."""

    authority = models.ForeignKey(Authority, models.PROTECT, related_name="shares")
    joined_under = models.ForeignKey(Authority, models.PROTECT, related_name="+")
    employee = models.ForeignKey(Employee, models.PROTECT, related_name="shares")
    joined_at = models.DateTimeField()
    cleared_at = models.DateTimeField(null=True)


class Note(models.Model):
    """Something that a holder records against an authority, about one other holder."""

    class Kind(models.TextChoices):
        PASSAGE = "passage"  # The train that it is behind has gone by (49 CFR 214.321(e)).
        BRIEFING = "briefing"  # The job briefing with a joint holder (10.3.3).
        ARRIVAL = "arrival"  # The train that it waited on has arrived (6.2.1).

    authority = models.ForeignKey(Authority, models.PROTECT, related_name="notes")
    kind = models.CharField(max_length=20, choices=Kind.choices)
    other = models.ForeignKey(Holder, models.PROTECT, related_name="+")
    text = models.TextField()
    at = models.DateTimeField()


class Permit(models.Model):
    """A use of track that is not an authority. Only its holder's word ends it, or its passing to a relief."""

    class Kind(models.TextChoices):
        CTC_LISTING = "ctc_listing", "CTC listing"
        COORDINATION = "coordination", "Train coordination"
        BACK_UP = "back_up", "Back-up permission"
        BLUE_SIGNAL = "blue_signal", "Blue signal blocking"
        OUTFIT_CARS = "outfit_cars", "Outfit car blocking"
        HAND_OPERATION = "hand_operation", "Hand operation"

    claim = models.OneToOneField(Claim, models.PROTECT, primary_key=True, related_name="permit")
    kind = models.CharField(max_length=20, choices=Kind.choices)
    holder = models.ForeignKey(Holder, models.PROTECT, related_name="permits")
    subdivision_ids = ArrayField(models.BigIntegerField())
    limits = models.JSONField()
    switch_ids = ArrayField(models.BigIntegerField(), default=list)  # Those blocked, or taken off power.
    under = models.ForeignKey(Claim, models.PROTECT, null=True, related_name="+")  # The train's authority or listing.
    now_with = models.ForeignKey(Holder, models.PROTECT, null=True, related_name="+")  # As for an authority.
    text = models.TextField()
    granted_at = models.DateTimeField()
    granted_by = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    ended_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(name="live_permits", fields=["holder"], condition=Q(ended_at=None))]

    @property
    def title(self) -> str:
        return Permit.Kind(self.kind).label

    @property
    def subject(self) -> str:
        return f"permit:{self.pk}"

    @property
    def occupant(self) -> Holder:
        return self.now_with or self.holder

    @property
    def use(self) -> Use:
        use = Use(self.pk, self.kind, self.title, self.occupant.party, stored.load_limits(self.limits))
        continues = self.under_id if self.kind == Permit.Kind.CTC_LISTING else None
        return replace(use, is_in_old_number=bool(self.now_with_id), continues=continues or 0)


class Hazard(models.Model):
    """Something on the track that outlives any authority. Every authority over it carries its `text` as a line."""

    class Kind(models.TextChoices):
        SWITCH_REVERSED = "switch_reversed"
        SWITCH_DAMAGED = "switch_damaged"
        DERAIL_SET = "derail_set"
        EQUIPMENT_LEFT = "equipment_left"
        OVERRUN = "overrun"
        EMERGENCY = "emergency"
        SWITCH_HANDLED = "switch_handled"  # Reported restored, and no other train has been over it since.
        PAPER_BREACH = "paper_breach"  # A paper authority holds track that is closed, blocked or overrun.

    claim = models.OneToOneField(Claim, models.PROTECT, primary_key=True, related_name="hazard")
    kind = models.CharField(max_length=20, choices=Kind.choices)
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")
    switch = models.ForeignKey(Switch, models.PROTECT, null=True, related_name="+")
    text = models.TextField()
    reported_by = models.ForeignKey(Holder, models.PROTECT, related_name="+")
    reported_at = models.DateTimeField()
    # The authority under which this switch was handled, or reversed without permission to leave it so (8.3).
    # Of a paper breach, the one that holds the track.
    answerable = models.ForeignKey(Authority, models.PROTECT, null=True, related_name="open_switches")
    alarmed = ArrayField(models.BigIntegerField(), db_default=[])  # The holders who were on or next along its track.
    cleared_at = models.DateTimeField(null=True)
    cleared_by = models.ForeignKey(Holder, models.PROTECT, null=True, related_name="+")
    withdrawal_reason = models.TextField(blank=True, default="", db_default="")  # Set if it ended as a mistake.

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_open_a_switch", fields=["switch", "kind"], condition=Q(cleared_at=None))
        ]

    @property
    def subject(self) -> str:
        return f"hazard:{self.pk}"


class SwitchReport(models.Model):
    """One row of the switch awareness record (8.3.2)."""

    switch = models.ForeignKey(Switch, models.PROTECT, related_name="+")
    switch_name = models.TextField()
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")
    position = models.CharField(max_length=20, choices=choices(Position))
    reported_by = models.ForeignKey(Holder, models.PROTECT, related_name="+")
    authority = models.ForeignKey(Authority, models.PROTECT, null=True, related_name="switch_reports")
    recorded_by = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    at = models.DateTimeField(db_index=True)
    day = models.DateField(db_index=True)  # Local to the subdivision.
    restored_at = models.DateTimeField(null=True)  # When a report of reversed stopped keeping the switch protected.
    withdrawn_at = models.DateTimeField(null=True)  # It was a mistake.
