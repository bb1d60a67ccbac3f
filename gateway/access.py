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
            return super().authenticate(request)
        except ValueError:
            raise exceptions.AuthenticationFailed("That is not a token.") from None
