"""The frame of every operating write: lock, check, write and journal in one transaction."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from copy import copy
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any

from django.db import transaction

from audit import clock
from audit import services as journal
from audit.models import Entry
from railroad import second_word, selectors, territory
from railroad.models import Employee, Holder, Railroad
from rulebook import names
from rulebook.approvals import ApprovalNeeded, Removal
from rulebook.errors import BadInput, Forbidden, Refusal
from rulebook.territory import Span, Territory

Where = Iterable[int] | str | Callable[[Territory], Iterable[int]]

_before_commit: list[Callable[["Write"], None]] = []


@dataclass
class Write:
    territory: Territory
    subdivision_ids: list[int]
    actor: Employee | None
    now: datetime
    # What is being tried, for the journal entry if it is refused.
    attempt: str = "The request"
    subject: str = ""
    holder: str = ""
    request: dict[str, Any] = field(default_factory=dict)
    # Run in place of the write if it fails: a hazard reported with a refused request is still a hazard.
    even_if_refused: list[Callable[[], object]] = field(default_factory=list)
    # What it has done so far, from which second_word works out whose approval it needs.
    taken: list[Span] = field(default_factory=list)
    restricted: list[Span] = field(default_factory=list)
    removals: list[Removal] = field(default_factory=list)
    other_desks: list[str] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    # What it has changed, from which the frame works out who must be told what.
    touched_claims: set[int] = field(default_factory=set)
    touched_holders: set[int] = field(default_factory=set)
    new_claims: set[int] = field(default_factory=set)
    told: set[tuple[int, str, str]] = field(default_factory=set)  # Who has been told of what subject, and its kind.

    @property
    def by_trainee(self) -> bool:
        return self.actor is not None and self.actor.role == Employee.Role.DISPATCHER and self.actor.is_trainee

    @property
    def zone(self) -> str:
        return self.territory.subdivisions[self.subdivision_ids[0]].time_zone

    @cached_property
    def settings(self) -> Railroad:
        return selectors.settings()

    def touch(self, *, claims: Iterable[int] = (), holders: Iterable[int] = ()) -> None:
        """Say that who is on these claims, or who these holders' people are, may have changed."""
        self.touched_claims.update(claims)
        self.touched_holders.update(holders)

    def on(self, subdivision_id: int | None) -> "Write":
        """The same write, for what belongs to one subdivision and not to all that it locked."""
        own = copy(self)
        own.subdivision_ids = [subdivision_id] if subdivision_id else []
        return own

    def keep_the_facts(self) -> None:
        """Once a request has been rolled back, record what it reported that stands all the same."""
        while self.even_if_refused:
            with suppress(Refusal, BadInput), transaction.atomic():
                self.even_if_refused.pop(0)()

    def speaks_for(self, holder: Holder) -> bool:
        """Whether the actor is this holder, or on its crew."""
        if self.actor is None:
            return False
        if holder.is_train:
            return self.actor.posts.filter(train=holder, ended_at=None).exists()
        return holder.employee_id == self.actor.id

    def has_desk(self) -> bool:
        """Whether the actor has a desk over any of these subdivisions."""
        if self.actor is None or self.actor.role != Employee.Role.DISPATCHER:
            return False
        return self.actor.id in selectors.dispatchers_of(self.subdivision_ids).values()

    def require_desk(self, *, every: bool = False) -> None:
        """With `every`, the write stands only if the dispatcher of each other desk that it reaches consents."""
        if not self.has_desk():
            desks = names.listed(selectors.dispatchers_of(self.subdivision_ids))
            raise Forbidden(f"Only the dispatcher who has the {desks} desk can do this.")
        if every and self.actor and len(self.subdivision_ids) > 1:
            keepers = selectors.dispatchers_of(self.subdivision_ids)
            if vacant := [desk for desk, keeper in keepers.items() if keeper is None]:
                raise Forbidden(f"This needs the consent of the {names.listed(vacant)} desk, which nobody has.")
            self.other_desks = sorted(desk for desk, keeper in keepers.items() if keeper != self.actor.id)

    def require_word_of(self, holder: Holder) -> None:
        """The holder speaks for itself, or the desk records what it said on the radio."""
        if not (self.has_desk() or self.speaks_for(holder)):
            raise Forbidden(f"Only {holder.title}, or the dispatcher who has the desk, can do this.")

    def record(
        self, event: str, summary: str, *, subject: str | None = None, holder: str | None = None, **data: Any
    ) -> None:
        entry = journal.record(
            event=event,
            summary=summary,
            actor=self.actor,
            subject=self.subject if subject is None else subject,
            holder=self.holder if holder is None else holder,
            subdivisions=[self.territory.subdivisions[each].name for each in self.subdivision_ids],
            data=data,
        )
        self.entries.append(entry)


def before_each_commit(step: Callable[[Write], None], *, first: bool = False) -> None:
    """For an app above this one that must see every write: it runs once the service is done, in its transaction.

    A step that may itself take or free track goes `first`, so that the others see what it did.
    """
    if step not in _before_commit:
        _before_commit.insert(0 if first else len(_before_commit), step)


def _finish(write: Write) -> None:
    for step in _before_commit:
        step(write)


@contextmanager
def writing(where: Where, *, actor: Employee | None, refused: str = "request.refused") -> Iterator[Write]:
    """Lock `where` (ids, a name, or a function that finds ids) and its junction neighbours, and yield the write.

    A Refusal rolls the block back, is journaled as the event `refused`, and is raised once that entry is safe.
    A block that needs a second dispatcher's word and lacks it is rolled back too, and that word is asked for.
    """
    failure = None
    with transaction.atomic():
        held = territory.held()
        ids = [held.subdivision(where).id] if isinstance(where, str) else where(held) if callable(where) else where
        ids = list(dict.fromkeys(ids))
        territory.lock(held.with_neighbours(ids))
        write = Write(held, ids, actor, clock.now())
        try:
            with transaction.atomic():
                yield write
                _finish(write)
                second_word.require(write)
        except (Refusal, BadInput) as error:
            failure = error
            for rolled_back in (
                write.entries,
                write.touched_claims,
                write.touched_holders,
                write.new_claims,
                write.told,
            ):
                rolled_back.clear()
            write.keep_the_facts()
            _finish(write)
            if isinstance(error, ApprovalNeeded):
                second_word.ask(write, error)
            elif isinstance(error, Refusal):
                summary = f"{write.attempt} was refused under Rule {error.rule}. {error.detail}"
                details: dict[str, Any] = {"code": error.code, "rule": error.rule, "conflicts": error.conflicts}
                write.record(refused, summary, request=write.request, **details)
    if failure:
        raise failure
