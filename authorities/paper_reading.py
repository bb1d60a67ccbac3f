"""An authority as its paper gave it. It is a fact, so what would have refused it is noted. This only reads."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from typing import Any

from authorities import drafts, overruns, selectors, terms
from authorities.drafts import Draft
from authorities.models import Hazard
from bulletins import selectors as bulletins
from claims import selectors as claims
from railroad import selectors as railroad
from railroad.models import Holder
from rulebook import blocking, paper_limits, restrictions
from rulebook.errors import BadInput, Refusal
from rulebook.limits import Limit
from rulebook.territory import Span, Territory
from rulebook.uses import Use

_SEVERAL = ("joint_with", "speeds", "behind", "may_leave_reversed")
_SINGLE = {"after_arrival": None, "out_of_service_permission": ""}


@dataclass(frozen=True)
class Intrusion:
    """Track that the authority should have been kept out of, for the sake of whoever is there."""

    refusal: Refusal
    spans: Sequence[Span]


def resolve(territory: Territory, draft: Draft) -> tuple[Holder, Use, list[Refusal]]:
    """With all the track that it names, each term that can be honoured, and why the rest cannot."""
    holder = railroad.holder(draft.holder)
    limits, flaws = paper_limits.resolve(territory, draft.limits, draft.at_last_point)
    sound = _sound_terms(territory, draft, limits, flaws)
    use = Use(0, draft.kind, draft.kind.title_case, holder.party, limits, terms.resolve(territory, sound, limits))
    return holder, use, flaws


def _sound_terms(territory: Territory, draft: Draft, limits: Sequence[Limit], flaws: list[Refusal]) -> Draft:
    none: dict[str, Any] = dict.fromkeys(_SEVERAL, ()) | _SINGLE
    bare, kept = replace(draft, **none), dict(none)

    def is_sound(name: str, value: Any) -> bool:
        found = noted(partial(terms.resolve, territory, replace(bare, **{name: value}), limits))
        opening = f"Its term {name.replace('_', ' ').removesuffix('s')!r} cannot be honoured."
        flaws.extend(Refusal(each.code, each.rule, f"{opening} {each.detail}") for each in found)
        return not found

    for name in _SEVERAL:
        kept[name] = tuple(each for each in getattr(draft, name) if is_sound(name, (each,)))
    for name in _SINGLE:
        if getattr(draft, name) and is_sound(name, getattr(draft, name)):
            kept[name] = getattr(draft, name)
    return replace(draft, **kept)


def noted(*checks: Callable[[], object]) -> list[Refusal]:
    """What each of these would have been refused for."""
    found = []
    for check in checks:
        try:
            check()
        except Refusal as refusal:
            found.append(refusal)
        except BadInput as error:
            found.append(Refusal("wrong_form", "14.1", error.detail))
    return found


def intrusions(territory: Territory, use: Use, *, at: datetime, until: datetime | None) -> list[Intrusion]:
    """Each overrun, blocked track, closure and Form B that bars it, as they stand now."""
    return [Intrusion(refusal, spans) for check, spans in _bars(territory, use, at, until) for refusal in noted(check)]


def _bars(
    territory: Territory, use: Use, at: datetime, until: datetime | None
) -> Iterator[tuple[Callable[[], object], Sequence[Span]]]:
    lapped = claims.overlapping(territory, use.spans, uses=claims.RESTRICTED)
    for hazard in selectors.hazards().filter(claim__in=lapped, kind=Hazard.Kind.OVERRUN).order_by("pk"):
        yield partial(overruns.check_overrun, territory, use, hazard), claims.track_of([hazard.pk])[hazard.pk][1]
    for permit, shut in selectors.blocked(territory, use.spans):
        yield partial(blocking.check_authority, territory, use, [(permit, shut)]), [shut]
    for line in (each.restriction for each in bulletins.overlapping(territory, use.spans)):
        yield partial(restrictions.check_authority, use, [line], now=at, until=until), line.spans


def subdivision_ids(territory: Territory, draft: Draft) -> list[int]:
    """Those that its limits name. One that is unknown is noted when they are read, unless they all are."""
    found = []
    for limit in draft.limits:
        with suppress(BadInput):
            found.append(territory.subdivision(limit.subdivision).id)
    return found or drafts.subdivision_ids(territory, draft.limits)
