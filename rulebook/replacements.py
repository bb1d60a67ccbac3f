"""What a replacement must not do in silence: lift a speed or an instruction, or leave a sharer behind."""

from collections.abc import Iterable, Iterator, Sequence

from rulebook import limits as limit_rules
from rulebook import names
from rulebook.errors import Refusal
from rulebook.territory import Span, Territory, merged
from rulebook.uses import Speed, Use


def lifted(territory: Territory, voided: Sequence[Use], new: Use) -> list[str]:
    """A sentence for each speed or instruction of `voided` that `new` drops or eases on track that it keeps."""
    repeated = {_plain(each) for each in new.terms.instructions}
    said: dict[object, str] = {}
    for old in voided:
        source = names.mid_sentence(old.title)
        for speed in old.terms.speeds:
            if parts := list(_eased(speed, new)):
                where = names.listed(map(territory.describe, parts))
                said.setdefault(speed, f"The limit of {speed.mph} MPH in {source} no longer applies on {where}.")
        if _keeps_any(old.spans, new.spans):
            for text in old.terms.instructions:
                if _plain(text) not in repeated:
                    said.setdefault(_plain(text), f"This instruction in {source} no longer applies: {text}")
    return list(said.values())


def gained(old: Use, new: Use) -> list[Span]:
    """The track that `new` adds, and any over which it allows a direction that `old` did not."""
    found = []
    for limit in new.limits:
        for rising in [limit.rising] if limit.proceeds else [True, False]:
            found += limit.span.without(each.span for each in old.limits if not each.proceeds or each.rising == rising)
    return merged(found)


def _plain(instruction: str) -> str:
    return names.key(instruction).rstrip(".")


def _eased(speed: Speed, new: Use) -> Iterator[Span]:
    for held in new.spans:
        slow = speed.range.on(held)
        if slow is None:
            continue
        as_slow = [span for each in new.terms.speeds if each.mph <= speed.mph and (span := each.range.on(held))]
        if kept := slow.overlap(held):
            yield from kept.without(as_slow)
        elif slow.low == slow.high and slow.touches(held) and not any(map(slow.touches, as_slow)):
            yield slow


def check_sharers_kept(had: Sequence[Span], keeps: Sequence[Span], inside: Iterable[str]) -> None:
    """Sharers carry over to what is left, so some of it must be track that they had (21.4.7)."""
    if (sharers := names.listed(inside)) and not _keeps_any(had, keeps):
        detail = f"This would leave {sharers} with none of the track that they share. Clear each sharer first."
        raise Refusal("sharer_left_behind", "21.4.7", detail)


def _keeps_any(had: Sequence[Span], keeps: Sequence[Span]) -> bool:
    return any(span.overlap(kept) for span in had for kept in keeps)


def all_limits(uses: Iterable[Use]) -> tuple[limit_rules.Limit, ...]:
    return tuple(limit for use in uses for limit in use.limits)
