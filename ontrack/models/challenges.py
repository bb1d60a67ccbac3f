from datetime import date

from django.db import models

from audit import clock
from audit.models import append_only
from ontrack.models.record import SafetyRecord, Standing, kept
from railroad.models import Employee, choices
from rulebook import times
from rulebook.ontrack import challenges


class Challenge(SafetyRecord):
    shelf = "challenges"
    kind = models.CharField(max_length=20, choices=choices(challenges.Kind))
    directed_by = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    state = models.CharField(max_length=20, choices=choices(challenges.State))
    awaits_manager = models.BooleanField(default=False)  # Resolved, with a review or verification still to come.

    class Meta:
        triggers = kept("state", "awaits_manager")

    @property
    def unresolved(self) -> bool:
        return self.state in challenges.UNRESOLVED

    @property
    def rights(self) -> str:
        return challenges.rights(challenges.Kind(self.kind)) if self.unresolved else ""

    @property
    def taken(self) -> list[challenges.Step]:
        return [challenges.Step(each.step) for each in self.steps.all()]

    @property
    def offer(self) -> str:
        """The compromise last offered."""
        offers = [each.note for each in self.steps.all() if each.step == challenges.Step.OFFER_COMPROMISE]
        return offers[-1] if offers else ""

    @property
    def open_steps(self) -> dict[str, list[challenges.Step]]:
        kind, state = challenges.Kind(self.kind), challenges.State(self.state)
        return {part: challenges.open_steps(kind, state, self.taken, part) for part in challenges.Part}

    @property
    def verification_due(self) -> date | None:
        waiting = challenges.Step.ASK_VERIFICATION in self.taken and challenges.Step.VERIFY not in self.taken
        return challenges.verification_due(self.day) if waiting else None

    def part_of(self, person: Employee) -> challenges.Part | None:
        parts = {self.author_id: challenges.Part.CHALLENGER, self.directed_by_id: challenges.Part.DIRECTOR}
        return parts.get(person.id, challenges.Part.REVIEWER if person.role == Employee.Role.SUPERVISOR else None)

    @property
    def standing(self) -> Standing:
        words, due = challenges.STANDING[challenges.State(self.state)], self.verification_due
        if due and due < times.local_date(clock.now(), self.zone):
            return "alarm", f"{words}; further review overdue"
        if self.awaits_manager:
            return "caution", f"{words}; review to come"
        return "caution" if self.unresolved else "info", words


class ChallengeStep(models.Model):
    challenge = models.ForeignKey(Challenge, models.PROTECT, related_name="steps")
    step = models.CharField(max_length=20, choices=choices(challenges.Step))
    note = models.TextField(blank=True)
    text = models.TextField()
    by = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        triggers = append_only()
