import pgtrigger
from django.contrib.postgres.fields import BigIntegerRangeField
from django.contrib.postgres.indexes import GistIndex
from django.db import models
from django.db.models import F, Func, Q, Value

from audit.models import append_only, never_truncated
from claims.guard import NO_LAP
from railroad.models import Holder, Subdivision, Switch, Track
from rulebook.territory import Span
from rulebook.uses import Kind

# As ranges, so that plain GiST can index them together. A query must use these same expressions.
ON_SUBDIVISION = Func(
    "subdivision", "subdivision", Value("[]"), function="int8range", output_field=BigIntegerRangeField()
)
SEQUENCES = Func("taken_after", "freed_after", Value("(]"), function="int8range", output_field=BigIntegerRangeField())


class Claim(models.Model):
    """One use of track: an authority, a permit, a hazard or a listed train. Its owner points at it."""

    kind = models.CharField(max_length=30)
    title = models.TextField()  # "Track warrant 12"
    holder = models.ForeignKey(Holder, models.PROTECT, null=True, related_name="claims")

    class Meta:
        triggers = append_only()

    @property
    def authority_id(self) -> int | None:
        """An authority has the id of its claim."""
        return self.id if self.kind in tuple(Kind) else None


class Piece(models.Model):
    """A stretch of track, or one switch, that a claim covered for a time. A change frees it and takes another."""

    class Use(models.TextChoices):
        HOLD = "hold"  # Exclusive. Half-open, so holds that only touch do not overlap.
        ROUTE = "route"  # A train listed in CTC. It holds nothing but is told like a holder.
        RESTRICTION = "restriction"  # Closed, so touching counts and it may have no length.

    claim = models.ForeignKey(Claim, models.PROTECT, related_name="pieces")
    use = models.CharField(max_length=20, choices=Use.choices)
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")
    track = models.ForeignKey(Track, models.PROTECT, related_name="+")
    switch = models.ForeignKey(Switch, models.PROTECT, null=True, related_name="+")  # Set on a hold of the switch.
    low = models.IntegerField()
    high = models.IntegerField()
    labels = models.JSONField()  # Subdivision, track and mileposts as they were named then.
    taken_at = models.DateTimeField()
    freed_at = models.DateTimeField(null=True)
    # Where the journal stood at those two moments, which orders changes within one second. A trigger sets both.
    taken_after = models.BigIntegerField(db_default=0)
    freed_after = models.BigIntegerField(null=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                name="piece_has_length", condition=Q(low__lt=F("high")) | Q(low=F("high"), use="restriction")
            ),
        ]
        indexes = [
            models.Index(name="live_by_track", fields=["track", "low", "high"], condition=Q(freed_at=None)),
            models.Index(name="live_by_switch", fields=["switch"], condition=Q(freed_at=None)),
            models.Index(name="live_by_subdivision", fields=["subdivision"], condition=Q(freed_at=None)),
            GistIndex(ON_SUBDIVISION, SEQUENCES, name="past_by_sequence", condition=Q(switch=None)),
        ]
        triggers = [
            NO_LAP,
            pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete),
            pgtrigger.Protect(
                name="only_freed",
                operation=pgtrigger.Update,
                condition=pgtrigger.Condition(
                    "OLD.freed_at IS NOT NULL OR to_jsonb(NEW.*) - 'freed_at' <> to_jsonb(OLD.*) - 'freed_at'"
                ),
            ),
            # Triggers run in order of name, so `only_freed` has seen the row before this changes it.
            pgtrigger.Trigger(
                name="sequenced",
                when=pgtrigger.Before,
                operation=pgtrigger.Insert | pgtrigger.Update,
                declare=[("head", "BIGINT")],
                func="""
                    head := COALESCE((SELECT sequence FROM audit_head), 0);
                    IF TG_OP = 'INSERT' THEN NEW.taken_after := head; END IF;
                    NEW.freed_after := CASE WHEN NEW.freed_at IS NOT NULL THEN GREATEST(head, NEW.taken_after) END;
                    RETURN NEW;
                """,
            ),
            never_truncated(),
        ]

    @property
    def span(self) -> Span:
        return Span(self.subdivision_id, self.track_id, self.low, self.high)


class Allowance(models.Model):
    """The recorded exception under which two holders' claims share one stretch of track, or one switch."""

    claim = models.ForeignKey(Claim, models.PROTECT, related_name="allowances")
    other = models.ForeignKey(Claim, models.PROTECT, related_name="+")
    exception = models.CharField(max_length=30)
    follower = models.ForeignKey(Claim, models.PROTECT, null=True, related_name="+")  # The one that waits, if any.
    track = models.ForeignKey(Track, models.PROTECT, related_name="+")
    switch = models.ForeignKey(Switch, models.PROTECT, null=True, related_name="+")
    low = models.IntegerField()
    high = models.IntegerField()

    class Meta:
        triggers = append_only()
