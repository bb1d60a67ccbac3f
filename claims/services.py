"""Taking and freeing track. Every function here runs inside railroad.writes.writing, which holds the lock.

Each says which claim it touched, and from that the frame tells everyone on the track.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from claims import selectors
from claims.models import Allowance, Claim, Piece
from notices import services as notices
from notices.models import Notice
from railroad.models import Holder
from railroad.writes import Write
from rulebook import approvals, names, whereabouts
from rulebook.approvals import Removal
from rulebook.conflicts import Allowed
from rulebook.territory import Span, merged


def take(
    write: Write,
    *,
    kind: str,
    title: str,
    holder: Holder | None,
    use: Piece.Use,
    spans: Iterable[Span],
    allowed: Sequence[Allowed] = (),
) -> Claim:
    spans = list(spans)
    (write.restricted if use == Piece.Use.RESTRICTION else write.taken).extend(spans)
    claim = Claim.objects.create(kind=kind, title=title, holder=holder)
    write.new_claims.add(claim.id)
    write.touch(claims=[claim.id])
    # The allowances go in first, because the guard looks for them as each piece is written.
    Allowance.objects.bulk_create(row for each in allowed for row in _allowances(write, claim, each))
    pieces = Piece.objects.bulk_create(_pieces(write, claim, use, spans))
    vars(claim)["shown"] = [piece for piece in pieces if piece.switch_id is None]
    return claim


def shrink(write: Write, claim: Claim, use: Piece.Use, remaining: Sequence[Span]) -> None:
    """Free what is not in `remaining`. The lock is held, so nobody sees the moment between freeing and retaking."""
    note_removal(write, claim, keeping=remaining)
    free(write, claim, replaced=True)
    Piece.objects.bulk_create(_pieces(write, claim, use, remaining))


def cover_new_track(write: Write, claim: Claim, extents: Mapping[int, tuple[int, int]]) -> list[Span]:
    """A restriction on all tracks comes to cover any that now lies between its ends. Returns what it has gained.

    `extents` are those ends on each subdivision.
    """
    covered = [piece.span for piece in selectors.pieces().filter(claim=claim)]
    territory = write.territory
    wanted = [
        span for on, ends in extents.items() for span in whereabouts.all_tracks(territory.subdivisions[on], *ends)
    ]
    gained = [span for span in wanted if not any(each.touches(span) and not span.without([each]) for each in covered)]
    if gained:
        free(write, claim, replaced=True)
        Piece.objects.bulk_create(_pieces(write, claim, Piece.Use.RESTRICTION, [*covered, *gained]))
        labelled = [territory.labelled(span) for span in gained]
        summary = f"{claim.title} now covers {names.listed(map(territory.describe, gained))}."
        write.on(gained[0].subdivision_id).record("claim.widened", summary, claim=claim.id, spans=labelled)
    return gained


def free(write: Write, claim: Claim, *, replaced: bool = False) -> None:
    """`replaced` says that something takes its place, and that what this drops went to `note_removal` earlier."""
    if not replaced:
        note_removal(write, claim)
    claim.pieces.filter(freed_at=None).update(freed_at=write.now)
    write.touch(claims=[claim.id])


def note_removal(write: Write, claim: Claim, *, keeping: Sequence[Span] = ()) -> None:
    """All protection is a claim, so whatever a trainee removes passes here on its way to being countersigned.

    A replacement calls this as it is issued, since its holder may acknowledge it with no dispatcher taking part.
    """
    if not write.by_trainee:
        return
    pieces = list(selectors.pieces().filter(claim=claim))
    held = [each.span for each in pieces]
    if lost := [part for span in held for part in span.without(keeping)]:
        whose = f" of {claim.holder.title}" if claim.holder else ""
        text = f"{claim.title}{whose}, {names.listed(map(write.territory.describe, lost))}"
        restricted = lost if pieces[0].use == Piece.Use.RESTRICTION else []
        write.removals.append(Removal(f"{claim.id} {held} {lost}", text, restricted))


def note_easing(write: Write, claim: Claim, *, old_mph: int | None, new_mph: int | None) -> None:
    """Another restriction takes this one's place. If it is milder, that removes protection as a void does."""
    if write.by_trainee and approvals.eases(old_mph, new_mph):
        eased = f"to {new_mph} MPH" if new_mph else "to normal speed"
        write.removals.append(Removal(f"{claim.id} {eased}", f"{claim.title}, eased from {old_mph} MPH {eased}"))


def tell_holders(
    write: Write,
    spans: Sequence[Span],
    *,
    kind: str,
    text: str,
    except_holder: Holder | None = None,
    **about: Any,
) -> list[Notice]:
    """Send a message of one's own to whoever holds this track or is listed over it.

    It is for other programs. Clearpoint never calls it: notice of what is in force comes from `occupants.telling`.
    """
    claims = selectors.touching(write.territory, spans, uses=selectors.OCCUPIED).select_related("holder__employee")
    newest = {claim.holder: claim for claim in claims.order_by("id") if claim.holder}
    return [
        notices.tell(write, holder, kind=kind, text=text, authority_id=claim.authority_id, **about)
        for holder, claim in newest.items()
        if holder != except_holder
    ]


def _pieces(write: Write, claim: Claim, use: Piece.Use, spans: Iterable[Span]) -> list[Piece]:
    spans = merged(spans)
    switches = {switch.id: switch for span in spans for switch in write.territory.switches_fouled(span)}
    parts = [(span, None) for span in spans] + [(switch.zones[0], switch.id) for switch in switches.values()]
    return [
        Piece(
            claim=claim,
            use=use,
            subdivision_id=span.subdivision_id,
            track_id=span.track_id,
            switch_id=switch_id,
            low=span.low,
            high=span.high,
            labels=write.territory.labelled(span),
            taken_at=write.now,
        )
        for span, switch_id in parts
    ]


def _allowances(write: Write, claim: Claim, allowed: Allowed) -> list[Allowance]:
    follower_id = {True: claim.id, False: allowed.other.claim_id, None: None}[allowed.new_follows]
    switches = [(write.territory.switches[each].zones[0], each) for each in allowed.switch_ids]
    return [
        Allowance(
            claim=claim,
            other_id=allowed.other.claim_id,
            exception=allowed.basis,
            follower_id=follower_id,
            track_id=span.track_id,
            switch_id=switch_id,
            low=span.low,
            high=span.high,
        )
        for span, switch_id in [*((span, None) for span in allowed.spans), *switches]
    ]
