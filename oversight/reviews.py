"""Exceptions: the entries that a supervisor looks into, and marks reviewed."""

from django.db import transaction
from django.db.models import Count, Q

from audit import clock
from audit import services as journal
from audit.models import Entry, Irregularity
from audit.search import Search
from oversight.models import Review
from railroad.models import Employee
from rulebook.errors import BadInput, Forbidden


def exceptions(*, kind: str = "", reviewed: bool | None = None) -> Search:
    found = Search().in_lanes(Q(exception=each) for each in ([kind] if kind else Irregularity.values))
    return found if reviewed is None else found.where(review__isnull=not reviewed)


def waiting() -> dict[str, int]:
    """How many of each kind have still to be reviewed."""
    unreviewed = Entry.objects.filter(exception__isnull=False, review=None)
    return dict(unreviewed.values_list("exception").annotate(count=Count("*")))


@transaction.atomic
def mark_reviewed(*, sequence: int, note: str, supervisor: Employee) -> Entry:
    if supervisor.role != Employee.Role.SUPERVISOR:
        raise Forbidden("Only a supervisor reviews an exception.")
    entry = Entry.objects.get(sequence=sequence, exception__isnull=False)
    review, created = Review.objects.get_or_create(
        entry=entry, defaults={"note": note, "reviewed_by": supervisor, "reviewed_at": clock.now()}
    )
    if not created:
        raise BadInput("note", f"{review.reviewed_by.name} has already reviewed this: {review.note}")
    journal.record(
        event="exception.reviewed",
        summary=f"{supervisor.name} reviewed entry {sequence} ({Irregularity(entry.exception).label.lower()}): {note}",
        actor=supervisor,
        subject=entry.subject,
        data={"entry": sequence, "kind": entry.exception, "note": note},
    )
    entry.review = review
    return entry
