"""What a replacement or a relief says of the authorities that it voids."""

from collections.abc import Sequence
from datetime import datetime

from authorities import lineage
from authorities.models import Authority
from rulebook import replacements, wording
from rulebook.territory import Territory
from rulebook.uses import Use
from rulebook.wording import Box, Item

LIFTED = "lifted"


def items(territory: Territory, old: Authority, new: Use, *, relief: bool, now: datetime, zone: str) -> list[Item]:
    voided = lineage.voided_with(old)
    if relief:
        void = wording.relief(old.holder.party, new.holder, [each.title for each in voided])
    else:
        # The date on a paper authority is that of its OK, not of its late entry.
        dated = [(each.title, (each.paper_number and each.ok_at) or each.issued_at) for each in voided]
        void = wording.voids(dated, now=now, zone=zone)
    lifted = replacements.lifted(territory, [each.use for each in voided], new)
    return [void, *(Item(Box.OTHER, LIFTED, text) for text in lifted)]


def relieved_claims(old: Authority, live: Sequence[Use], *, relief: bool) -> list[int]:
    """Those that it may lap though they are in another name. The holder's other authorities are passed on in turn."""
    theirs = [
        each.claim_id
        for each in live
        if each.holder == old.occupant.party and (each.is_authority or not each.holder.is_train)
    ]
    return [each.pk for each in lineage.voided_with(old)] + (theirs if relief else [])
