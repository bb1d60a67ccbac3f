from django.db import models

from audit import clock
from audit.models import append_only
from ontrack.models.record import SafetyRecord, Standing
from railroad.models import choices
from rulebook import times
from rulebook.ontrack import track_cars


class Checklist(SafetyRecord):
    shelf = "checklists"
    car = models.CharField(max_length=20, choices=choices(track_cars.Car))
    unit = models.TextField()
    answers = models.JSONField()
    speed_limits = models.JSONField()

    class Meta:
        triggers = append_only()

    @property
    def needs_repair(self) -> bool:
        return track_cars.Answer.NO in self.answers.values()

    @property
    def is_current(self) -> bool:
        return self.day == times.local_date(clock.now(), self.zone)

    @property
    def standing(self) -> Standing:
        if self.needs_repair:
            return "alarm", "Needs repair"
        return ("effect", "Checked today") if self.is_current else ("info", "An earlier day")
