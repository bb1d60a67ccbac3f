from typing import Any

from rest_framework import serializers

from administration.backups import selectors, services
from gateway.access import SUPERVISORS
from gateway.bodies import Moment, Record
from gateway.routes import Routes
from railroad.models import Employee

routes = Routes()


class BackupStanding(Record):
    state = serializers.CharField(help_text="`ok`, `stale`, `none_yet` or `unwatched`.")
    last_good_at = Moment(allow_null=True)
    next_at = Moment(allow_null=True, help_text="Null if none is scheduled.")
    error = serializers.CharField(help_text="Why the latest scheduled one failed, if it did.")


@routes.get("backups/", SUPERVISORS, BackupStanding)
def backup_standing(user: Employee) -> dict[str, Any]:
    return _standing()


@routes.action("backups/take/", SUPERVISORS, BackupStanding)
def take_backup(user: Employee) -> dict[str, Any]:
    """Have the worker take one now, in the server's folder for backups."""
    services.ask(actor=user)
    return _standing()


def _standing() -> dict[str, Any]:
    good, tried = selectors.last_good(), selectors.last_scheduled()
    return {
        "state": selectors.state(),
        "last_good_at": good and good.taken_at,
        "next_at": selectors.next_at(selectors.plan()),
        "error": tried.error if tried else "",
    }
