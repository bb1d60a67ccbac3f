"""Checking what was heard against the record (14.9, 14.10, 10.3.4, 20.3, 20.4)."""

from collections.abc import Sequence

from rulebook import limits as limit_rules
from rulebook import names, points
from rulebook.errors import BadInput, Refusal, inside
from rulebook.limits import Limit
from rulebook.territory import Territory

Heard = tuple[str, str]


def check_lines(issued: Sequence[str], repeated: Sequence[str], *, rule: str) -> None:
    if extra := [key for key in repeated if key not in issued]:
        raise Refusal("wrong_repeat", rule, f"The repeat has lines that were not issued: {names.listed(extra)}.")
    if missing := [key for key in issued if key not in repeated]:
        raise Refusal("wrong_repeat", rule, f"The repeat left out {names.listed(missing)}.")


def check_limits(
    territory: Territory, limits: Sequence[Limit], heard: Sequence[Heard], *, code: str, rule: str
) -> None:
    """Every limit must be heard once. Points are compared by position, and a proceed also by direction."""
    unheard = limit_rules.spoken(limits)
    on_record = names.listed(f"{limit.first} to {limit.last}" for limit in unheard)
    for index, ends in enumerate(heard):
        with inside(f"limits[{index}]"):
            match = _match(territory, unheard, ends)
        if match is None:
            raise Refusal(code, rule, f"Heard {ends[0]} to {ends[1]}, but the limits are {on_record}.")
        unheard.remove(match)
    if unheard:
        raise Refusal(code, rule, f"{unheard[0].first} to {unheard[0].last} was left out.")


def _match(territory: Territory, limits: Sequence[Limit], heard: Heard) -> Limit | None:
    errors = []
    # A proceed is tried first, so that it is not left unmatched by a work limit that has the same ends.
    for limit in sorted(limits, key=lambda limit: not limit.proceeds):
        try:
            if _same(territory, limit, heard) or (not limit.proceeds and _same(territory, limit, heard[::-1])):
                return limit
        except BadInput as error:
            errors.append(error)
        except Refusal:
            continue
    if errors and len(errors) == len(limits):
        raise errors[0]
    return None


def _same(territory: Territory, limit: Limit, heard: Heard) -> bool:
    if limit.control_point and {names.key(text) for text in heard} == {names.key(limit.control_point)}:
        return True
    subdivision, track = territory.subdivisions[limit.span.subdivision_id], territory.tracks[limit.span.track_id]
    first = points.resolve(subdivision, heard[0], track=track, field="from")
    last = points.resolve(subdivision, heard[1], track=track, field="to")
    end = limit_rules.end_mark(last, limit.rising, limit.at_last_point)
    return (first.far(limit.rising).position, end.position) == (limit.start, limit.end)
