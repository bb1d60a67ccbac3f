from datetime import datetime

from audit.models import Entry, Head


def cursor() -> int:
    """The sequence of the newest committed entry."""
    return Head.objects.values_list("sequence", flat=True).first() or 0


def cursor_at(moment: datetime) -> int:
    """The sequence of the last entry made by the end of that second."""
    made = Entry.objects.filter(at__lte=moment).order_by("-at", "-sequence")
    return made.values_list("sequence", flat=True).first() or 0
