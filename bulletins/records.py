"""Bulletins as the API answers them."""

from datetime import datetime
from typing import Any

from rest_framework import serializers

from audit import clock
from bulletins import general_orders
from bulletins.models import Bulletin, GeneralOrder, Line
from gateway.bodies import Moment, Record, documents, strings
from notices import selectors as notices
from railroad.api import name_of
from rulebook import speech
from rulebook.restrictions import FLAG_MARGIN


class ShareRecord(Record):
    id = serializers.IntegerField()
    employee = serializers.CharField(source="employee.username")
    employee_name = serializers.CharField(source="employee.name")
    joined_at = Moment()
    cleared_at = Moment(allow_null=True)


class InstructionRecord(Record):
    id = serializers.IntegerField()
    holder = serializers.CharField(source="holder.name")
    wording = serializers.CharField()
    given_at = Moment()


class FlagRecord(Record):
    colour = serializers.CharField()
    subdivision = serializers.CharField()
    track = serializers.CharField()
    mp = serializers.CharField()
    position = serializers.IntegerField(help_text="Thousandths of a mile along the subdivision.")
    direction = serializers.CharField(help_text="Of the trains that it faces.")
    short = serializers.BooleanField(help_text="Less than two miles in advance.")


class BulletinLine(Record):
    bulletin = serializers.IntegerField(source="bulletin_id")
    number = serializers.IntegerField()
    form = serializers.CharField(source="bulletin.form")
    subdivision = serializers.CharField(source="bulletin.subdivision.name")
    protects = serializers.CharField(source="bulletin.source", help_text="The report that it protects, if any.")
    state = serializers.SerializerMethodField(help_text="`issued`, `confirmed` or `voided`.")
    overdue = serializers.SerializerMethodField()
    track = serializers.CharField(help_text="Empty for all tracks.")
    from_ = serializers.CharField(source="from_mp")
    to = serializers.CharField(source="to_mp")
    mph = serializers.IntegerField(allow_null=True)
    head_end = serializers.BooleanField()
    starts = Moment(allow_null=True)
    until = Moment(allow_null=True)
    foreman = name_of("foreman.name")
    foreman_name = name_of("foreman.title")
    relief = name_of("relief.name")
    relief_name = name_of("relief.title")
    relief_reason = serializers.CharField(help_text="A supervisor's, for naming a relief without the foreman's word.")
    relieved_at = Moment(allow_null=True, help_text="When it last passed to another foreman.")
    in_effect = serializers.BooleanField(source="is_in_effect", help_text="A compared Form B, or track that is closed.")
    awaits_closing = serializers.BooleanField(help_text="A closure issued ahead, which takes effect at `confirm/`.")
    text = serializers.CharField()
    wording = serializers.CharField(source="reading", help_text="As it reads now, with today's foreman.")
    speech = serializers.CharField(source="spoken")
    issued_wording = serializers.CharField(source="wording")
    flags = FlagRecord(many=True)
    flags_from = serializers.SerializerMethodField(help_text="The earliest that yellow-red flags may stand (5.4.3).")
    flags_until = serializers.SerializerMethodField()
    shares = ShareRecord(many=True)
    instructions = InstructionRecord(many=True)
    issued_at = Moment()
    confirmed_at = Moment(allow_null=True)
    voided_at = Moment(allow_null=True)
    voided_by = name_of("voided_by.name")
    superseded_by = serializers.IntegerField(allow_null=True)

    def get_state(self, line: Line) -> str:
        return "voided" if line.voided_at else "confirmed" if line.confirmed_at else "issued"

    def get_overdue(self, line: Line) -> bool:
        return bool(line.until and not line.voided_at and line.until <= clock.now())

    def get_flags_from(self, line: Line) -> datetime | None:
        return line.starts - FLAG_MARGIN if line.starts and line.foreman_id else None

    def get_flags_until(self, line: Line) -> datetime | None:
        return line.until + FLAG_MARGIN if line.until and line.foreman_id else None


class BulletinNoticeRecord(Record):
    id = serializers.IntegerField()
    holder = serializers.CharField()
    holder_name = serializers.CharField()
    text = serializers.CharField()
    speech = serializers.SerializerMethodField(help_text="The text as it is read on the radio.")
    acknowledged_at = serializers.CharField(allow_null=True)
    acknowledged_by = serializers.CharField(allow_null=True, help_text="The name of whoever recorded it.")
    withdrawn_at = serializers.CharField(allow_null=True, help_text="It changed or ended before it was acknowledged.")

    def get_speech(self, notice: dict[str, Any]) -> str:
        return speech.say(notice["text"])


class BulletinRecord(Record):
    id = serializers.IntegerField()
    number = serializers.IntegerField(source="id")
    form = serializers.CharField()
    subdivision = serializers.CharField(source="subdivision.name")
    live = serializers.SerializerMethodField()
    issued_at = Moment()
    issued_by = name_of("issued_by.username")
    lines = BulletinLine(many=True)

    def get_live(self, bulletin: Bulletin) -> bool:
        return any(line.voided_at is None for line in bulletin.lines.all())


class FormBRequestRecord(Record):
    id = serializers.IntegerField()
    state = serializers.CharField()
    foreman = serializers.CharField(source="foreman.name")
    foreman_name = serializers.CharField(source="foreman.title")
    subdivision = serializers.CharField(source="subdivision.name")
    summary = serializers.CharField()
    text = serializers.CharField()
    periods = serializers.ListField(child=strings())
    late_reason = serializers.CharField()
    requested_at = Moment()
    decided_at = Moment(allow_null=True)
    reason = serializers.CharField()
    bulletin = serializers.IntegerField(source="bulletin_id", allow_null=True)


class BulletinOrderRecord(Record):
    id = serializers.IntegerField()
    holder = serializers.CharField(source="holder.name")
    route = documents()
    rows = documents(help_text="In the order met. `new` marks those that were not on the last copy.")
    voided = documents(help_text="Rows of the last copy that have been voided since.")
    speeds = documents(help_text="The speed that governs each stretch.")
    general_orders = documents()
    previous = serializers.IntegerField(source="previous_id", allow_null=True)
    issued_at = Moment()


class GeneralOrderRecord(Record):
    id = serializers.IntegerField()
    number = serializers.IntegerField()
    title = serializers.CharField()
    text = serializers.CharField()
    issued_at = Moment()
    issued_by = serializers.CharField(source="issued_by.name")
    cancelled_at = Moment(allow_null=True)
    unacknowledged = serializers.SerializerMethodField(help_text="How many people have still to acknowledge it.")

    def get_unacknowledged(self, order: GeneralOrder) -> int:
        return notices.open_about(order.subject).filter(kind=general_orders.NOTICE_KIND).count()
