"""A device's token does field work only, whoever owns it. A phone is lost more easily, and its token needs no code.

It reaches a route only if that is listed here and open to employees, and there it acts as an employee.
"""

from typing import Any

from gateway import access
from rulebook.errors import Forbidden

EMPLOYEE = "employee"
# By the first part of the path.
_READ = frozenset(
    {
        "crossings",
        "field",
        "general-orders",
        "holidays",
        "local-time",
        "me",
        "occupants",
        "railroad",
        "signal-equipment",
        "signal-review",
        "sync",
        "time-zones",
    }
)
_READ_AND_WRITTEN = frozenset(
    {
        "authorities",
        "authority-requests",
        "bulletin-orders",
        "bulletins",
        "defects",
        "devices",
        "emergencies",
        "form-b-requests",
        "hazards",
        "malfunctions",
        "notices",
        "permits",
        "safety",
        "signal-reports",
        "signal-tests",
        "switch-reports",
    }
)


def includes(method: str, path: str, roles: frozenset[str]) -> bool:
    area = path.partition("/")[0]
    return EMPLOYEE in roles and (area in _READ_AND_WRITTEN or (method == "get" and area in _READ))


def confine(user: Any, method: str, path: str, roles: frozenset[str]) -> None:
    """Services and selectors go by `role`, so narrowing it for this request takes every power of the office away."""
    if access.device_id(user) is None:
        return
    if not includes(method, path, roles):
        raise Forbidden("A device's token does field work only. Sign in to the full site for this.")
    if user.role in roles:  # Otherwise the route refuses them: a device never does more than its owner.
        user.own_role, user.role = user.role, EMPLOYEE


def own_role(user: Any) -> str:
    """For the little that a device is shown because of who its owner is."""
    return getattr(user, "own_role", user.role)
