"""The demonstration's past is worked with this process's clock set back. No service can be asked to date an entry."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from unittest import mock

from audit import clock


@dataclass
class Clock:
    present: datetime
    now: datetime

    def wait(self, minutes: int = 0, seconds: int = 0) -> None:
        """It never runs ahead of the real time, so the journal's times stay in order."""
        self.now = min(self.now + timedelta(minutes=minutes, seconds=seconds), self.present)


@contextmanager
def set_back(by: timedelta) -> Iterator[Clock]:
    present = clock.now()
    held = Clock(present, present - by)
    with mock.patch("django.utils.timezone.now", lambda: held.now):
        yield held
