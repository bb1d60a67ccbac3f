"""The one way that a person's access ends. Each cause says what it takes, and nothing that it takes comes back.

The apps above this one keep most of it. Each says in its `endings` module how its own part is taken.
"""

from collections.abc import Callable
from enum import Enum
from functools import cache
from typing import NamedTuple

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils.module_loading import autodiscover_modules

from audit import services as journal
from railroad import crews, territory
from railroad.models import Employee
from railroad.writes import Write
from rulebook import names
from rulebook.errors import Forbidden


class Access(Enum):
    """In the order that they are taken."""

    SESSIONS = "sessions"
    PHONE_TOKENS = "phone tokens"  # The phone keeps its key, and with it its copies and release codes.
    DEVICES = "devices"
    API_TOKENS = "API tokens"
    PASSWORD_LINK = "password link"
    CHANNELS = "notification channels"


_SIGN_INS = (Access.SESSIONS, Access.PHONE_TOKENS)


class Cause(Enum):
    SUSPENDED = "is suspended", tuple(Access)
    DEACTIVATED = "is no longer active", tuple(Access)
    # Nothing should be left by then, but data from before deactivation ended all of it may have some.
    RETURNED = "starts afresh", tuple(Access)
    NEW_PASSWORD = "has a new password", _SIGN_INS
    CODES_RESET = "had their one-time codes reset", _SIGN_INS
    CODES_SET_UP = "now gives a one-time code", (Access.SESSIONS,)
    TOKENS_REVOKED = "had their tokens revoked", (Access.PHONE_TOKENS, Access.API_TOKENS)

    def __init__(self, said: str, takes: tuple[Access, ...]) -> None:
        self.said, self.takes = said, takes


class Teller(NamedTuple):
    """What tells others that a person's phone has stopped."""

    where: Callable[[Employee], list[int]]  # The subdivisions that its write needs.
    tell: Callable[[Write, Employee, Cause], None]


Taker = Callable[[Employee, Employee | None], int]
_takers: dict[Access, Taker] = {}
_tellers: list[Teller] = []


def takes(access: Access) -> Callable[[Taker], Taker]:
    """Register what takes this from a person, given them and the actor. It returns how many, and journals nothing."""

    def register(taker: Taker) -> Taker:
        _takers[access] = taker
        return taker

    return register


def tells(teller: Teller) -> None:
    _tellers.append(teller)


@cache
def _discover() -> None:
    autodiscover_modules("endings")


@transaction.atomic
def end(employee: Employee, cause: Cause, *, actor: Employee | None) -> dict[Access, int]:
    """Returns how many of each were taken. Call it before journaling, unless inside `territory.changing`."""
    _discover()
    lock(employee)
    taken = {each: _takers[each](employee, actor) for each in cause.takes}
    if Access.PHONE_TOKENS in taken and cause != Cause.RETURNED:
        _on_the_track(employee, cause, actor)
    what = names.listed(each.value for each, count in taken.items() if count)
    counts = {each.name.lower(): count for each, count in taken.items() if each != Access.SESSIONS}
    if what:
        journal.record(
            event="access.ended",
            summary=f"{employee.name} {cause.said}, which ended their {what}.",
            actor=actor,
            subject=f"employee:{employee.id}",
            data={"username": employee.username, "cause": cause.name.lower(), **counts},
        )
    return taken


def _on_the_track(employee: Employee, cause: Cause, actor: Employee | None) -> None:
    at = [each for teller in _tellers for each in teller.where(employee)]
    with crews.changing(people=[employee], at=at, actor=actor) as write:
        for teller in _tellers:
            teller.tell(write, employee, cause)
        if cause == Cause.DEACTIVATED:
            crews.dismiss(write, employee)


def end_sessions_without_codes(*, actor: Employee | None) -> None:
    """For when codes become required. Whoever has set them up has given one in every session that they have."""
    _sign_out(Employee.objects.filter(totpdevice=None))
    summary = "One-time codes are now required, which ended the sessions of everyone who has not set them up."
    journal.record(event="access.ended", summary=summary, actor=actor, data={"cause": "codes_required"})


def lock(employee: Employee) -> Employee:
    """Whatever gives or takes a person's access takes turns here. Returns them as they now stand."""
    territory.hold()  # An import journals as it goes from person to person, so it must not find one of them locked.
    return Employee.objects.select_for_update(no_key=True).get(id=employee.id)


def require_still_signed_in(employee: Employee) -> None:
    """For a request that gives a token: its session may have been ended since it was let in."""
    now = lock(employee)
    if not now.has_access or now.times_signed_out != employee.times_signed_out:
        raise Forbidden("You have been signed out. Sign in again.")


@takes(Access.SESSIONS)
def _sessions(employee: Employee, actor: Employee | None) -> int:
    _sign_out(Employee.objects.filter(id=employee.id))
    # Not read back: a caller may keep its own session through this ending, but not through another made meanwhile.
    employee.times_signed_out += 1
    return 1


def _sign_out(people: QuerySet[Employee]) -> None:
    people.update(times_signed_out=F("times_signed_out") + 1)
