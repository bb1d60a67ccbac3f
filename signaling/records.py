"""Signal reports, tests and findings as the API answers them."""

from rest_framework import serializers

from audit import clock
from bulletins.records import BulletinNoticeRecord
from gateway.bodies import Choice, Moment, Record, documents, strings
from railroad.api import name_of
from rulebook.signals.findings import Outcome
from rulebook.signals.trouble import DutyKind
from signaling import selectors
from signaling.models import Duty, Trouble


class SignalChoices(Record):
    subdivisions = documents(help_text="Each with its tracks, and the name and place of its equipment in service.")
    trains = strings()
    maintainers = documents(help_text="For the office: the `username` and `name` of each who is qualified today.")
    kinds = documents(help_text="Each kind of trouble, and the fields that may say where it is.")
    tests = documents(help_text="Each kind of test, and the field that names what it is made on.")


class SignalFinding(Record):
    section = serializers.CharField(help_text="Of 49 CFR.")
    subdivision = serializers.CharField(help_text="Empty for what holds on the whole railroad.")
    subject = serializers.CharField()
    outcome = Choice(Outcome)
    detail = serializers.CharField()


class SignalReview(Record):
    findings = SignalFinding(many=True, help_text="The worst come first.")


class SignalTestRecord(Record):
    id = serializers.IntegerField()
    kind = serializers.CharField()
    title = serializers.CharField()
    subdivision = serializers.CharField(source="subdivision.name")
    equipment = serializers.CharField()
    readings = serializers.DictField()
    note = serializers.CharField()
    section = serializers.CharField(help_text="Of 49 CFR.")
    outcome = Choice(Outcome)
    detail = serializers.CharField()
    report = serializers.IntegerField(source="trouble_id", allow_null=True, help_text="That it opened or joined.")
    made_good_by = serializers.IntegerField(source="made_good_by_id", allow_null=True, help_text="Its passing repeat.")
    tested_by = serializers.CharField(source="tested_by.username")
    recorded_by = serializers.CharField(source="recorded_by.username")
    recorded_at = Moment()


class SignalDutyRecord(Record):
    id = serializers.IntegerField()
    kind = serializers.CharField()
    text = serializers.CharField()
    rule = serializers.CharField()
    protects = serializers.SerializerMethodField(help_text="Trains are at risk until the desk has done it.")
    state = serializers.SerializerMethodField(help_text="`open`, `done`, or `lapsed` if the report closed first.")
    due_at = Moment()
    overdue = serializers.SerializerMethodField()
    done_at = Moment(allow_null=True)
    done_by = name_of("done_by.username")
    note = serializers.CharField()

    def get_protects(self, duty: Duty) -> bool:
        return DutyKind(duty.kind).protects

    def get_state(self, duty: Duty) -> str:
        return "open" if duty.is_open else "done" if duty.done_at else "lapsed"

    def get_overdue(self, duty: Duty) -> bool:
        return duty.is_open and duty.due_at <= clock.now()


class SignalSighting(Record):
    description = serializers.CharField()
    reported_by = serializers.CharField()
    reported_at = Moment()


class SignalReportRecord(SignalSighting):
    id = serializers.IntegerField()
    state = serializers.SerializerMethodField(help_text="`open`, `repaired` or `withdrawn`.")
    kind = serializers.CharField()
    title = serializers.CharField()
    subdivision = serializers.CharField(source="subdivision.name")
    time_zone = serializers.CharField(source="subdivision.time_zone")
    taken_by = serializers.CharField(source="taken_by.username")
    bulletin = serializers.IntegerField(source="bulletin_id")
    origin = serializers.IntegerField(
        source="origin_id", allow_null=True, help_text="The report across a junction whose repair ends this one."
    )
    wording = strings(help_text="Each line of the bulletin.")
    held_signals = strings(help_text="To be held at their most restrictive aspect until the repair.")
    still_held = serializers.SerializerMethodField(help_text="Those of them that another open report holds too.")
    notices = BulletinNoticeRecord(many=True, help_text="One for each train or worker told of each line.")
    duties = SignalDutyRecord(many=True)
    further_reports = SignalSighting(many=True)
    failed_tests = SignalTestRecord(many=True, help_text="Each must be made good before the repair is recorded.")
    repaired_at = Moment(allow_null=True)
    repaired_by = name_of("repaired_by.username")
    action = serializers.CharField(source="repair_action")
    withdrawn_at = Moment(allow_null=True)
    withdrawn_by = name_of("withdrawn_by.username")
    withdrawal_reason = serializers.CharField()
    closed_at = Moment(allow_null=True, help_text="When it was repaired or withdrawn.")

    def get_state(self, report: Trouble) -> str:
        return "repaired" if report.repaired_at else "withdrawn" if report.withdrawn_at else "open"

    def get_still_held(self, report: Trouble) -> list[str]:
        return selectors.still_held(report)
