import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models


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


class Entry(models.Model):
    """One thing that happened. It holds names, not foreign keys, so it reads the same after a rename."""

    sequence = models.BigIntegerField(primary_key=True)
    at = models.DateTimeField(db_index=True)
    actor = models.TextField(blank=True)  # A username; empty for a command or a task.
    actor_name = models.TextField(blank=True)
    event = models.TextField()
    summary = models.TextField()
    subject = models.TextField(blank=True)  # The record that it is about, such as "authority:12".
    holder = models.TextField(blank=True)
    subdivisions = ArrayField(models.TextField(), default=list)
    data = models.JSONField(default=dict)
    hash = models.CharField(max_length=64)

    class Meta:
        indexes = [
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
