"""Requests about bulletins."""

from typing import Any

from rest_framework import serializers

from bulletins.drafts import LineDraft
from gateway.bodies import Body, Choice, Day, Moment, Text, flag, optional_text, several
from gateway.paging import Page
from rulebook.restrictions import Form


def mph(least: int = 1, **options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=least, max_value=150, **options)


class Ends(Body):
    from_ = Text()
    to = Text()


class SpeedBetween(Ends):
    mph = mph()


class NewLine(Body):
    track = optional_text(help_text="Left out, all tracks.")
    from_ = optional_text(help_text="Left out on a Form C, the whole subdivision.")
    to = optional_text()
    mph = mph(0, required=False, help_text="0 means stop.")
    starts = Moment(required=False)
    until = Moment(required=False)
    foreman = optional_text()
    text = optional_text(1000)
    short_flags = several(Text(), most=2, default=list, help_text="Advance flags set at less than two miles.")
    no_flags = flag()

    @staticmethod
    def draft(line: dict[str, Any]) -> LineDraft:
        fields = {**line, "first": line["from"], "last": line["to"], "short_flags": tuple(line["short_flags"])}
        return LineDraft(**{name: value for name, value in fields.items() if name not in ("from", "to")})


class NewBulletin(Body):
    form = Choice(Form)
    subdivision = Text()
    lines = several(NewLine(), most=50, min_length=1)
    can_comply = several(Text(), default=list, help_text="Trains near it that have said they can comply (6.11).")
    placed_by = optional_text(help_text="The person or train that asked for it, who is told when a line is voided.")


class BulletinQuery(Page):
    subdivision = optional_text()
    live = serializers.BooleanField(required=False)


class ForemansWord(Body):
    by = optional_text(help_text="The foreman's username, for a line that has one.")


class Voiding(Body):
    by = optional_text(help_text="On whose word. For a line with a foreman, it must be the foreman's username.")


class NewLineRelief(ForemansWord):
    employee = Text(help_text="The new foreman's username.")
    reason = optional_text(300, help_text="From a supervisor, in place of `by`: why the foreman cannot answer.")


class Comparison(ForemansWord):
    blocks_applied = flag(help_text="On the dual-control switches within the limits (15.2.1 A).")
    crossovers_secured = flag(help_text="Lined normal, locked and tagged (15.2.1 B).")


class NamedEmployee(Body):
    employee = Text()


class NewInstruction(Body):
    holder = Text(help_text="The train or track car.")
    red_flag = Text(help_text="The milepost of the red flag that it may pass.")
    without_stopping = flag()
    speed = Choice(["maximum", "restricted", "mph"])
    mph = mph(required=False)
    track = optional_text()
    speeds = several(SpeedBetween(), most=2, default=list)
    stop_at = optional_text()
    fouling = optional_text(help_text="An adjacent track that men or equipment foul.")
    track_clear = flag(help_text="The track ahead of the movement is clear.")
    workers_advised = flag(help_text="Where it is not: workers and crew have been told of each other (15.2.4).")
    repeated = flag()


class FormBChanges(Body):
    from_ = optional_text()
    to = optional_text()
    time_from = optional_text(help_text="Local time, for each day.")
    time_until = optional_text()


class NewFormBRequest(Ends):
    subdivision = Text()
    foreman = optional_text(help_text="Left out, yourself.")
    track = optional_text()
    first_day = Day()
    last_day = Day(required=False)
    time_from = Text(help_text="Local time, such as `0800`.")
    time_until = Text(help_text="An earlier time than `time_from` is on the next day.")
    short_flags = several(Text(), most=2, default=list)
    text = optional_text(1000)
    late_reason = optional_text(300)
    location = optional_text(help_text="Where the foreman is now, which may be off the railroad.")


class Reason(Body):
    reason = Text(300)


class RouteLeg(Ends):
    subdivision = Text()


class NewBulletinOrder(Body):
    holder = Text()
    route = several(RouteLeg(), min_length=1)


class NewGeneralOrder(Body):
    title = Text(120)
    text = Text(4000)
