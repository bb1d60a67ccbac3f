"""Whom each train listed in CTC runs toward. It is listed all the same, because it will be held short."""

from collections.abc import Sequence

from audit import clock
from authorities import selectors
from authorities.models import Hazard, Permit
from bulletins import selectors as bulletins
from claims import selectors as claims
from rulebook import waiting
from rulebook.restrictions import Form
from rulebook.territory import Territory
from rulebook.waiting import InTheWay


def in_the_way(territory: Territory, listings: Sequence[Permit]) -> dict[int, list[InTheWay]]:
    """For each listing's id."""
    if not listings:
        return {}
    spans = [span for listing in listings for span in listing.use.spans]
    shut = {use.claim_id: (use, span) for use, span in selectors.blocked(territory, spans)}
    there = [InTheWay(use.holder, use.title, [span], is_lined_away=True) for use, span in shut.values()]
    routes = [each.use for each in listings]
    near = claims.near(territory, spans)
    for use in selectors.uses_among(near):
        if use.claim_id not in shut and use.kind != Permit.Kind.COORDINATION:
            there.append(waiting.limits_of(use, routes))
    kinds = (Permit.Kind.COORDINATION, Permit.Kind.HAND_OPERATION)
    for permit in selectors.permits().filter(pk__in=[each.claim_id for each in near if each.kind in kinds]):
        use = permit.use
        there.append(InTheWay(use.holder, use.title, use.spans, {permit.under_id or 0: use.spans}))
    alarming = {each.claim_id for each in near if each.kind in (Hazard.Kind.OVERRUN, Hazard.Kind.EMERGENCY)}
    for kind, covered in claims.track_of(alarming).values() if alarming else ():
        there.append(InTheWay(None, f"An {kind}", covered))
    for line in bulletins.overlapping(territory, spans):
        if line.bulletin.form == Form.OUT_OF_SERVICE and (
            line.is_in_effect or not line.restriction.is_ahead(clock.now())
        ):
            closed = line.restriction
            there.append(InTheWay(closed.foreman, f"Track out of service ({line.title.lower()})", closed.spans))
    return {each.claim_id: waiting.runs_toward(territory, each, there) for each in routes}
