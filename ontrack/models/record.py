from datetime import date
from typing import ClassVar

import pgtrigger
from django.db import models
from django.urls import reverse

from railroad.models import Employee, Subdivision
from rulebook import times

Standing = tuple[str, str]  # A tone, and the same in words.


def kept(*changing: str) -> list[pgtrigger.Trigger]:
    return [
        pgtrigger.ReadOnly(name="never_edited", exclude=list(changing)),
        pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete),
    ]


class SafetyRecord(models.Model):
    """A form that one person filled in. Its wording is stored, so it reads the same after the territory changes."""

    shelf: ClassVar[str]  # Its part of the address of its page.
    id: int
    author = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")
    title = models.TextField()
    location = models.TextField()
    facts = models.JSONField()  # [{label, text}]
    warnings = models.JSONField(default=list)
    made_at = models.DateTimeField(db_index=True)
    received_at = models.DateTimeField()  # Later than `made_at` if it waited on a phone.

    class Meta:
        abstract = True

    @property
    def standing(self) -> Standing:
        raise NotImplementedError

    @property
    def url(self) -> str:
        return reverse("safety-record", args=[self.shelf, self.id])

    @property
    def subject(self) -> str:
        return f"{self._meta.model_name}:{self.id}"

    @property
    def zone(self) -> str:
        return self.subdivision.time_zone

    @property
    def day(self) -> date:
        return times.local_date(self.made_at, self.zone)
