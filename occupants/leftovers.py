"""Notices with no live need behind them: of an ending, or of a restriction that their holder has run past."""

from collections.abc import Collection, Sequence

from django.db.models import Exists, OuterRef, Q

from notices import services as notices
from notices.models import OPEN, Notice
from occupants.models import Need
from railroad.writes import Write
from rulebook.need_to_know import COMPANY, Presence

KINDS = ("all_clear", "bulletin_void", "cleared", "follower")  # Those that may be raised with no need.


def withdraw_those_of(write: Write, ended_claim_ids: Collection[int]) -> None:
    """Once a restriction has ended, reading it to someone who has gone by would tell them what is not so."""
    if ended_claim_ids:
        of_them = Need.objects.filter(about__in=ended_claim_ids).exclude(ended_at=None)
        standing = of_them.filter(notice__isnull=False, notice__withdrawn_at=None, notice__outdated_at=None)
        notices.withdraw_each(write, list(standing.values_list("notice", flat=True)))


def withdraw_clears(write: Write, begun: Sequence[Need], presences: Sequence[Presence]) -> None:
    """Someone is on a holder's track again, so an earlier word that they were clear of it must not be read out now.

    The new need may be about their authority, or about a bulletin line that they are the foreman of.
    """
    in_charge = {each.claim_id: each.in_charge.id for each in presences}
    pairs = {
        (row.holder_id, other) for row in begun if (other := in_charge.get(row.about_id)) not in (None, row.holder_id)
    }
    with_them_before = Q(pk__in=[])
    for holder_id, other in pairs:
        with_them_before |= Q(holder=holder_id, key__in=[f"{start}{other}" for start in COMPANY])
    if pairs:
        of_them = Need.objects.filter(with_them_before, holder=OuterRef("holder"), subject=OuterRef("subject"))
        theirs = Notice.objects.filter(holder__in={holder_id for holder_id, _ in pairs}, kind="cleared")
        standing = theirs.filter(Exists(of_them), withdrawn_at=None, outdated_at=None)
        notices.withdraw_each(write, list(standing.values_list("id", flat=True)))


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
