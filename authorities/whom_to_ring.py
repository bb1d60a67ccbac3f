"""Whom an emergency has alarmed, and whom the desk must still ring."""

from collections.abc import Sequence

from authorities import selectors
from authorities.models import Hazard
from claims import selectors as claims
from occupants import selectors as occupants
from occupants.models import LIVE, Need
from railroad import selectors as railroad
from railroad.models import Crossing
from rulebook import emergencies


def add_to(hazards: Sequence[Hazard]) -> Sequence[Hazard]:
    """Gives each `shown_alarmed` and `shown_contacts`."""
    if not hazards:
        return hazards
    names, track = [each.name for each in railroad.supervisors()], claims.track_of([each.pk for each in hazards])
    needs = occupants.needs().filter(LIVE, about__in=[each.pk for each in hazards])
    told = occupants.with_people(needs.exclude(acknowledged_via=Need.Via.OWN).order_by("holder__name"))
    for hazard in hazards:
        spans = [span for span in track.get(hazard.pk, ("", ()))[1] if span.subdivision_id == hazard.subdivision_id]
        police = [
            (abs(each.position - spans[0].low), each.name, each.police_name, each.police_phone)
            for each in Crossing.objects.filter(subdivision=hazard.subdivision_id).exclude(police_phone="")
            if spans
        ]
        alarmed = [each for each in told if each.about_id == hazard.pk]
        vars(hazard).update(shown_alarmed=alarmed, shown_contacts=emergencies.contacts(police, names))
    return hazards


def read_again(hazard: Hazard) -> Hazard:
    """One that has just been recorded, with those that its write alarmed."""
    return add_to([selectors.hazards().get(pk=hazard.pk)])[0]
