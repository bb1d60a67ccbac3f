"""Expressions for any record that belongs to a subdivision."""

from django.db.models import DateField, DateTimeField, F, Func
from django.db.models.functions import Cast


def local_day(moment: str) -> Cast:
    """The day of that column, as the record's own subdivision counts it."""
    local = Func(F("subdivision__time_zone"), F(moment), function="timezone", output_field=DateTimeField())
    return Cast(local, DateField())
