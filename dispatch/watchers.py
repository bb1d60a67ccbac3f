"""Who is on the other end of a live stream, and how far their own news goes."""

import hashlib
import io
import math
from collections.abc import Collection
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from django.conf import settings
from django.contrib import auth
from django.core.handlers.asgi import ASGIRequest
from django.db import connection, transaction
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from audit import selectors as journal
from field import feed
from gateway.access import TokenAuthentication
from railroad import selectors as railroad
from railroad import territory
from railroad.models import Employee

EVERY_DESK = "(every desk)"
# After one of these events, the streams of the person that it names are checked again. If it names nobody, all are.
MAY_END_ACCESS = (
    "^(access[.]|employee[.]|password[.]set|second_factor[.]|sign_in[.]ended|token[.]revoked|device[.]re(voked|newed)"
    "|territory[.]imported)"
)
ACCESS_OF, ANYONE = "(access of) ", "(anyone)"


@dataclass(frozen=True)
class Watcher:
    seen: int  # The journal has been looked at this far.
    cursor: int  # The newest entry that concerns them, or where the journal stood when they connected.
    names: frozenset[str] | None  # An entry that has none of these is not theirs. None for one who hears of all.
    employee_id: int
    access: frozenset[str]  # An entry that has one of these may have ended their session or token.
    credential: str  # A digest of that session or token.
    expires_at: float

    def is_among(self, names: Collection[str]) -> bool:
        return not self.access.isdisjoint(names) or not (self.names is None or self.names.isdisjoint(names))


def look(scope: Any, before: Watcher | None = None) -> Watcher | None:
    """None for someone who is not signed in, or no longer is."""
    try:
        request = ASGIRequest(scope, io.BytesIO())
        head = journal.cursor()  # First, so that an ending is either seen now or follows it.
        user = _user(request)
        if user is None:
            return None
        who = _who(user, request)
        if user.role != Employee.Role.EMPLOYEE:
            return Watcher(head, head, _around(request.GET.get("desk", "")), **who)
        concerns = feed.Concerns(user, after=before.seen if before else head)
        cursor = (concerns.newest(until=head) or before.cursor) if before else head
        return Watcher(head, cursor, concerns.names, **who)
    finally:
        connection.close()


def _who(user: Employee, request: ASGIRequest) -> dict[str, Any]:
    token = getattr(user, "request_token", None)
    return {
        "employee_id": user.id,
        "access": frozenset(ACCESS_OF + each for each in (f"employee:{user.id}", user.username, ANYONE)),
        "credential": hashlib.sha256(f"{token.pk if token else request.session.session_key}".encode()).hexdigest(),
        "expires_at": token.expiry.timestamp() if token and token.expiry else math.inf,
    }


def _around(desk_name: str) -> frozenset[str] | None:
    """A desk's subdivisions, and those that they join. A name that is no desk's hides nothing."""
    desk = railroad.desk(desk_name) if desk_name else None
    if desk is None:
        return None
    with transaction.atomic():
        held = territory.held()
        ids = held.with_neighbours(desk.subdivisions.values_list("id", flat=True))
    return frozenset({EVERY_DESK, *(held.subdivisions[each].name for each in ids)})


def _user(request: ASGIRequest) -> Employee | None:
    request.session = import_module(settings.SESSION_ENGINE).SessionStore(
        request.COOKIES.get(settings.SESSION_COOKIE_NAME)
    )
    try:
        found = TokenAuthentication().authenticate(Request(request))
    except AuthenticationFailed:
        return None
    user = found[0] if found else auth.get_user(request)
    return user if isinstance(user, Employee) else None
