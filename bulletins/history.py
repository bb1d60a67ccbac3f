"""Lines as they stood at a past moment. A line's own row has only today's foreman."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime

from django.db.models import Exists, OuterRef, Q

from audit.models import Entry
from bulletins.models import Line, Relief
from railroad.models import Employee


def rewind(lines: Sequence[Line], sequence: int) -> None:
    """Make these lines, which were in force just after that journal entry, read as they did then. Do not save them."""
    subjects = {f"bulletin:{line.bulletin_id}" for line in lines}
    events = ("bulletin.confirmed", "bulletin.relieved")
    entries = Entry.objects.filter(subject__in=subjects, event__in=events, ordinal__lte=sequence)
    so_far = Counter(entries.values_list("event", "data__claim"))
    for line in lines:
        line.voided_at = None
        if not so_far["bulletin.confirmed", line.claim_id]:
            line.confirmed_at = None
        if line.relieved_at:
            reliefs = list(line.reliefs.select_related("outgoing__employee").order_by("id"))
            passed = so_far["bulletin.relieved", line.claim_id]
            if passed < len(reliefs):
                line.foreman = reliefs[passed].outgoing
                line.relieved_at = reliefs[passed - 1].passed_at if passed else None


def led_by(worker: Employee, at: datetime) -> Q:
    """The lines whose foreman this worker was at that moment."""
    since = Relief.objects.filter(line=OuterRef("id"), passed_at__gt=at)
    earlier = Relief.objects.filter(line=OuterRef("line"), passed_at__gt=at, id__lt=OuterRef("id"))
    next_relieved = since.filter(~Exists(earlier), outgoing__employee=worker)
    return Q(Exists(next_relieved)) | (Q(foreman__employee=worker) & ~Q(Exists(since)))
