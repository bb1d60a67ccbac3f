"""The dispatcher's list of trains over CTC. A listed train holds no track, but is told what a holder is told."""

from dataclasses import replace
from typing import Any

from authorities import drafts, selectors, stored
from authorities.models import Permit
from authorities.services import permits
from claims import services as claims
from claims.models import Piece
from occupants import places
from occupants.models import Place
from railroad import selectors as railroad
from railroad.models import Employee
from railroad.writes import writing
from rulebook import limits, replacements, rollups, waiting, whereabouts, wording
from rulebook.errors import Refusal
from rulebook.limits import LimitRequest, Movement
from rulebook.territory import Method, Territory
from rulebook.uses import Use


def list_train(*, train: str, route: tuple[LimitRequest, ...], dispatcher: Employee) -> Permit:
    with writing(lambda held: drafts.subdivision_ids(held, route), actor=dispatcher, refused="permit.refused") as write:
        write.require_desk(every=True)
        territory, holder = write.territory, railroad.train(train)
        write.attempt, write.holder = f"Listing {holder.name} in CTC", holder.name
        covers = limits.resolve(territory, [replace(leg, movement=Movement.PROCEED) for leg in route])
        for span in limits.spans(covers):
            if any(stretch.method != Method.CTC for stretch in territory.stretches(span)):
                raise Refusal("wrong_method", "10.3", f"{territory.describe(span)} is not all CTC.")
        text = f"Running {wording.summarize(territory, covers)}."
        under = _continued(territory, Use(0, Permit.Kind.CTC_LISTING, "", holder.party, tuple(covers)))
        return permits.grant(write, Permit.Kind.CTC_LISTING, holder, covers, text, Piece.Use.ROUTE, under=under)


def _continued(territory: Territory, route: Use) -> Use | None:
    """A route is changed by listing the train again before the old listing ends. Whoever is behind it stays so."""
    for earlier in (each for each in selectors.uses_of([route.holder.id]) if not each.is_authority):
        is_same_way = replacements.gained(earlier, route) != route.spans
        if is_same_way and waiting.keeps_its_followers(earlier, route, selectors.uses_near(territory, route.spans)):
            return replace(earlier, claim_id=earlier.since)
    return None


def advance(*, permit_id: int, past: str, dispatcher: Employee) -> Permit:
    """The whole train has passed a point, so what lies behind it no longer concerns it."""
    with permits.on_permit(permit_id, dispatcher) as (write, listing):
        write.require_desk()
        territory, use = write.territory, listing.use
        if listing.kind != Permit.Kind.CTC_LISTING:
            raise Refusal("wrong_form", "10.3", "Only a train listed in CTC is moved along its route.")
        rear = use.limits[0]
        span, remaining = rollups.release(
            territory,
            use.limits,
            track=territory.tracks[rear.span.track_id].name,
            first=rear.first,
            last=past,
            subdivision=territory.subdivisions[rear.span.subdivision_id].name,
        )
        if any(span.overlap(working) for each in selectors.coordinations(listing.pk) for working in each.use.spans):
            raise Refusal("coordination_in_effect", "6.3.1", "Working limits there must be released first.")
        listing.limits = stored.dump_limits(territory, remaining)
        listing.text = f"Running {wording.summarize(territory, remaining)}."
        listing.save(update_fields=["limits", "text"])
        claims.shrink(write, listing.claim, Piece.Use.ROUTE, limits.spans(remaining))
        labelled = [territory.labelled(each) for each in limits.spans(remaining)]
        write.record(
            "ctc_listing.advanced", f"{listing.holder.name} has left {territory.describe(span)}.", spans=labelled
        )
        train, there = listing.occupant, whereabouts.after_roll_up(territory, span, remaining)
        how: dict[str, Any] = {"on": [there.subdivision_id], "track": territory.tracks[span.track_id].name}
        if not places.record(write, train, past, Place.Source.ROLL_UP, only_if_outside=True, **how).is_outside:
            places.record_leaving(write, train, there, Place.Source.ROLL_UP, given_up=[span], since=listing.granted_at)
        return listing
