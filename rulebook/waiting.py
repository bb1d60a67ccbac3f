"""What the desk must watch, because no signal or authority will: a train held short, and a wait that cannot end."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from rulebook import footprint, names
from rulebook.territory import Span, Territory
from rulebook.uses import Party, Use


@dataclass(frozen=True)
class InTheWay:
    """Limits, closed track or a blocked track that a listed train may not enter."""

    party: Party | None
    title: str
    spans: Sequence[Span]
    lets_in: frozenset[Party] = frozenset()  # The trains named on it.


def runs_toward(territory: Territory, train: Party, route: Sequence[Span], there: Iterable[InTheWay]) -> list[InTheWay]:
    return [
        each
        for each in there
        if each.party != train and train not in each.lets_in and footprint.shared(territory, route, each.spans)
    ]


def described(territory: Territory, obstacle: InTheWay) -> str:
    whose = f" of {obstacle.party.title}" if obstacle.party else ""
    where = names.listed(map(territory.describe, obstacle.spans))
    return f"{names.mid_sentence(obstacle.title)}{whose}, {where}"


def in_vain(use: Use, trains: Sequence[Use], *, is_waiting: bool, passed: Iterable[int]) -> Iterator[str]:
    """Why what this holder waits for cannot now happen. `trains` are the live uses of those that it names."""
    arrival = use.terms.after_arrival
    if arrival and is_waiting:
        coming = [limit for each in trains if each.holder == arrival.train for limit in each.proceeds]
        if not any((there := arrival.at.on(limit.span)) and there.touches(limit.span) for limit in coming):
            yield f"It waits at {arrival.at.first} for {arrival.train.title}, which has no authority to come there."
    if use.holder.is_train:
        return
    for train in (each for each in use.terms.behind if each.id not in passed):
        coming = [limit for each in trains if each.holder == train for limit in each.proceeds]
        if not any(limit.span.touches(span) for limit in coming for span in use.spans):
            yield f"It has not recorded the passage of {train.title}, which no longer has authority over its limits."
