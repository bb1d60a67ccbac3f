"""Authorities, permits and hazards as the API answers them."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from audit import clock
from authorities import lineage, stored
from authorities.api import bodies
from authorities.models import HALF_ISSUED, Authority, Hazard, Permit, State
from authorities.preview import Preview
from bulletins.records import ShareRecord
from claims import selectors as claims
from gateway import problems
from gateway.bodies import Choice, Moment, Record, documents, strings
from gateway.schema import Problem
from railroad import territory
from railroad.api import name_of
from rulebook import releases
from rulebook.uses import Kind

Data = dict[str, Any]


class Hold(Record):
    subdivision = serializers.CharField()
    track = serializers.CharField()
    from_mp = serializers.CharField()
    to_mp = serializers.CharField()


class LimitRecord(Record):
    subdivision = serializers.CharField()
    track = serializers.CharField()
    from_ = serializers.CharField()
    to = serializers.CharField()
    movement = serializers.CharField()
    direction = serializers.CharField(allow_null=True)


class LineRecord(Record):
    key = serializers.CharField()
    box = serializers.IntegerField(allow_null=True, help_text="Its numbered line on the form.")
    text = serializers.CharField()
    speech = serializers.CharField()


class NoteRecord(Record):
    kind = serializers.CharField()
    other = serializers.CharField(source="other.name")
    text = serializers.CharField()
    at = Moment()


def spoken_limits(stored: list[Data]) -> list[Data]:
    return [
        {
            "subdivision": each["labels"]["subdivision"],
            "track": each["labels"]["track"],
            "from": each["limit"]["first"],
            "to": each["limit"]["last"],
            "movement": each["limit"]["movement"],
            "direction": each["direction"] if each["limit"]["movement"] == "proceed" else None,
        }
        for each in stored
        if not each["limit"]["implied"]
    ]


class AuthorityRecord(Record):
    id = serializers.IntegerField(source="pk")
    number = serializers.IntegerField()
    kind = Choice(Kind)
    title = serializers.CharField()
    holder = serializers.CharField(source="holder.name")
    holder_name = serializers.CharField()
    is_train = serializers.BooleanField(source="holder.is_train")
    state = Choice(State.values)
    overdue = serializers.BooleanField()
    summary = serializers.CharField()
    limits = serializers.SerializerMethodField(help_text="As they now stand.")
    holds = serializers.SerializerMethodField(help_text="Low milepost to high. Empty once it has ended.")
    at_last_point = serializers.SerializerMethodField()
    lines = LineRecord(many=True)
    bulletins = serializers.SerializerMethodField()
    bulletin_lines = documents()
    until = Moment(allow_null=True)
    time_zone = serializers.CharField()
    voids = serializers.IntegerField(source="replaces_id", allow_null=True)
    is_relief = serializers.BooleanField()
    gives_up_track = serializers.SerializerMethodField(help_text="Acknowledging it frees track of the one it voids.")
    joint_with = serializers.SerializerMethodField()
    behind = serializers.SerializerMethodField()
    waits_on = name_of("waits_on.name")
    may_leave_reversed = strings(source="terms.switch_names")
    blocks_applied = serializers.BooleanField()
    electronic = serializers.BooleanField()
    paper_number = serializers.IntegerField(allow_null=True, help_text="Set on a late entry, issued on paper.")
    paper_released_at = Moment(allow_null=True)
    breaches = strings(help_text="What a paper authority said of it that could not be honoured.")
    shares = ShareRecord(many=True, source="shown_shares")
    notes = NoteRecord(many=True, source="shown_notes")
    issued_at = Moment()
    issued_by = serializers.CharField(source="issued_by.username")
    receiver = serializers.DictField(allow_null=True)
    repeated_at = Moment(allow_null=True)
    handed_over_at = Moment(allow_null=True)
    ok_at = Moment(allow_null=True)
    ok = serializers.DictField(allow_null=True, help_text="The dispatcher's `initials`, with `text` and `speech`.")
    acknowledged_at = Moment(allow_null=True)
    initialed = serializers.DictField(allow_null=True, help_text="`name`, `initials` and `at`. No name means alone.")
    needs_release_code = serializers.SerializerMethodField(help_text="To give up any of it by radio.")
    countersigned = serializers.SerializerMethodField(help_text="A supervisor has waived the code for one release.")
    ended_at = Moment(allow_null=True)

    def get_gives_up_track(self, authority: Authority) -> bool:
        voided = lineage.voided_with(authority)[1:] if authority.state in HALF_ISSUED else []
        limits = stored.load_limits
        return any(releases.dropped(limits(old.limits), limits(authority.limits)) for old in voided)

    def get_needs_release_code(self, authority: Authority) -> bool:
        return hasattr(authority, "release_code") and not authority.ended_at

    def get_countersigned(self, authority: Authority) -> bool:
        return self.get_needs_release_code(authority) and authority.release_code.lock.is_countersigned(clock.now())

    @extend_schema_field(LimitRecord(many=True))
    def get_limits(self, authority: Authority) -> list[Data]:
        return spoken_limits(authority.limits)

    @extend_schema_field(Hold(many=True))
    def get_holds(self, authority: Authority) -> list[Data]:
        return [piece.labels for piece in claims.shown(authority.claim)]

    def get_at_last_point(self, authority: Authority) -> str | None:
        return next(filter(None, (each["limit"]["at_last_point"] for each in authority.limits)), None)

    def get_bulletins(self, authority: Authority) -> list[int]:
        return list(dict.fromkeys(line["bulletin"] for line in authority.bulletin_lines))

    def get_joint_with(self, authority: Authority) -> list[dict[str, str]]:
        joint = ((each["party"], each["range"]) for each in authority.terms["joint"])
        return [{"holder": p["name"], "holder_name": p["title"], "from": r["first"], "to": r["last"]} for p, r in joint]

    def get_behind(self, authority: Authority) -> list[str]:
        return [party["name"] for party in authority.terms["behind"]]


class WayOutRecord(Record):
    kind = serializers.CharField(help_text="`shorten`, `behind`, `joint` or `keep`.")
    label_ = serializers.CharField()
    steps = serializers.SerializerMethodField(help_text="Requests, each to be in effect before the next is issued.")

    def get_steps(self, way: Any) -> list[dict[str, Any]]:
        return [bodies.body_of(step) for step in way.steps]


class CheckRecord(Record):
    lawful = serializers.SerializerMethodField()
    summary = serializers.CharField()
    holds = serializers.SerializerMethodField()
    lines = LineRecord(many=True)
    needs = strings(help_text="The statements that issuing it will ask for.")
    switches = strings(help_text="Those whose position a replacement must give.")
    advice = strings()
    refusal = serializers.SerializerMethodField()
    ways_out = WayOutRecord(many=True)

    def get_lawful(self, preview: Preview) -> bool:
        return preview.error is None

    @extend_schema_field(Hold(many=True))
    def get_holds(self, preview: Preview) -> list[Data]:
        return list(map(territory.current().labelled, preview.spans))

    @extend_schema_field(Problem(allow_null=True))
    def get_refusal(self, preview: Preview) -> Data | None:
        return problems.describe(preview.error) if preview.error else None


class ReleaseNeedsRecord(Record):
    switches = strings(help_text="Those whose position must be given.")
    train_complete = serializers.BooleanField()
    voids = strings(help_text="What ends with it, because it has not been acknowledged.")


class PermitRecord(Record):
    id = serializers.IntegerField(source="pk")
    kind = Choice(Permit.Kind.values)
    title = serializers.CharField()
    holder = serializers.CharField(source="holder.name")
    holder_name = serializers.CharField(source="holder.title")
    text = serializers.CharField()
    limits = serializers.SerializerMethodField()
    under = serializers.IntegerField(source="under_id", allow_null=True, help_text="The train's authority or listing.")
    granted_at = Moment()
    granted_by = serializers.CharField(source="granted_by.username")
    ended_at = Moment(allow_null=True)

    @extend_schema_field(LimitRecord(many=True))
    def get_limits(self, permit: Permit) -> list[Data]:
        return spoken_limits(permit.limits)


class HazardRecord(Record):
    id = serializers.IntegerField(source="pk")
    kind = Choice(Hazard.Kind.values)
    subdivision = serializers.CharField(source="subdivision.name")
    switch = name_of("switch.name")
    text = serializers.CharField()
    reported_by = serializers.CharField(source="reported_by.name")
    reported_by_name = serializers.CharField(source="reported_by.title")
    reported_at = Moment()
    cleared_at = Moment(allow_null=True)
    withdrawal_reason = serializers.CharField(allow_blank=True, help_text="Set if it was withdrawn as a mistake.")


class SwitchReportRecord(Record):
    id = serializers.IntegerField()
    subdivision = serializers.CharField(source="subdivision.name")
    switch = serializers.CharField(source="switch_name")
    position = serializers.CharField()
    reported_by = serializers.CharField(source="reported_by.name")
    authority = serializers.IntegerField(source="authority_id", allow_null=True)
    at = Moment()
    withdrawn_at = Moment(allow_null=True, help_text="Set if it was withdrawn as a mistake.")


class Contact(Record):
    who = serializers.CharField()
    phone = serializers.CharField()
    why = serializers.CharField()


class Alarmed(Record):
    holder = serializers.CharField(source="holder.name")
    holder_name = serializers.CharField(source="holder.title")
    acknowledged_at = Moment(allow_null=True)
    standing = serializers.CharField(help_text="Who has acknowledged it and when, in words.")


class EmergencyRecord(HazardRecord):
    alarmed = Alarmed(many=True, source="shown_alarmed", help_text="Those on the track or next along it.")
    ring = Contact(many=True, source="shown_contacts", help_text="Whom to ring, in order.")
