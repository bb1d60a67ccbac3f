"""What the desk must watch, because no signal or authority will: a train held short, and a wait that cannot end."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from rulebook import footprint, names, replacements
from rulebook.limits import Limit
from rulebook.territory import Span, Territory
from rulebook.uses import Party, Range, Use


@dataclass(frozen=True)
class InTheWay:
    """Limits, closed track or a blocked track that a listed train may not enter."""

    party: Party | None
    title: str
    spans: Sequence[Span]
    open_to: Mapping[int, Sequence[Span]] = field(default_factory=dict)  # What each listing, by its claim, may enter.
    is_lined_away: bool = False  # A blocked switch is in the way only on the leg that it is lined away from.


def limits_of(use: Use, listings: Iterable[Use]) -> InTheWay:
    """A train may enter where it is named as joint. Behind lets in only the listing that it had then (14.5)."""
    open_to = {}
    for listing in listings:
        ranges = [
            joint.range.on(span) for joint in use.terms.joint if joint.party == listing.holder for span in use.spans
        ]
        is_ahead = listing.holder in use.terms.behind and listing.since < use.claim_id
        open_to[listing.claim_id] = use.spans if is_ahead else list(filter(None, ranges))
    return InTheWay(use.holder, use.title, use.spans, open_to)


def keeps_its_followers(earlier: Use, route: Use, there: Iterable[Use]) -> bool:
    """Whether a new listing takes the train over each worker behind it only where and as the earlier one did."""
    gained = replacements.gained(earlier, route)
    behind = (each for each in there if route.holder in each.terms.behind)
    return not any(span.overlap(part) for each in behind for span in each.spans for part in gained)


def runs_toward(territory: Territory, listing: Use, there: Iterable[InTheWay]) -> list[InTheWay]:
    def closed(each: InTheWay) -> list[Span]:
        return [part for span in each.spans for part in span.without(each.open_to.get(listing.claim_id, ()))]

    others = (replace(each, spans=closed(each)) for each in there if each.party != listing.holder)
    return [each for each in others if _is_on(territory, listing.spans, each)]


def _is_on(territory: Territory, route: Sequence[Span], obstacle: InTheWay) -> bool:
    if obstacle.is_lined_away:
        return any(span.overlap(each) for span in route for each in obstacle.spans)
    return footprint.overlap(territory, route, obstacle.spans)


def described(territory: Territory, obstacle: InTheWay) -> str:
    whose = f" of {obstacle.party.title}" if obstacle.party else ""
    where = names.listed(map(territory.describe, obstacle.spans))
    return f"{names.mid_sentence(obstacle.title)}{whose}, {where}"


def in_vain(use: Use, trains: Sequence[Use], *, is_waiting: bool, passed: Iterable[int]) -> Iterator[str]:
    """Why what this holder waits for cannot now happen. `trains` are the live uses of those that it names."""
    arrival = use.terms.after_arrival
    if arrival and is_waiting:
        coming = (
            _comes_to(arrival.at, limit, is_older=each.claim_id < use.claim_id)
            for each in trains
            if each.holder == arrival.train
            for limit in each.proceeds
        )
        if not any(coming):
            yield f"It waits at {arrival.at.first} for {arrival.train.title}, which has no authority to come there."
    if use.holder.is_train:
        return
    for train in (each for each in use.terms.behind if each.id not in passed):
        if not any(_passes(use, each) for each in trains if each.holder == train):
            yield f"It has not recorded the passage of {train.title}, which no longer has authority over its limits."


def _comes_to(at: Range, limit: Limit, *, is_older: bool) -> bool:
    """One that starts there leads away, unless the train has rolled it up on arriving."""
    there = at.on(limit.span)
    return there is not None and there.touches(limit.span) and (is_older or not at.low <= limit.start <= at.high)


def _passes(worker: Use, train: Use) -> bool:
    """Whether this will take the train through the worker's limits, or has done so."""
    is_older = train.since < worker.claim_id
    for limit in train.proceeds:
        here = [span for span in worker.spans if span.subdivision_id == limit.span.subdivision_id]
        if (is_older or train.is_authority) and any(map(limit.span.overlap, here)):
            return True
        if (
            is_older
            and here
            and all(span.high <= limit.start if limit.rising else limit.start <= span.low for span in here)
        ):
            return True
    return False
