"""Who answers for an overrun: their word ends it, and only they may be given its track (2.10)."""

from django.db.models import Q

from authorities import selectors, stored
from authorities.models import Authority, Hazard, Share, State
from claims import selectors as claims
from railroad.models import Holder
from rulebook import footprint, limits
from rulebook.errors import Refusal
from rulebook.territory import Territory
from rulebook.uses import Use


def answering_for(territory: Territory, overrun: Hazard) -> list[Holder]:
    """Whoever overran, the employee in charge of a sharer who did, and whoever has taken over from either since."""
    spans = [piece.span for piece in claims.pieces().filter(claim=overrun.pk)]

    def leads_to_it(authority: Authority) -> bool:
        return bool(footprint.reached(territory, spans, limits.spans(stored.load_limits(authority.issued_limits))))

    inside = Q(cleared_at=None) | Q(cleared_at__gte=overrun.reported_at)
    shares = Share.objects.filter(inside, employee__holder=overrun.reported_by, joined_at__lte=overrun.reported_at)
    found = [overrun.reported_by, *(each.authority.holder for each in shares if leads_to_it(each.authority))]
    since = selectors.authorities().filter(
        is_relief=True, replaces__state=State.VOIDED, replaces__ended_at__gte=overrun.reported_at
    )
    for relief in since.exclude(state=State.CANCELLED).select_related("replaces__holder").order_by("pk"):
        assert relief.replaces
        was = relief.replaces.holder
        if was in found and was.is_train:
            found = [relief.holder]  # The old number may by now be on another train.
        elif was in found and leads_to_it(relief):
            found.append(relief.holder)
    return list(dict.fromkeys(found))


def check_overrun(territory: Territory, use: Use, overrun: Hazard) -> None:
    """For an authority that takes some of its track."""
    able = answering_for(territory, overrun)
    if all(each.id != use.holder.id for each in able):
        conflict = {"holder": able[-1].name, "holder_name": able[-1].title, "kind": overrun.kind}
        raise Refusal("overrun", "2.10", overrun.text, [conflict])
