"""The journal, as far as it concerns one person. Its sequence is in commit order, so a cursor never skips."""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Q

from audit import selectors as journal
from audit.models import Entry
from authorities import selectors as authorities
from bulletins.models import LineShare
from railroad.models import Employee
from rulebook.errors import BadInput

# A relief is journaled a moment after the old crew's post ends, and they must hear of it.
_RELIEF_MARGIN = timedelta(minutes=1)


@dataclass(frozen=True)
class Changes:
    entries: list[Entry]
    cursor: int
    more: bool


def changes(user: Employee, *, after: int, limit: int) -> Changes:
    # The head is read first: every entry up to it has committed, with the shares and posts that it tells of.
    head = journal.cursor()
    if after > head:
        raise BadInput("after", "That cursor is ahead of the journal. Start again without it.")
    found = Entry.objects.filter(_concerning(user), sequence__gt=after, sequence__lte=head).order_by("sequence")
    entries = list(found[: limit + 1])
    more = len(entries) > limit
    return Changes(entries[:limit], entries[limit - 1].sequence if more else head, more)


def _concerning(user: Employee) -> Q:
    concerns = Q(holder=user.username) | Q(subject__in=_subjects(user))
    for train, started, ended in user.posts.values_list("train__name", "started_at", "ended_at"):
        aboard = Q(at__gte=started)
        if ended:
            aboard &= Q(at__lte=ended) | Q(event="train.crew_relieved", at__lte=ended + _RELIEF_MARGIN)
        concerns |= Q(holder=train) & aboard
    return concerns


def _subjects(user: Employee) -> set[str]:
    """Other holders' records that this person stands under: shared, their train's, or a relief of their own."""
    others = authorities.concerning(user).exclude(holder__employee=user).values_list("pk", flat=True)
    shared = set(user.shares.values_list("joined_under", flat=True))
    lines = LineShare.objects.filter(employee=user).values_list("line", flat=True)
    ids = shared | set(others)
    return {f"authority:{each}" for each in ids} | {f"bulletin_line:{each}" for each in lines}
