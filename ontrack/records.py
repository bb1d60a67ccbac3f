from typing import Any

from rest_framework import serializers

from gateway.bodies import Moment, Record, documents, strings


def _text(source: str | None = None) -> serializers.CharField:
    return serializers.CharField(source=source, allow_null=True) if source else serializers.CharField()


class SafetyFact(Record):
    def get_fields(self) -> dict[str, Any]:
        # Declared here because a serializer has a `label` of its own.
        return {"label": _text(), "text": _text()}


class SafetyRecord(Record):
    id = serializers.IntegerField()
    title = _text()
    author = serializers.CharField(source="author.username")
    author_name = serializers.CharField(source="author.name")
    subdivision = serializers.CharField(source="subdivision.name")
    time_zone = serializers.CharField(source="zone")
    location = _text()
    facts = SafetyFact(many=True)
    warnings = strings()
    standing = strings(help_text="A tone, and the state in words.")
    made_at = Moment()
    received_at = Moment()


class BriefingAttendee(Record):
    id = serializers.IntegerField()
    employee = _text("employee.username")
    name = _text()
    acknowledged_at = Moment(allow_null=True)
    via = _text()


class JobBriefing(SafetyRecord):
    protection = _text()
    is_lone = serializers.BooleanField()
    answers = serializers.DictField(help_text="As given, for a follow-up to start from.")
    follows = serializers.IntegerField(source="follows_id", allow_null=True)
    superseded = serializers.BooleanField()
    complete = serializers.BooleanField()
    workers = BriefingAttendee(many=True)


class LocomotiveTagRecord(Record):
    id = serializers.IntegerField()
    unit = _text()
    affixed_at = Moment()
    removed_at = Moment(allow_null=True)


class FieldProtection(SafetyRecord):
    method = _text()
    mph = serializers.IntegerField(allow_null=True)
    required_sight_feet = serializers.IntegerField(allow_null=True)
    until = Moment(allow_null=True)
    ended_at = Moment(allow_null=True)
    tags = LocomotiveTagRecord(many=True)


class CheckInCall(Record):
    word = _text()
    text = _text()
    late = serializers.BooleanField()
    at = Moment()
    recorded_by = serializers.CharField(source="recorded_by.username")


class TripRecord(SafetyRecord):
    contact = _text("contact.username")
    destination = _text()
    last_location = _text()
    whereabouts = _text()
    in_slide_zone = serializers.BooleanField()
    due_at = Moment()
    overdue = serializers.BooleanField()
    escalated_at = Moment(allow_null=True)
    ended_at = Moment(allow_null=True)
    calls = CheckInCall(many=True)


class ChallengeStepRecord(Record):
    step = _text()
    text = _text()
    by = serializers.CharField(source="by.username")
    at = Moment()


class ChallengeRecord(SafetyRecord):
    kind = _text()
    directed_by = serializers.CharField(source="directed_by.username")
    state = _text()
    rights = _text()
    offer = _text()
    verification_due = serializers.DateField(allow_null=True)
    steps = ChallengeStepRecord(many=True)
    open_steps = serializers.DictField(child=strings(), help_text="For the challenger, the director and a reviewer.")


class ChecklistRecord(SafetyRecord):
    car = _text()
    unit = _text()
    day = serializers.DateField()
    answers = serializers.DictField(child=_text())
    needs_repair = serializers.BooleanField()
    speed_limits = serializers.DictField(child=serializers.IntegerField(), help_text="In miles an hour.")


class CurrentSafetyRecords(Record):
    briefings = JobBriefing(many=True)
    protections = FieldProtection(many=True)
    trips = TripRecord(many=True)
    challenges = ChallengeRecord(many=True)
    checklists = ChecklistRecord(many=True)


class SafetyForms(Record):
    choices = serializers.DictField(child=serializers.ListField(child=strings()))
    sight_distances = documents()
    cars = documents()


class KnownMovement(Record):
    train = _text()
    route = _text()


class ProjectedMovement(Record):
    id = serializers.IntegerField()
    train = serializers.CharField(source="train.name")
    route = _text()
    expected_at = Moment()
    withdrawn_at = Moment(allow_null=True)


class SubdivisionActivity(Record):
    name = _text()
    time_zone = _text()
    known = KnownMovement(many=True)
    projected = ProjectedMovement(many=True)


class TrainActivityReport(Record):
    notice = _text()
    as_of = Moment()
    subdivisions = SubdivisionActivity(many=True)
