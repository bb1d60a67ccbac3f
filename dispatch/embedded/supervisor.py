"""Starts each part, and starts it again when it dies."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass

from dispatch.embedded import processes
from dispatch.embedded.folder import DataFolder
from dispatch.errors import Failure

# A part that keeps dying young is started less and less often, but is never given up.
YOUNG_SECONDS = 10
FIRST_PAUSE_SECONDS = 0.5
LONGEST_PAUSE_SECONDS = 5

logger = logging.getLogger(__name__)


@dataclass
class Part:
    name: str
    launch: Callable[[], object]
    launched_at: float | None = None
    pause_seconds: float = FIRST_PAUSE_SECONDS

    def keep_running(self, folder: DataFolder) -> None:
        now = time.monotonic()
        if processes.is_running(folder, self.name):
            if self.launched_at is None:
                self.launched_at = now
            return
        if self.launched_at is not None:
            age = now - self.launched_at
            if age < self.pause_seconds:
                return
            longer = min(2 * self.pause_seconds, LONGEST_PAUSE_SECONDS)
            self.pause_seconds = longer if age < YOUNG_SECONDS else FIRST_PAUSE_SECONDS
            logger.warning("%s stopped; starting it again.", self.name)
        self.launched_at = now
        try:
            self.launch()
        except (Failure, OSError) as error:  # A full disk, say. The other parts carry on.
            logger.error("%s could not start: %s", self.name, error)
