"""Whom each train listed in CTC runs toward. It is listed all the same, because it will be held short."""

from collections.abc import Sequence

from authorities import selectors
from authorities.models import Permit
from bulletins import selectors as bulletins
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
    there = [InTheWay(use.holder, use.title, [span]) for use, span in shut.values()]
    for use in selectors.uses_near(territory, spans):
        named = frozenset([*use.terms.behind, *(each.party for each in use.terms.joint)])
        if use.claim_id not in shut and use.kind != Permit.Kind.COORDINATION:
            there.append(InTheWay(use.holder, use.title, use.spans, named))
    for line in bulletins.overlapping(territory, spans):
        if line.bulletin.form == Form.OUT_OF_SERVICE and line.is_in_effect:
            closed = line.restriction
            there.append(InTheWay(closed.foreman, f"Track out of service ({line.title.lower()})", closed.spans))
    return {each.pk: waiting.runs_toward(territory, each.holder.party, each.use.spans, there) for each in listings}
