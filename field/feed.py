"""The journal, as far as it concerns one person. Its sequence is in commit order, so a cursor never skips."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Exists, OuterRef, Q

from audit import selectors as journal
from audit.models import Entry
from audit.search import Search
from authorities import selectors as authorities
from bulletins.models import LineShare
from railroad.models import Employee
from rulebook.errors import BadInput

# A relief is journaled a moment after the old crew's post ends, and they must hear of it.
_RELIEF_MARGIN = timedelta(minutes=1)
_LONG_OVER = timedelta(days=1)  # Far more than that margin, or than any step of the server's clock.


@dataclass(frozen=True)
class Changes:
    entries: list[Entry]
    cursor: int
    more: bool


class Concerns:
    """What follows entry `after`. Make it after reading the journal's head, when every share and post up to that head
    has committed.
    """

    def __init__(self, user: Employee, *, after: int) -> None:
        self._username, self._after = user.username, after
        posts = user.posts.filter(_lately("ended_at", after))
        self._posts = list(posts.values_list("train__name", "started_at", "ended_at", "ended_through"))
        # Other holders' records that this person stands under: shared, a relief of their own, or their train's.
        shares = user.shares.filter(_lately("cleared_at", after)).values_list("authority", "joined_under")
        others = {each for share in shares for each in share} | set(authorities.reliefs_of(user))
        if boarded := [started for _, started, ended, _ in self._posts if not ended]:
            others.update(authorities.crewed_by(user, since=min(boarded)))
        form_bs = LineShare.objects.filter(_lately("cleared_at", after), employee=user).values_list("line__bulletin")
        self._subjects = {f"authority:{each}" for each in others} | {f"bulletin:{each}" for (each,) in form_bs}

    @property
    def names(self) -> frozenset[str]:
        return frozenset({self._username, *self._subjects, *(train for train, _, ended, _ in self._posts if not ended)})

    def entries(self, *, until: int) -> Search:
        aboard: dict[str, Q] = defaultdict(Q)
        for train, started, ended, through in self._posts:
            aboard[train] |= Q(at__gte=started) & (_until_leaving(ended, through) if ended else Q())
        lanes = [Q(holder=self._username), *(Q(holder=train) & times for train, times in aboard.items())]
        lanes += [Q(subject__in=self._subjects)] if self._subjects else []
        # A review is filed under the record that it is about, but its note is the office's.
        return Search().in_lanes(lanes).where(~Q(event="exception.reviewed")).within(after=self._after, through=until)

    def newest(self, *, until: int) -> int | None:
        return next(iter(self.entries(until=until).sequences(1, newest_first=True)), None)


def _until_leaving(ended: datetime, through: int | None) -> Q:
    last = Q(at__lte=ended) if through is None else Q(sequence__lte=through)
    return last | Q(event="train.crew_relieved", at__lte=ended + _RELIEF_MARGIN)


def _lately(end: str, after: int) -> Q:
    """Leaves out the rows that were long over by entry `after`, or a sync would slow as a career goes on."""
    return ~Q(Exists(Entry.objects.filter(sequence=after, at__gt=OuterRef(end) + _LONG_OVER)))


def changes(user: Employee, *, after: int, limit: int) -> Changes:
    head = journal.cursor()
    if after > head:
        raise BadInput("after", "That cursor is ahead of the journal. Start again without it.")
    entries = list(Concerns(user, after=after).entries(until=head).page(limit + 1).defer("data", "places"))
    more = len(entries) > limit
    return Changes(entries[:limit], entries[limit - 1].sequence if more else head, more)
