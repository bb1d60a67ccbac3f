"""Authority that was issued or released on paper during an outage, and is entered afterwards (ours)."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from rulebook.errors import BadInput

LATEST = timedelta(days=30)


@dataclass(frozen=True)
class Paper:
    number: int
    ok_at: datetime
    initials: str
    released_at: datetime | None = None


def known_as(number: int, paper_number: int | None) -> str:
    """The holder of a paper authority knows it by its paper number, which no other authority's can be taken for."""
    return str(number) if paper_number is None else f"P{paper_number}"


def check(paper: Paper, *, now: datetime) -> None:
    if not now - LATEST <= paper.ok_at <= now:
        raise BadInput("paper.ok_at", f"The OK must be in the past, and within {LATEST.days} days.")
    if paper.released_at:
        check_release(paper.released_at, ok_at=paper.ok_at, now=now, field="paper.released_at")


def check_release(released_at: datetime, *, ok_at: datetime | None, now: datetime, field: str) -> None:
    if not (ok_at and ok_at.replace(second=0) <= released_at <= now):
        raise BadInput(field, "The release must be after the OK, and in the past.")
