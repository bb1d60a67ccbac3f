"""Who is asking, and whether their role may use the route at all. Services decide the rest."""

from typing import Any

from knox import auth
from rest_framework import exceptions
from rest_framework.request import Request

DISPATCHERS = frozenset({"dispatcher"})
SUPERVISORS = frozenset({"supervisor"})
OFFICE = DISPATCHERS | SUPERVISORS
OPERATING = frozenset({"dispatcher", "employee"})
EVERYONE = OFFICE | OPERATING


class TokenAuthentication(auth.TokenAuthentication):
    def authenticate(self, request: Request) -> Any:
        try:
            found = super().authenticate(request)
        except ValueError:
            raise exceptions.AuthenticationFailed("That is not a token.") from None
        if found:
            user, token = found
            user.request_token = token
        return found


def device_id(user: object) -> int | None:
    """The registered device that this user's request came from. A session or a plain token is no device."""
    # The app that keeps devices sits above this one, so it is reached through its relation to the token.
    device = getattr(getattr(user, "request_token", None), "device", None)
    return device.pk if device else None
