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
            user.request_token, user.request_device_id = token, _device_of(token)
        return found

    def validate_user(self, auth_token: Any) -> Any:
        if not auth_token.user.has_access:
            raise exceptions.AuthenticationFailed("Invalid token.")
        return super().validate_user(auth_token)


def _device_of(token: Any) -> int | None:
    """The token is read again with its device, or one that was revoked just now would pass for a plain token."""
    # The app that keeps devices sits above this one, so it is reached through its relation to the token.
    for device in type(token).objects.filter(pk=token.pk).values_list("device", flat=True):
        return device
    raise exceptions.AuthenticationFailed("Invalid token.")


def device_id(user: object) -> int | None:
    """The registered device that this user's request came from. A session or a plain token is no device."""
    return getattr(user, "request_device_id", None)
