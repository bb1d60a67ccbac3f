"""What a supervisor can ask of the journal."""

from datetime import datetime

from django.db.models import Q

from audit import places
from audit.search import Search, concerning, event_names
from authorities.models import Authority
from oversight import timelines
from railroad import selectors as railroad
from railroad import territory
from rulebook import windows
from rulebook.errors import BadInput
from rulebook.territory import Subdivision


def entries(
    *,
    among: Search | None = None,
    since: datetime | None = None,
    until: datetime | None = None,
    person: str = "",
    train: str = "",
    subdivision: str = "",
    milepost: str = "",
    number: int | None = None,
    event: str = "",
    record: str = "",
) -> Search:
    if since and until and until < since:
        raise BadInput("until", "That is before the start of the search.")
    found = among or Search()
    if record:
        found = found.about(timelines.subjects([record]))
    if number is not None:
        numbered = [each.subject for each in Authority.objects.filter(number=number).only("claim")]
        found = found.about([*numbered, f"bulletin:{number}"])
    if train:
        found = found.in_lanes(concerning(railroad.train(train).name))
    if person:
        username = railroad.employee(person, field="person").username
        found = found.in_lanes([Q(actor=username), *concerning(username)])
    if event:
        found = found.of_events([event] if "." in event else [e for e in event_names() if e.startswith(f"{event}.")])
    if subdivision:
        line = territory.current().subdivision(subdivision)
        if milepost:
            found = found.in_lane_if_few(on_stretch(line, *windows.extent(line, milepost=milepost)))
        found = found.on_subdivision(line.name)
    elif milepost:
        raise BadInput("subdivision", "Say which subdivision the milepost is on.")
    return found.between(since, until)


def on_stretch(line: Subdivision, low: int, high: int) -> Q:
    return Q(places__touches=places.stretch(line.labelled(low, high)))
