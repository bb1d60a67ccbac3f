from datetime import date
from typing import ClassVar

import pgtrigger
from django.db import models
from django.db.models import Q
from django.urls import reverse

from audit import clock
from audit.models import append_only
from claims.models import Piece
from railroad.models import Employee, Holder, Subdivision, choices
from rulebook import names, times
from rulebook.ontrack import challenges, check_ins, methods, track_cars

Standing = tuple[str, str]  # A tone, and the same in words.


def _kept(*changing: str) -> list[pgtrigger.Trigger]:
    return [
        pgtrigger.ReadOnly(name="never_edited", exclude=list(changing)),
        pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete),
    ]


class SafetyRecord(models.Model):
    """A form that one person filled in. Its wording is stored, so it reads the same after the territory changes."""

    shelf: ClassVar[str]  # Its part of the address of its page.
    id: int
    author = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")
    title = models.TextField()
    location = models.TextField()
    facts = models.JSONField()  # [{label, text}]
    warnings = models.JSONField(default=list)
    made_at = models.DateTimeField(db_index=True)
    received_at = models.DateTimeField()  # Later than `made_at` if it waited on a phone.

    class Meta:
        abstract = True

    @property
    def standing(self) -> Standing:
        raise NotImplementedError

    @property
    def url(self) -> str:
        return reverse("safety-record", args=[self.shelf, self.id])

    @property
    def subject(self) -> str:
        return f"{self._meta.model_name}:{self.id}"

    @property
    def zone(self) -> str:
        return self.subdivision.time_zone

    @property
    def day(self) -> date:
        return times.local_date(self.made_at, self.zone)


class Briefing(SafetyRecord):
    shelf = "briefings"
    protection = models.CharField(max_length=30, choices=choices(methods.Protection))
    is_lone = models.BooleanField(default=False)
    answers = models.JSONField(default=dict)  # As given, for a follow-up to start from.
    follows = models.OneToOneField("self", models.PROTECT, null=True, related_name="follow_up")

    class Meta:
        triggers = append_only()

    @property
    def complete(self) -> bool:
        return all(each.acknowledged_at for each in self.workers.all())

    @property
    def superseded(self) -> bool:
        return hasattr(self, "follow_up")

    @property
    def standing(self) -> Standing:
        if self.superseded:
            return "info", "Briefed again"
        if self.warnings:
            return "alarm", "Complete, with a warning" if self.complete else "Not complete, with a warning"
        return ("effect", "Complete") if self.complete else ("caution", "Not complete")


class Attendee(models.Model):
    """One person at a briefing. A contractor has a name and no account."""

    briefing = models.ForeignKey(Briefing, models.PROTECT, related_name="workers")
    employee = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")
    name = models.TextField()
    acknowledged_at = models.DateTimeField(null=True)
    via = models.CharField(max_length=10, blank=True)  # "device", or "spoken" to whoever made the record.

    class Meta:
        ordering = ["id"]
        triggers = _kept("acknowledged_at", "via")


class Protection(SafetyRecord):
    """On-track safety that a worker sets up in the field. It holds no track in the dispatcher's sense."""

    shelf = "protections"
    method = models.CharField(max_length=30, choices=choices(methods.Protection))
    posted = models.ManyToManyField(Employee, related_name="+")  # Watchmen and flagmen.
    rests_on = models.ManyToManyField(Piece, related_name="+")  # The authority without which it does not stand.
    mph = models.PositiveSmallIntegerField(null=True)
    required_sight_feet = models.PositiveIntegerField(null=True)
    until = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)

    class Meta:
        triggers = _kept("ended_at")

    @property
    def standing(self) -> Standing:
        if self.ended_at:
            return "info", "Ended"
        if self.until and self.until <= clock.now():
            return "alarm", "Past its time"
        if any(piece.freed_at for piece in self.rests_on.all()):
            return "alarm", "Its authority has changed or ended"
        latest = {names.key(tag.unit): tag for tag in self.tags.all()}
        if any(tag.removed_at for tag in latest.values()):
            return "caution", "A tag is off"
        return ("caution", "In use, with a warning") if self.warnings else ("effect", "In use")


class LocomotiveTag(models.Model):
    protection = models.ForeignKey(Protection, models.PROTECT, related_name="tags")
    unit = models.TextField()
    affixed_at = models.DateTimeField()
    removed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]
        triggers = _kept("removed_at")


class Trip(SafetyRecord):
    """One spell of travelling or working alone. Its author is the worker, whoever took the call."""

    shelf = "check-ins"
    contact = models.ForeignKey(Employee, models.PROTECT, null=True, related_name="+")  # None is the dispatcher.
    destination = models.TextField()
    last_location = models.TextField()
    in_slide_zone = models.BooleanField(default=False)
    due_at = models.DateTimeField()
    escalates_at = models.DateTimeField(null=True)  # Set when a check-in is missed. The next call clears both.
    escalated_at = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(name="one_open_trip", fields=["author"], condition=Q(ended_at=None))]
        triggers = _kept(
            "destination", "last_location", "in_slide_zone", "due_at", "escalates_at", "escalated_at", "ended_at"
        )

    @property
    def overdue(self) -> bool:
        return self.ended_at is None and self.due_at <= clock.now()

    @property
    def whereabouts(self) -> str:
        where = "entering a slide zone at" if self.in_slide_zone else "at"
        return f"Last heard {where} {self.last_location}, {self.subdivision.name}, bound for {self.destination}."

    @property
    def alarm(self) -> str:
        return f"{self.author.name} did not check in at {times.written(self.due_at, self.zone)}. {self.whereabouts}"

    @property
    def standing(self) -> Standing:
        if self.ended_at:
            return "info", "Finished"
        if self.overdue:
            return "alarm", "Check-in missed"
        return ("caution", "In a slide zone") if self.in_slide_zone else ("effect", "In touch")


class Call(models.Model):
    trip = models.ForeignKey(Trip, models.PROTECT, related_name="calls")
    word = models.CharField(max_length=30, choices=choices(check_ins.Word))
    text = models.TextField()
    late = models.BooleanField(default=False)
    at = models.DateTimeField()
    recorded_by = models.ForeignKey(Employee, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
        triggers = append_only()


class Challenge(SafetyRecord):
    shelf = "challenges"
    kind = models.CharField(max_length=20, choices=choices(challenges.Kind))
    directed_by = models.ForeignKey(Employee, models.PROTECT, related_name="+")
    state = models.CharField(max_length=20, choices=choices(challenges.State))
    awaits_manager = models.BooleanField(default=False)  # Resolved, with a review or verification still to come.

    class Meta:
        triggers = _kept("state", "awaits_manager")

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


class Projection(models.Model):
    """A train that the dispatcher expects to run. It is a line of the train activity report and holds nothing."""

    subdivision = models.ForeignKey(Subdivision, models.PROTECT, related_name="+")
    train = models.ForeignKey(Holder, models.PROTECT, related_name="+")
    route = models.TextField()
    expected_at = models.DateTimeField(db_index=True)
    withdrawn_at = models.DateTimeField(null=True)
