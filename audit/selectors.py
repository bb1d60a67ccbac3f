from django.db.models import QuerySet

from audit.models import Entry, Head


def cursor() -> int:
    """The sequence of the newest committed entry."""
    return Head.objects.values_list("sequence", flat=True).first() or 0


def entries(*, subdivision: str = "", event: str = "", holder: str = "", subject: str = "") -> QuerySet[Entry]:
    wanted = {"event": event, "holder": holder, "subject": subject}
    found = Entry.objects.filter(**{field: value for field, value in wanted.items() if value})
    return found.filter(subdivisions__contains=[subdivision]) if subdivision else found
