"""Sessions end when left idle, but never under a dispatcher who has a desk.

It is decided as a session is loaded, so pages, the API and the live stream all agree.
"""

from datetime import timedelta
from typing import Any

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.backends import db

from audit import clock
from railroad.models import Employee

OFFICE_IDLE = timedelta(hours=12)
FIELD_IDLE = timedelta(days=14)  # A crew may be out of coverage for days.
_NOTED_EVERY = timedelta(minutes=5)
_ACTIVE_AT = "active_at"


class SessionStore(db.SessionStore):
    def load(self) -> dict[str, Any]:
        data = super().load()
        if SESSION_KEY not in data:
            return data
        idle = timedelta(seconds=clock.now().timestamp() - data.get(_ACTIVE_AT, 0))
        if idle > OFFICE_IDLE and not _outlasts(data[SESSION_KEY], idle):
            self.delete()
            self._session_key = None
            return {}
        if idle > _NOTED_EVERY:
            self.modified = True
        return data

    def create_model_instance(self, data: dict[str, Any]) -> Any:
        return super().create_model_instance(data | {_ACTIVE_AT: clock.now().timestamp()})


def _outlasts(employee_id: str, idle: timedelta) -> bool:
    employee = Employee.objects.filter(id=int(employee_id)).first()
    if employee is None:
        return False
    return idle <= FIELD_IDLE if employee.role == Employee.Role.EMPLOYEE else employee.desks.exists()
