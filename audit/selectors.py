from datetime import datetime, timedelta

from django.db.models import QuerySet

from audit.models import Entry, Head


def cursor() -> int:
    """The sequence of the newest committed entry."""
    return Head.objects.values_list("sequence", flat=True).first() or 0


def cursor_at(moment: datetime) -> int:
    """The sequence of the last entry made by the end of that second."""
    made = Entry.objects.filter(at__lte=moment).order_by("-at", "-sequence")
    return made.values_list("sequence", flat=True).first() or 0


def between(found: QuerySet[Entry], since: datetime | None, until: datetime | None) -> QuerySet[Entry]:
    """Both ends included. Times become sequences, because every index that serves a search ends in the sequence."""
    if since:
        found = found.filter(sequence__gt=cursor_at(since - timedelta(seconds=1)))
    return found.filter(sequence__lte=cursor_at(until)) if until else found


def entries(*, subdivision: str = "", event: str = "", holder: str = "", subject: str = "") -> QuerySet[Entry]:
    wanted = {"event": event, "holder": holder, "subject": subject}
    found = Entry.objects.filter(**{field: value for field, value in wanted.items() if value})
    return found.filter(subdivisions__contains=[subdivision]) if subdivision else found
