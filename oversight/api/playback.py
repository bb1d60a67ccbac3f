from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from authorities.api.records import Hold
from gateway.access import SUPERVISORS
from gateway.bodies import Body, Moment, Record, Text, optional_text, strings
from gateway.routes import Routes
from occupants.records import NeedRecord
from oversight import playback
from oversight.standing import Standing
from railroad.models import Employee

routes = Routes()


class PlaybackQuery(Body):
    subdivision = Text()
    at = Moment(required=False, help_text="As things stood at the end of that second. Left out or to come, now.")
    sequence = serializers.IntegerField(
        required=False, min_value=1, max_value=2**62, help_text="In place of `at`: just after this journal entry."
    )
    point = optional_text(help_text="A milepost, station or switch. Whatever stood there gets an account.")
    key = optional_text(help_text="The mark of one more use of track to give an account of.")


class Sentence(Record):
    sequence = serializers.IntegerField()
    at = Moment()
    actor = serializers.CharField()
    actor_name = serializers.CharField()
    event = serializers.CharField()
    summary = serializers.CharField()


class PastUse(Record):
    subject = serializers.CharField()
    title = serializers.CharField()
    holder = serializers.CharField(allow_null=True)
    holder_name = serializers.CharField(allow_null=True)
    text = serializers.CharField()
    state = serializers.CharField(help_text="An authority's, or for a Form B `compared` or `not_compared`.")
    overdue = serializers.BooleanField()
    holds = serializers.SerializerMethodField(help_text="On this subdivision.")
    mark = serializers.SerializerMethodField(help_text="For the track diagram. It may change with that screen.")

    @extend_schema_field(Hold(many=True))
    def get_holds(self, use: Standing) -> list[dict[str, str]]:
        return [piece.labels for piece in use.pieces]

    def get_mark(self, use: Standing) -> dict[str, Any]:
        return vars(use.mark)


class AccountRecord(Record):
    use = PastUse()
    lines = strings(help_text="An authority's wording as issued, with the bulletins listed on it.")
    entries = Sentence(many=True, help_text="Its own entries and its holder's notices, up to that moment.")
    need_to_know = NeedRecord(
        many=True, source="needs", help_text="What was in force on those under it, as it then stood."
    )


class PaperCaution(Record):
    subject = serializers.CharField()
    text = serializers.CharField()


class PlaybackRecord(Record):
    subdivision = serializers.CharField()
    time_zone = serializers.CharField()
    at = Moment()
    sequence = serializers.IntegerField()
    previous = serializers.IntegerField(allow_null=True, help_text="The `sequence` of one event back.")
    next = serializers.IntegerField(allow_null=True, help_text="The `sequence` of one event on.")
    dispatcher = serializers.CharField(allow_null=True, help_text="The name of whoever had the desk.")
    recent = Sentence(many=True, help_text="The subdivision's last entries, newest first.")
    in_force = PastUse(many=True)
    point = serializers.DictField(allow_null=True)
    accounts = AccountRecord(many=True)
    on_paper = PaperCaution(many=True, help_text="Where paper, entered later, differs from `in_force`.")


@routes.get("playback/", SUPERVISORS, PlaybackRecord, PlaybackQuery)
def get_playback(user: Employee, query: dict[str, Any]) -> playback.Playback:
    """Every authority, permit, hazard and bulletin line on a subdivision at a past moment."""
    return playback.play(**query)
