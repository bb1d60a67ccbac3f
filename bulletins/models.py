import pgtrigger
from django.db import models
from django.db.models import Q

from audit.models import append_only
from claims.models import Claim
from railroad.models import Employee, Holder, Subdivision, choices
from rulebook import restrictions, speech
from rulebook.restrictions import Form, Restriction
from rulebook.territory import Span

_RELIEF = ["foreman", "relieved_at", "relief", "relief_reason"]


class Bulletin(models.Model):
    """Its number is its id."""

    form = models.CharField(max_length=20, choices=choices(Form))
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")
    # The report that it protects, such as "malfunction:3". Only that report's own closing voids it.
    source = models.TextField(blank=True)
    issued_at = models.DateTimeField()
    issued_by = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")
    # Those in the field who asked for it or reported its cause. They are told when a line of it is voided.
    placed_by = models.ManyToManyField(Holder, related_name="+")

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
    added_spans = models.JSONField(default=list, db_default=[])  # Track laid since, under a line for all tracks.
    track = models.TextField(blank=True)  # Names as issued. No track means all.
    from_mp = models.TextField(blank=True)
    to_mp = models.TextField(blank=True)
    where = models.TextField(blank=True)
    mph = models.PositiveSmallIntegerField(null=True)
    head_end = models.BooleanField(default=False)
    starts = models.DateTimeField(null=True)
    until = models.DateTimeField(null=True)
    # A closure that was issued ahead of its start. Any other closure is in effect from its issue.
    scheduled = models.BooleanField(default=False, db_default=False)
    foreman = models.ForeignKey(Holder, models.PROTECT, null=True, related_name="+")  # Today's.
    relieved_at = models.DateTimeField(null=True)  # When it last passed to another foreman.
    # Who is to take it over at their comparison, and a supervisor's reason if the foreman could not agree to that.
    relief = models.ForeignKey(Holder, models.PROTECT, null=True, related_name="+")
    relief_reason = models.TextField(blank=True, default="", db_default="")
    text = models.TextField(blank=True)
    flags = models.JSONField(default=list)
    wording = models.TextField()  # These two are as issued. Show `reading`, and read out `spoken`.
    speech = models.TextField()
    issued_at = models.DateTimeField()
    confirmed_at = models.DateTimeField(null=True)
    voided_at = models.DateTimeField(null=True)
    voided_by = models.ForeignKey(Holder, models.PROTECT, null=True, related_name="+")  # On whose word.
    superseded_by = models.PositiveSmallIntegerField(null=True)  # A later line of the same bulletin.

    class Meta:
        constraints = [models.UniqueConstraint(name="line_number", fields=["bulletin", "number"])]
        indexes = [models.Index(name="live_lines", fields=["bulletin"], condition=Q(voided_at=None))]
        triggers = [
            pgtrigger.ReadOnly(
                name="never_edited",
                exclude=["confirmed_at", "voided_at", "voided_by", "superseded_by", "added_spans", *_RELIEF],
            ),
            pgtrigger.Protect(
                name="passed_only_by_relief",
                operation=pgtrigger.Update,
                condition=pgtrigger.Condition(
                    "OLD.foreman_id IS DISTINCT FROM NEW.foreman_id AND (NEW.foreman_id = OLD.relief_id) IS NOT TRUE"
                ),
            ),
            pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete),
        ]

    @property
    def title(self) -> str:
        return f"Track bulletin {self.bulletin_id} line {self.number}"

    @property
    def subject(self) -> str:
        return f"bulletin_line:{self.id}"

    @property
    def restriction(self) -> Restriction:
        return Restriction(
            form=Form(self.bulletin.form),
            title=self.title,
            where=self.where,
            spans=tuple(Span(*each) for each in (*self.spans, *self.added_spans)),
            mph=self.mph,
            head_end=self.head_end,
            starts=self.starts,
            until=self.until,
            foreman=self.foreman.party if self.foreman else None,
            text=self.text,
            confirmed=self.confirmed_at is not None,
            scheduled=self.scheduled,
        )

    @property
    def is_in_effect(self) -> bool:
        """A compared Form B, or closed track that has taken effect."""
        return self.voided_at is None and self.restriction.is_in_effect

    @property
    def awaits_closing(self) -> bool:
        return self.scheduled and self.confirmed_at is None and self.voided_at is None

    @property
    def worded_today(self) -> str:
        """Its wording, with today's foreman."""
        if self.relieved_at is None:
            return self.wording
        flags = restrictions.flags_said(self.flags) if self.flags else restrictions.NO_FLAGS
        return f"{restrictions.wording(self.restriction, self.bulletin.subdivision.time_zone)} {flags}".strip()

    @property
    def reading(self) -> str:
        """As it is shown: with today's foreman, and whether a closure that was issued ahead has taken effect."""
        if self.voided_at or not self.scheduled:
            return self.worded_today
        return f"{self.worded_today} {restrictions.standing(self.restriction)}"

    @property
    def spoken(self) -> str:
        reading = self.reading
        return self.speech if reading == self.wording else speech.say(reading)

    @property
    def announcement(self) -> str:
        """What everyone on its track is told."""
        return f"{self.title}, {Form(self.bulletin.form).label}: {self.reading}"


class Relief(models.Model):
    """A line's passing from one foreman, or from none, to the next."""

    line = models.ForeignKey(Line, models.PROTECT, related_name="reliefs")
    outgoing = models.ForeignKey(Holder, models.PROTECT, null=True, related_name="+")
    incoming = models.ForeignKey(Holder, models.PROTECT, related_name="+")
    reason = models.TextField(blank=True)  # A supervisor's, where the outgoing foreman could not answer.
    passed_at = models.DateTimeField()

    class Meta:
        triggers = append_only()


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
