"""The journal, as far as it concerns one person. Its sequence is in commit order, so a cursor never skips."""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Q, QuerySet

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


class Concerns:
    """Make it after reading the journal's head: every share and post up to that head has then committed."""

    def __init__(self, user: Employee) -> None:
        self._username = user.username
        self._posts = list(user.posts.values_list("train__name", "started_at", "ended_at"))
        others = authorities.concerning(user).exclude(holder__employee=user).values_list("pk", flat=True)
        shared = user.shares.values_list("joined_under", flat=True)
        form_bs = LineShare.objects.filter(employee=user).values_list("line__bulletin", flat=True)
        # Other holders' records that this person stands under: shared, their train's, or a relief of their own.
        self._subjects = {f"authority:{each}" for each in (*others, *shared)} | {f"bulletin:{each}" for each in form_bs}

    @property
    def names(self) -> frozenset[str]:
        return frozenset({self._username, *self._subjects, *(train for train, _, ended in self._posts if not ended)})

    def entries(self, *, after: int, until: int) -> QuerySet[Entry]:
        concerns = Q(holder=self._username) | Q(subject__in=self._subjects)
        for train, started, ended in self._posts:
            aboard = Q(at__gte=started)
            if ended:
                aboard &= Q(at__lte=ended) | Q(event="train.crew_relieved", at__lte=ended + _RELIEF_MARGIN)
            concerns |= Q(holder=train) & aboard
        return Entry.objects.filter(concerns, sequence__gt=after, sequence__lte=until).order_by("sequence")

    def newest(self, *, after: int, until: int) -> int | None:
        return self.entries(after=after, until=until).values_list("sequence", flat=True).last()


def changes(user: Employee, *, after: int, limit: int) -> Changes:
    head = journal.cursor()
    if after > head:
        raise BadInput("after", "That cursor is ahead of the journal. Start again without it.")
    entries = list(Concerns(user).entries(after=after, until=head)[: limit + 1])
    more = len(entries) > limit
    return Changes(entries[:limit], entries[limit - 1].sequence if more else head, more)
