import uuid

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GistIndex
from django.db import models
from django.db.models import Case, F, Q, Value, When
from django.db.models.fields.json import KT
from django.db.models.functions import Coalesce

from audit.places import PlacesField

# An index row has a largest size and a list of subdivisions has none, so only the start of the list is indexed.
LEADING_SUBDIVISIONS = 4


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
    """The kinds of entry that a supervisor reviews as exceptions.

    An entry may name its kind as `irregularity` in its data, so that a new kind needs no migration.
    """

    REFUSED_LAP = "refused_lap", "Refused lap"
    WRONG_REPEAT = "wrong_repeat", "Wrong repeat"
    OVERDUE = "overdue", "Overdue limit"
    LATE_ACKNOWLEDGEMENT = "late_acknowledgement", "Late acknowledgement"
    COUNTERSIGNED = "countersigned", "Countersigned release"
    ENTERED_LATE = "entered_late", "Paper record"
    WITHDRAWN_REPORT = "withdrawn_report", "Withdrawn report"
    PASSED_UNASKED = "passed_unasked", "Relief without the holder's word"


_LAPS = ("overlap", "form_b_overlap", "form_b_in_effect", "track_in_use", "track_out_of_service")
_IRREGULAR = {
    Irregularity.REFUSED_LAP: Q(event__endswith="refused", data__code__in=_LAPS),
    Irregularity.WRONG_REPEAT: Q(event__endswith="refused", data__contains={"code": "wrong_repeat"}),
    Irregularity.OVERDUE: Q(event__in=["authority.overdue", "bulletin.overdue"]),
    Irregularity.LATE_ACKNOWLEDGEMENT: Q(event__endswith=".acknowledged", data__contains={"late": True}),
    Irregularity.COUNTERSIGNED: Q(event__endswith="countersigned"),
    Irregularity.ENTERED_LATE: Q(event="authority.entered_late"),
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

    # The rest follow from the fields above and exist to be searched. The hash does not cover them.
    # A search in lanes is ordered by this copy of the sequence, so the planner cannot walk the primary key instead.
    ordinal = models.GeneratedField(
        expression=F("sequence") + 0, output_field=models.BigIntegerField(), db_persist=True
    )
    places = PlacesField(null=True)
    third_party = models.GeneratedField(  # A sharer, or a train given instructions under someone else's Form B.
        expression=Coalesce(KT("data__employee"), KT("data__to")), output_field=models.TextField(), db_persist=True
    )
    exception = models.GeneratedField(
        expression=Case(
            *(When(test, then=Value(kind.value)) for kind, test in _IRREGULAR.items()),
            default=KT("data__irregularity"),
            output_field=models.TextField(),
        ),
        output_field=models.TextField(),
        db_persist=True,
    )

    class Meta:
        indexes = [
            models.Index(name="entries_by_time", fields=["at", "sequence"]),
            GistIndex(name="entries_by_place", fields=["places"], condition=Q(places__isnull=False)),
            models.Index(F(f"subdivisions__0_{LEADING_SUBDIVISIONS}"), "ordinal", name="entries_by_subdivision"),
            *(
                models.Index(name=f"entries_by_{each}", fields=[each, "ordinal"])
                for each in ("actor", "event", "holder", "subject")
            ),
            *(
                models.Index(
                    name=f"entries_by_{each}", fields=[each, "ordinal"], condition=Q((f"{each}__isnull", False))
                )
                for each in ("exception", "third_party")
            ),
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
