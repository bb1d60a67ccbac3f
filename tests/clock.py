"""A clock that stands still until a test moves it."""

from datetime import UTC, datetime, timedelta

from django.utils import timezone

from notices.sweep import sweep

TUESDAY_0300 = datetime(2031, 1, 14, 12, tzinfo=UTC)  # On the test railway.


class Clock:
    def __init__(self, time_machine):
        self.machine = time_machine
        self.set(TUESDAY_0300)

    def set(self, moment):
        self.machine.move_to(moment, tick=False)

    def wait(self, *, worker=True, **delta):
        self.set(timezone.now() + timedelta(**delta))
        if worker:
            sweep()
