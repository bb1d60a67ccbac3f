import pgtrigger
from django.db import models
from django.db.models import Q

from claims.models import Claim
from railroad.models import Employee, Holder, Subdivision, choices
from rulebook.restrictions import Form, Restriction
from rulebook.territory import Span


class Bulletin(models.Model):
    """Its number is its id."""

    form = models.CharField(max_length=20, choices=choices(Form))
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")
    # The report that it protects, such as "malfunction:3". Only that report's own closing voids it.
    source = models.TextField(blank=True)
    issued_at = models.DateTimeField()
    issued_by = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")

    class Meta:
        indexes = [models.Index(name="bulletins_by_source", fields=["source"])]

    @property
    def subject(self) -> str:
        return f"bulletin:{self.id}"


class Line(models.Model):
    bulletin = models.ForeignKey(Bulletin, models.PROTECT, related_name="lines")
    number = models.PositiveSmallIntegerField()
    claim = models.OneToOneField(Claim, models.PROTECT, related_name="bulletin_line")
    spans = models.JSONField()  # [subdivision, track, low, high] for each track covered.
    track = models.TextField(blank=True)  # Names as issued. No track means all.
    from_mp = models.TextField(blank=True)
    to_mp = models.TextField(blank=True)
    where = models.TextField(blank=True)
    mph = models.PositiveSmallIntegerField(null=True)
    head_end = models.BooleanField(default=False)
    starts = models.DateTimeField(null=True)
    until = models.DateTimeField(null=True)
    foreman = models.ForeignKey(Holder, models.PROTECT, null=True, related_name="+")
    text = models.TextField(blank=True)
    flags = models.JSONField(default=list)
    wording = models.TextField()
    speech = models.TextField()
    issued_at = models.DateTimeField()
    confirmed_at = models.DateTimeField(null=True)
    voided_at = models.DateTimeField(null=True)
    superseded_by = models.PositiveSmallIntegerField(null=True)  # A later line of the same bulletin.

    class Meta:
        constraints = [models.UniqueConstraint(name="line_number", fields=["bulletin", "number"])]
        indexes = [models.Index(name="live_lines", fields=["bulletin"], condition=Q(voided_at=None))]
        triggers = [
            pgtrigger.ReadOnly(name="never_edited", exclude=["confirmed_at", "voided_at", "superseded_by"]),
            pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete),
        ]

    @property
    def title(self) -> str:
        return f"Track bulletin {self.bulletin_id} line {self.number}"

    @property
    def subject(self) -> str:
        return f"bulletin_line:{self.id}"

    @property
    def announcement(self) -> str:
        return f"{self.title}, {Form(self.bulletin.form).label}: {self.wording}"

    @property
    def is_in_effect(self) -> bool:
        return self.confirmed_at is not None or self.bulletin.form == Form.OUT_OF_SERVICE

    @property
    def restriction(self) -> Restriction:
        return Restriction(
            form=Form(self.bulletin.form),
            title=self.title,
            where=self.where,
            spans=tuple(Span(*each) for each in self.spans),
            mph=self.mph,
            head_end=self.head_end,
            starts=self.starts,
            until=self.until,
            foreman=self.foreman.party if self.foreman else None,
            text=self.text,
            confirmed=self.confirmed_at is not None,
        )


class Listing(models.Model):
    """A line as listed on one authority. Its holder has it once the authority is repeated or acknowledged."""

    line = models.ForeignKey(Line, models.PROTECT, related_name="listings")
    claim = models.ForeignKey(Claim, models.PROTECT, related_name="+")
    confirmed_at = models.DateTimeField(null=True)


class LineShare(models.Model):
    """Another work group under a Form B (21.4.7)."""

    line = models.ForeignKey(Line, models.PROTECT, related_name="shares")
    employee = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    joined_at = models.DateTimeField()
    cleared_at = models.DateTimeField(null=True)


class Instruction(models.Model):
    """What a foreman told one train or track car, which it repeated (15.2 A and B)."""

    line = models.ForeignKey(Line, models.PROTECT, related_name="instructions")
    holder = models.ForeignKey(Holder, models.PROTECT, related_name="+")
    wording = models.TextField()
    given_at = models.DateTimeField()


class FormBRequest(models.Model):
    class State(models.TextChoices):
        REQUESTED = "requested"
        APPROVED = "approved"
        DECLINED = "declined"
        WITHDRAWN = "withdrawn"

    foreman = models.ForeignKey(Holder, models.PROTECT, related_name="+")
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")
    track = models.TextField(blank=True)
    from_mp = models.TextField()
    to_mp = models.TextField()
    periods = models.JSONField()  # [starts, until] for each day, in ISO 8601.
    short_flags = models.JSONField(default=list)
    text = models.TextField(blank=True)
    summary = models.TextField()
    late_reason = models.TextField(blank=True)
    state = models.CharField(max_length=20, choices=State.choices, default=State.REQUESTED)
    requested_at = models.DateTimeField()
    decided_at = models.DateTimeField(null=True)
    reason = models.TextField(blank=True)  # For declining it.
    bulletin = models.OneToOneField(Bulletin, models.PROTECT, null=True, related_name="+")


class BulletinOrder(models.Model):
    """One copy of a train's tabular list, kept as it was given."""

    holder = models.ForeignKey(Holder, models.PROTECT, related_name="bulletin_orders")
    route = models.JSONField()
    rows = models.JSONField()
    voided = models.JSONField()  # Rows of the last copy that have been voided since.
    speeds = models.JSONField()
    general_orders = models.JSONField()
    previous = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    time_zone = models.TextField()
    issued_at = models.DateTimeField()
    issued_by = models.ForeignKey(Employee, models.PROTECT, related_name="+")


class GeneralOrder(models.Model):
    number = models.PositiveIntegerField(unique=True)
    title = models.TextField()
    text = models.TextField()
    issued_at = models.DateTimeField()
    issued_by = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    cancelled_at = models.DateTimeField(null=True)

    @property
    def subject(self) -> str:
        return f"general_order:{self.id}"
