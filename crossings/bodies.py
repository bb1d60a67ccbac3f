from rest_framework import serializers

from crossings.models import Call
from gateway.bodies import Body, Choice, Moment, Text, flag, optional_text
from gateway.paging import Page
from rulebook.malfunctions import Flaggers, Kind


class CrossingQuery(Page):
    q = optional_text(help_text="A DOT number or its first digits, words of the street, or a milepost within a mile.")
    subdivision = optional_text()


class MalfunctionQuery(Page):
    subdivision = optional_text()
    open = serializers.BooleanField(required=False, help_text="`true` gives those neither repaired nor withdrawn.")


class NewMalfunction(Body):
    crossing = optional_text(
        help_text="The DOT number. Or give `crossing_id`, `subdivision` and `mp`, or a listed `highway`."
    )
    crossing_id = serializers.IntegerField(default=None, min_value=1, max_value=2**62)
    subdivision = optional_text()
    mp = optional_text()
    highway = optional_text(help_text="The street as the caller names it. If it is elsewhere, both are protected.")
    kind = Choice(Kind, help_text="`not_sure` is treated as an activation failure.")
    reporter = Choice(Call.Reporter.values)
    caller_name = optional_text()
    caller_phone = optional_text(40)
    details = optional_text(1000)


class CrossingProtection(Body):
    flaggers = Choice(Flaggers, default=Flaggers.NONE.value, help_text="Left out, none.")
    officer = flag(help_text="A uniformed officer is warning traffic.")
    out_of_service = serializers.BooleanField(required=False, help_text="Left out, it stays as it is.")


class CrossingRepair(Body):
    repaired_by = Text(help_text="A username.")
    action = Text(1000)
    tested = flag(help_text="The system was tested. For an obstruction or the like: the crossing was seen to be safe.")
    cause = optional_text(1000)


class Settlement(Body):
    reason = Text(300, help_text="How the place is known.")
    everywhere = flag(help_text="There is trouble at each of the places, so every report stays.")


class CrossingDutyDone(Body):
    told = Text(200, help_text="Who took the call, the filing's reference, or why it was not needed.")


class NewImpact(Body):
    occurred_at = Moment(required=False, help_text="Left out, it is now.")
    circumstances = Text(1000)
    killed = serializers.IntegerField(required=False, min_value=0, max_value=9999)
    injured = serializers.IntegerField(required=False, min_value=0, max_value=9999)
    highway_mph = serializers.IntegerField(required=False, min_value=1, max_value=200, help_text="The posted limit.")
