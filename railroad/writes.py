"""The frame of every operating write: lock, check, write and journal in one transaction."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any

from django.db import transaction

from audit import clock
from audit import services as journal
from railroad import selectors, territory
from railroad.models import Employee, Holder, Railroad
from rulebook import names
from rulebook.errors import BadInput, Forbidden, Refusal
from rulebook.territory import Territory

Where = Iterable[int] | str | Callable[[Territory], Iterable[int]]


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

    @property
    def zone(self) -> str:
        return self.territory.subdivisions[self.subdivision_ids[0]].time_zone

    @cached_property
    def settings(self) -> Railroad:
        return selectors.settings()

    def speaks_for(self, holder: Holder) -> bool:
        """Whether the actor is this holder, or on its crew."""
        if self.actor is None:
            return False
        if holder.is_train:
            return self.actor.posts.filter(train=holder, ended_at=None).exists()
        return holder.employee_id == self.actor.id

    def has_desk(self, *, every: bool = False) -> bool:
        """Whether the actor has a desk over these subdivisions, or every such desk."""
        if self.actor is None or self.actor.role != Employee.Role.DISPATCHER:
            return False
        mine = [each == self.actor.id for each in selectors.dispatchers_of(self.subdivision_ids).values()]
        return bool(mine) and (all(mine) if every else any(mine))

    def require_desk(self, *, every: bool = False) -> None:
        if not self.has_desk(every=every):
            desks = names.listed(selectors.dispatchers_of(self.subdivision_ids))
            raise Forbidden(f"Only the dispatcher who has the {desks} desk can do this.")

    def require_word_of(self, holder: Holder) -> None:
        """The holder speaks for itself, or the desk records what it said on the radio."""
        if not (self.has_desk() or self.speaks_for(holder)):
            raise Forbidden(f"Only {holder.title}, or the dispatcher who has the desk, can do this.")

    def record(
        self, event: str, summary: str, *, subject: str | None = None, holder: str | None = None, **data: Any
    ) -> None:
        journal.record(
            event=event,
            summary=summary,
            actor=self.actor,
            subject=self.subject if subject is None else subject,
            holder=self.holder if holder is None else holder,
            subdivisions=[self.territory.subdivisions[each].name for each in self.subdivision_ids],
            data=data,
        )


@contextmanager
def writing(where: Where, *, actor: Employee | None, refused: str = "request.refused") -> Iterator[Write]:
    """Lock `where` (ids, a name, or a function that finds ids) and its junction neighbours, and yield the write.

    A Refusal rolls the block back, is journaled as the event `refused`, and is raised once that entry is safe.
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
        except (Refusal, BadInput) as error:
            failure = error
            for keep in write.even_if_refused:
                with suppress(Refusal, BadInput), transaction.atomic():
                    keep()
            if isinstance(error, Refusal):
                summary = f"{write.attempt} was refused under Rule {error.rule}. {error.detail}"
                details: dict[str, Any] = {"code": error.code, "rule": error.rule, "conflicts": error.conflicts}
                write.record(refused, summary, request=write.request, **details)
    if failure:
        raise failure
