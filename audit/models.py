import uuid

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex, GistIndex
from django.db import models
from django.db.models import Case, Q, Value, When
from django.db.models.fields.json import KT
from django.db.models.functions import Coalesce

from audit.places import PlacesField


def never_truncated() -> pgtrigger.Trigger:
    return pgtrigger.Trigger(
        name="never_truncated",
        when=pgtrigger.Before,
        level=pgtrigger.Statement,
        operation=pgtrigger.Truncate,
        func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
    )


def append_only() -> list[pgtrigger.Trigger]:
    return [pgtrigger.Protect(name="append_only", operation=pgtrigger.Update | pgtrigger.Delete), never_truncated()]


class Irregularity(models.TextChoices):
    """The kinds of entry that a supervisor reviews as exceptions."""

    REFUSED_LAP = "refused_lap", "Refused lap"
    WRONG_REPEAT = "wrong_repeat", "Wrong repeat"
    OVERDUE = "overdue", "Overdue limit"
    LATE_ACKNOWLEDGEMENT = "late_acknowledgement", "Late acknowledgement"
    COUNTERSIGNED = "countersigned", "Countersigned release"


_LAPS = ("overlap", "form_b_overlap", "form_b_in_effect", "track_in_use", "track_out_of_service")
_IRREGULAR = {
    Irregularity.REFUSED_LAP: Q(event__endswith="refused", data__code__in=_LAPS),
    Irregularity.WRONG_REPEAT: Q(event__endswith="refused", data__contains={"code": "wrong_repeat"}),
    Irregularity.OVERDUE: Q(event__in=["authority.overdue", "bulletin.overdue"]),
    Irregularity.LATE_ACKNOWLEDGEMENT: Q(event__endswith=".acknowledged", data__contains={"late": True}),
    Irregularity.COUNTERSIGNED: Q(event__endswith="countersigned") | Q(event="countersignature.given"),
}


class Entry(models.Model):
    """One thing that happened. It holds names, not foreign keys, so it reads the same after a rename."""

    sequence = models.BigIntegerField(primary_key=True)
    at = models.DateTimeField()
    actor = models.TextField(blank=True)  # A username; empty for a command or a task.
    actor_name = models.TextField(blank=True)
    event = models.TextField()
    summary = models.TextField()
    subject = models.TextField(blank=True)  # The record that it is about, such as "authority:12".
    holder = models.TextField(blank=True)
    subdivisions = ArrayField(models.TextField(), default=list)
    data = models.JSONField(default=dict)
    salt = models.UUIDField(default=uuid.uuid4)
    hash = models.CharField(max_length=64)

    # These three follow from the fields above and exist to be searched. The hash does not cover them.
    places = PlacesField(null=True)
    third_party = models.GeneratedField(  # A sharer, or a train given instructions under someone else's Form B.
        expression=Coalesce(KT("data__employee"), KT("data__to")), output_field=models.TextField(), db_persist=True
    )
    exception = models.GeneratedField(
        expression=Case(*(When(test, then=Value(kind.value)) for kind, test in _IRREGULAR.items())),
        output_field=models.TextField(),
        db_persist=True,
    )

    class Meta:
        indexes = [
            models.Index(fields=["at", "sequence"]),
            models.Index(fields=["actor", "sequence"]),
            GistIndex(name="entries_by_place", fields=["places"], condition=Q(places__isnull=False)),
            models.Index(
                name="entries_by_third_party",
                fields=["third_party", "sequence"],
                condition=Q(third_party__isnull=False),
            ),
            models.Index(name="exceptions", fields=["sequence"], condition=Q(exception__isnull=False)),
            GinIndex(fields=["subdivisions"]),
            models.Index(fields=["subject", "sequence"]),
            models.Index(fields=["event", "sequence"]),
            models.Index(fields=["holder", "sequence"]),
        ]
        triggers = append_only()


class Head(models.Model):
    """The one row that names the newest entry. Writers queue on it, so sequence order is commit order."""

    sequence = models.BigIntegerField(default=0)
    hash = models.CharField(max_length=64, blank=True)

    class Meta:
        constraints = [models.CheckConstraint(name="one_journal_head", condition=models.Q(id=1))]
        triggers = [
            pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete),
            pgtrigger.Protect(
                name="moves_by_one",
                operation=pgtrigger.Update,
                condition=pgtrigger.Condition("NEW.sequence <> OLD.sequence + 1"),
            ),
            never_truncated(),
        ]
