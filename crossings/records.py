"""Crossings and their reports as the API answers them."""

from typing import Any

from rest_framework import serializers

from audit import clock
from bulletins.records import BulletinNoticeRecord
from crossings import selectors
from crossings.models import Duty, Malfunction
from gateway.bodies import Choice, Moment, Record
from railroad.api import name_of
from railroad.models import Crossing
from rulebook import crossing_duties
from rulebook.malfunctions import Instruction


class FailureHistory(Record):
    recent_failures = serializers.IntegerField(help_text="Reports of warning system failure there in 90 days.")
    keeps_failing = serializers.SerializerMethodField()

    def get_keeps_failing(self, record: Any) -> bool:
        return record.recent_failures >= crossing_duties.REPEATS


class CrossingRecord(FailureHistory):
    id = serializers.IntegerField()
    dot_number = serializers.CharField(help_text="Empty where it has none.")
    name = serializers.CharField()
    subdivision = serializers.CharField(source="subdivision.name")
    mp = serializers.SerializerMethodField()
    position = serializers.IntegerField(help_text="Thousandths of a mile along the subdivision.")
    warning = serializers.CharField()
    police_name = serializers.CharField()
    police_phone = serializers.CharField()
    has_open_report = serializers.BooleanField()

    def get_mp(self, crossing: Crossing) -> str:
        return crossing.subdivision.scale.label(crossing.position)


class PassageRecord(Record):
    federal = Choice(Instruction)
    governing = Choice(Instruction)
    federal_text = serializers.CharField(source="federal.label")
    governing_text = serializers.CharField(source="governing.label")


class CrossingCallRecord(Record):
    kind = serializers.CharField()
    kind_text = serializers.CharField(source="kind_label")
    reporter = serializers.CharField()
    caller = serializers.CharField(help_text="The kind of reporter, the name and the number, in words.")
    caller_name = serializers.CharField()
    caller_phone = serializers.CharField()
    details = serializers.CharField()
    highway = serializers.CharField(help_text="The street as this caller named it.")
    received_at = Moment()
    taken_by = serializers.CharField(source="taken_by.username")


class CrossingDutyRecord(Record):
    id = serializers.IntegerField()
    task = serializers.CharField()
    text = serializers.CharField(source="label")
    opened_at = Moment()
    due_at = Moment(allow_null=True, help_text="Null for what is to be done at once.")
    overdue = serializers.SerializerMethodField()
    closed_at = Moment(allow_null=True)
    closed_by = name_of("closed_by.username")
    told = serializers.CharField()
    lapsed = serializers.BooleanField(help_text="It was closed undone, because the report was withdrawn.")

    def get_overdue(self, duty: Duty) -> bool:
        return bool(duty.due_at and not duty.closed_at and duty.due_at <= clock.now())


class ImpactRecord(Record):
    occurred_at = Moment()
    circumstances = serializers.CharField()
    killed = serializers.IntegerField(allow_null=True)
    injured = serializers.IntegerField(allow_null=True)
    highway_mph = serializers.IntegerField(allow_null=True)


class PossiblePlace(Record):
    report = serializers.IntegerField(source="id")
    subdivision = serializers.CharField(source="subdivision.name")
    place = serializers.CharField()
    bulletin = serializers.IntegerField(source="bulletin_id")
    withdrawn_at = Moment(allow_null=True)


class DoubtRecord(Record):
    id = serializers.IntegerField()
    text = serializers.CharField(help_text="What the caller said, and where each part of it is.")
    places = PossiblePlace(source="reports", many=True)
    raised_at = Moment()
    settled_at = Moment(allow_null=True)
    outcome = serializers.CharField()


class MalfunctionRecord(FailureHistory):
    id = serializers.IntegerField()
    state = serializers.SerializerMethodField(help_text="`open`, `repaired` or `withdrawn`.")
    kind = serializers.CharField(help_text="The worst that any call has told of.")
    kind_text = serializers.CharField(source="kind_label")
    trouble = serializers.CharField(
        help_text="`warning_system`, or else the kind. Calls of one trouble share a report."
    )
    crossing = serializers.CharField(source="dot_number", help_text="Empty where it has no DOT number.")
    crossing_id = serializers.IntegerField(allow_null=True)
    highway = serializers.CharField()
    subdivision = serializers.CharField(source="subdivision.name")
    time_zone = serializers.CharField(source="subdivision.time_zone")
    mp = serializers.CharField()
    place = serializers.CharField()
    police_name = name_of("crossing.police_name")
    police_phone = name_of("crossing.police_phone")
    received_at = Moment()
    bulletin = serializers.IntegerField(source="bulletin_id")
    wording = serializers.CharField(help_text="Of the bulletin's latest line.")
    instruction = PassageRecord(source="ruling.leading", help_text="With an engine or cab car leading.")
    shove_instruction = PassageRecord(source="ruling.shove")
    rule = serializers.CharField(source="ruling.rule", help_text="Where the governing instruction comes from.")
    outdated = serializers.SerializerMethodField(help_text="The railroad has changed tables since. See `reissue/`.")
    flaggers = serializers.CharField()
    officer = serializers.BooleanField()
    out_of_service = serializers.BooleanField()
    notices = BulletinNoticeRecord(many=True, help_text="One for each train or worker told of each line.")
    calls = CrossingCallRecord(many=True)
    duties = CrossingDutyRecord(many=True)
    impacts = ImpactRecord(many=True)
    repaired_at = Moment(allow_null=True)
    repaired_by = name_of("repaired_by.username")
    action = serializers.CharField(source="repair_action")
    cause = serializers.CharField()
    withdrawn_at = Moment(allow_null=True)
    withdrawn_by = name_of("withdrawn_by.username")
    withdrawal_reason = serializers.CharField()
    closed_at = Moment(allow_null=True, help_text="When it was repaired or withdrawn.")
    doubts = DoubtRecord(many=True, help_text="One for each call whose street, milepost or DOT number disagree.")

    def get_state(self, report: Malfunction) -> str:
        return "repaired" if report.repaired_at else "withdrawn" if report.withdrawn_at else "open"

    def get_outdated(self, report: Malfunction) -> bool:
        return selectors.is_outdated(report)
