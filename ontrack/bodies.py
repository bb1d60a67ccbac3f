from typing import Any

from rest_framework import serializers

from gateway.bodies import MOST_ITEMS, Body, Choice, Moment, Text, flag, optional_text, several
from gateway.paging import Page
from rulebook.ontrack import barriers, briefings, challenges, lookouts, track_cars
from rulebook.ontrack.check_ins import Word
from rulebook.ontrack.methods import Protection
from rulebook.territory import OPPOSITE

MOST_WORKERS = 60


class Member(Choice):
    """A choice that is read as a member of its enumeration."""

    def __init__(self, members: Any, **options: Any) -> None:
        self.members = {str(each): each for each in members}
        super().__init__(self.members, **options)

    def to_internal_value(self, data: Any) -> Any:
        return self.members[super().to_internal_value(data)]


class Answers(serializers.DictField):
    def to_internal_value(self, data: Any) -> dict[str, Any]:
        if isinstance(data, dict) and len(data) > MOST_ITEMS:
            raise serializers.ValidationError(f"No checklist has more than {MOST_ITEMS} items.")
        return super().to_internal_value(data)


def statement(help_text: str) -> serializers.BooleanField:
    """It has no default: it must be said one way or the other."""
    return serializers.BooleanField(help_text=help_text)


def whole(most: int, least: int = 1, **options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=least, max_value=most, **options)


class SafetyQuery(Page):
    author = Text(required=False, help_text="A username.")


class Filed(Body):
    subdivision = Text()
    made_at = Moment(required=False, help_text="When it was filled in, if it has waited for a signal.")


class OnTrack(Filed):
    track = Text()
    from_ = Text()
    to = Text()
    until = Moment(required=False)


class BriefedWorker(Body):
    employee = optional_text()
    contractor = optional_text(help_text="The name of someone with no account.")
    acknowledged = flag(help_text="They said at the briefing that they understood.")


class BriefedAdjacentTrack(Body):
    track = Text()
    protection = Member(Protection, required=False)
    will_be_fouled = flag()
    machines = optional_text(200, help_text="Those that will foul it.")


class NewBriefing(OnTrack):
    protection = Member(Protection)
    work = Text(500)
    place_of_safety = Text(200)
    other_tracks = Text(200, help_text="How protection on another track will be arranged.")
    warning_method = optional_text(200)
    machine_zone = optional_text(200)
    adjacent = several(BriefedAdjacentTrack(), default=list)
    workers = several(BriefedWorker(), most=MOST_WORKERS, allow_empty=False)
    follows = whole(2**62, required=False, help_text="Your earlier briefing that this one replaces.")
    reason = Member(briefings.Reason, required=False)


class NewLoneBriefing(Filed):
    itinerary = Text(300)
    protection = Member(Protection)
    briefed_with = Text()
    acknowledged = flag()


class BriefingAcknowledgement(Body):
    worker = whole(2**62, required=False, help_text="The id of the worker whom you heard. Leave it out for yourself.")


class Sighted(OnTrack):
    sight_feet = whole(52_800, 0, help_text="How far a train can be seen, in the worse direction.")
    seconds_to_clear = whole(600, 0, default=0)
    mph = whole(250, required=False, help_text="The timetable's speed. The higher of this and the track's is used.")
    place_of_safety = Text(200)
    place_of_safety_is_clear = statement("It is on no track, or on one with working limits.")


class NewLoneWorkerStatement(Sighted):
    until = Moment()
    work = Member(lookouts.Work)
    power_tools = statement("Power tools or machines are in use.")
    impaired = statement("Noise, lights, weather or passing trains make it harder to see or hear.")


class NewApproachWarning(Sighted):
    watchmen = several(Text(), allow_empty=False)
    signal = Member(lookouts.Signal)
    watchmen_have_no_other_duty = statement("They are equipped, and will do nothing else.")
    everyone_can_receive = statement("Every worker is placed to get the warning.")
    equipment_fouls = statement("Equipment will occupy or foul the track.")
    track_unsafe = statement("The track is, or will be, unsafe for trains.")


class FlagPost(Body):
    employee = Text()
    side = Choice(OPPOSITE, help_text="Of the limits.")
    at = Text()


class NewFlagProtection(OnTrack):
    flagmen = several(FlagPost(), allow_empty=False)


class ClosedEntry(Body):
    means = Member(barriers.Means)
    at = Text()
    secured = statement("It is in place, and locked or tagged as the rule requires.")
    feet_from_work = whole(52_800, 0, required=False)
    flagman = optional_text()


class NewInaccessibleTrack(OnTrack):
    barriers = several(ClosedEntry(), allow_empty=False)
    every_entry_closed = statement("No way into the limits is left open.")
    locomotives = several(Text(), default=list, help_text="The unattended units that you have tagged.")
    all_tagged = statement("No unattended unit in the limits, or coupled to cars in them, lacks your tag.")


class NewLocomotiveTag(Body):
    unit = Text()


class ProtectionEnding(Body):
    everyone_clear = statement("Everyone under this protection is clear of the track.")


class NewTrip(Body):
    subdivision = Text()
    location = Text()
    destination = Text()
    next_at = Moment()
    worker = optional_text(help_text="For the dispatcher who takes the call.")
    contact = optional_text(help_text="Leave it out for the dispatcher.")
    entering_slide_zone = flag()


class NewCheckIn(Body):
    word = Member([Word.ALL_WELL, Word.ENTERING_SLIDE_ZONE, Word.OUT_OF_SLIDE_ZONE, Word.FINISHED])
    location = Text()
    next_at = Moment(required=False)
    destination = optional_text()


class SearchNote(Body):
    note = Text(500)


class NewChallenge(Filed):
    kind = Member(challenges.Kind)
    topic = Member(challenges.Topic, required=False)
    location = Text()
    directed_by = Text(help_text="Who gave the directive, or is the employee in charge.")
    directive = Text(1000)
    reason = Text(1000)


class NewChallengeStep(Body):
    step = Member(challenges.Step)
    note = optional_text(1000, help_text="To accept a compromise, repeat the `offer` here.")
    independent = flag(help_text="The reviewer is not a subordinate of the person who gave the directive.")
    told_of_protection = flag(help_text="The employee was told that federal law may protect them.")


class NewChecklist(Filed):
    location = Text()
    car = Member(track_cars.Car)
    unit = Text()
    answers = Answers(child=Member(track_cars.Answer), help_text="By the item keys of safety/forms/.")
    exceptions = optional_text(1000)
    tagged_and_reported = flag()
    maker_mph = whole(99, required=False, help_text="The manufacturer's highest speed.")


class ActivityQuery(Body):
    subdivision = optional_text()


class NewProjection(Body):
    subdivision = Text()
    train = Text()
    from_ = Text()
    to = Text()
    expected_at = Moment(help_text="At the first point.")
