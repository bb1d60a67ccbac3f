"""Requests about an authority that has been issued."""

from rest_framework import serializers

from authorities.api.bodies import Data, OnTheLimits, Stated, record_id
from bulletins.bodies import Ends
from gateway.bodies import Body, Moment, Text, flag, optional_text, several
from gateway.paging import Page


class Receiver(Body):
    name = Text()
    location = Text()
    ready = flag(help_text="Ready to copy, and not operating a moving track car.")


class Repeat(Body):
    lines = several(Text(), most=500, help_text="The key of every line that was repeated correctly.")
    limits = several(Ends(), help_text="As heard.")


class Coded(Body):
    release_code = optional_text(20, help_text="By radio, where the authority given up has `needs_release_code`.")


class Acknowledgement(Coded):
    lines = several(Text(), most=500, required=False, help_text="The key of every line read. A device must give them.")


class Initials(Body):
    employee = optional_text(help_text="The second member of the crew.")
    name = optional_text(help_text="In place of `employee`, for someone who is not on file.")
    initials = optional_text(8)
    alone = flag(help_text="There is nobody else in the work group.")
    at = Moment(required=False, help_text="Left out, now.")


class Identified(Stated, Coded):
    holder = Text()
    number = record_id()
    on_paper_at = Moment(required=False, help_text="For a late entry: when the dispatcher took it, during an outage.")


class Release(Identified):
    limits = several(Ends(), help_text="As they now stand.")


class PartRelease(Identified, OnTheLimits):
    track = Text()


class Part(OnTheLimits):
    track = Text()


class PlannedRelease(Body):
    part = Part(required=False, help_text="Left out, the whole authority.")
    left_at = optional_text(help_text="Where it left controlled track, if short of its last point.")


class HandOver(Coded):
    reason = optional_text(300, help_text="From a supervisor: why the holder cannot answer.")


class Relief(Body):
    employee = optional_text(help_text="The next employee in charge.")
    train = optional_text(help_text="In place of `employee`: a train's new engine number.")
    until = Moment(required=False)


class Passage(Body):
    train = Text()
    engine_number = Text()
    passed_at = Moment(required=False, help_text="Left out, now.")


class Briefing(Body):
    holder = Text()
    working_limits = Ends(required=False)


class Location(Body):
    location = Text()


class Overrun(Location):
    track = optional_text(help_text="The track that it is on, if that is known.")
    subdivision = optional_text(help_text="Needed only if the place could be on either side of a junction.")


class CrewRelief(Body):
    train = Text()
    conductor = optional_text()
    engineer = optional_text()
    numbers = several(record_id(), most=100, help_text="Every authority that the new crew has in hand.")


class AuthorityQuery(Page):
    subdivision = optional_text()
    holder = optional_text()
    live = serializers.BooleanField(required=False, help_text="Those that hold track.")
    at = Moment(required=False, help_text="Those that held track then, with their holds as they stood.")


def heard(limits: list[Data]) -> list[tuple[str, str]]:
    return [(each["from"], each["to"]) for each in limits]
