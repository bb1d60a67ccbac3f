"""Which subdivision a row is on, and where. A row is never placed by a guess."""

import re
from collections import defaultdict
from collections.abc import Sequence

from imports.fra.layouts import Row
from rulebook import names
from rulebook.errors import BadInput
from rulebook.territory import Subdivision, Territory


def _key(name: str) -> str:
    """`HUTCHINSON SUB` is Hutchinson."""
    return names.key(re.sub(r"(?i)\s+sub(div(ision)?)?\.?$", "", name.strip()))


class Placer:
    def __init__(self, territory: Territory, aliases: Sequence[tuple[str, str]], *, ignore_prefixes: bool) -> None:
        """`aliases` pair the inventory's name with the railroad's. One of its names may stand for several."""
        own, aliased = defaultdict(list), defaultdict[str, list[Subdivision]](list)
        for subdivision in territory.subdivisions.values():
            own[_key(subdivision.name)].append(subdivision)
        for theirs, ours in aliases:
            if (subdivision := territory.subdivision(ours)) not in aliased[_key(theirs)]:
                aliased[_key(theirs)].append(subdivision)
        self._named = {**own, **aliased}
        self._ignore_prefixes = ignore_prefixes

    def place(self, row: Row) -> tuple[Subdivision, int]:
        name = row.text("subdivision") or row.text("branch")
        if not (named := self._named.get(_key(name))):
            lack = f'There is no subdivision named "{name}".' if name else "It names no subdivision."
            raise BadInput("", f'{lack} If it is one of yours, add: --subdivision "{name}=YOURS".')
        prefix, milepost = row.milepost.prefix, row.milepost.named
        lettered = [each for each in named if each.scale.prefix == prefix]
        if not lettered and prefix and not self._ignore_prefixes:
            detail = f"{milepost} has a prefix that {names.listed(each.name for each in named)} does not use."
            raise BadInput("", f"{detail} If the miles are the same, add: --ignore-prefixes.")
        within, lacking = [], None
        for each in lettered or named:
            try:
                within += [each] if each.low <= each.scale.locate(row.milepost) <= each.high else []
            except BadInput as error:
                lacking = error
        if len(within) > 1:
            raise BadInput("", f"{milepost} could be on {' or '.join(each.name for each in within)}.")
        if not within:
            raise lacking or BadInput("", f"{milepost} is outside {names.listed(map(_extent, lettered or named))}.")
        return within[0], within[0].scale.locate(row.milepost)


def _extent(subdivision: Subdivision) -> str:
    scale = subdivision.scale
    return f"{subdivision.name} ({scale.named(subdivision.low)} to {scale.named(subdivision.high)})"
