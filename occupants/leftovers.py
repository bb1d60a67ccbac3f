"""Notices with no live need behind them: of an ending, or of a restriction that their holder has run past."""

from collections.abc import Collection, Sequence

from django.db.models import Exists, OuterRef, Q

from notices import services as notices
from notices.models import OPEN, Notice
from occupants.models import Need
from railroad.writes import Write
from rulebook.need_to_know import Presence

KINDS = ("all_clear", "bulletin_void", "cleared", "follower")  # Those that may be raised with no need.


def withdraw_those_of(write: Write, ended_claim_ids: Collection[int]) -> None:
    """Once a restriction has ended, reading it to someone who has gone by would tell them what is not so."""
    if ended_claim_ids:
        of_them = Need.objects.filter(about__in=ended_claim_ids).exclude(ended_at=None)
        standing = of_them.filter(notice__isnull=False, notice__withdrawn_at=None, notice__outdated_at=None)
        notices.withdraw_each(write, list(standing.values_list("notice", flat=True)))


def follow_their_holders(presences: Sequence[Presence]) -> None:
    """Each goes to a desk that has its holder now. These must be all the presences of each."""
    on: dict[int, list[int]] = {}
    for each in sorted(presences, key=lambda each: each.claim_id):
        on.setdefault(each.party.id, []).extend(span.subdivision_id for span in each.spans)
    elsewhere = Q(pk__in=[])
    for holder_id, subdivision_ids in on.items():
        elsewhere |= Q(holder=holder_id) & ~Q(subdivision__in=set(subdivision_ids))
    is_leftover = Q(kind__in=KINDS) | Exists(Need.objects.filter(notice=OuterRef("id")))
    for notice in Notice.objects.filter(OPEN, elsewhere, is_leftover) if on else ():
        notices.move(notice, on[notice.holder_id][-1])
