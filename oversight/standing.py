"""What stood on one subdivision just after a journal entry: the track from the claims, the states from the journal."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from django.db.models.fields.json import KT

from audit.models import Entry
from authorities import selectors as authorities
from authorities import stored
from authorities.models import Authority, Permit
from bulletins import history
from bulletins import selectors as bulletins
from claims import selectors as claims
from claims.models import Piece
from desk import marks
from desk.diagram import Mark
from rulebook import names
from rulebook.restrictions import Form

Held = dict[int, list[Piece]]


@dataclass(frozen=True)
class Standing:
    """One use of track as it stood."""

    claim_id: int
    subject: str  # As in the journal.
    title: str
    holder: str | None
    holder_name: str | None
    text: str
    pieces: list[Piece]
    mark: Mark
    state: str = ""
    overdue: bool = False


def after(sequence: int, subdivision_id: int, now: datetime) -> list[Standing]:
    held: Held = defaultdict(list)
    for piece in claims.pieces_during([subdivision_id], sequence, sequence):
        held[piece.claim_id].append(piece)
    found = [*_authorities(held, sequence, now), *_permits(held), *_hazards(held), *_lines(held, sequence, now)]
    return sorted(found, key=lambda each: (min(piece.low for piece in each.pieces), each.claim_id))


def _authorities(held: Held, sequence: int, now: datetime) -> Iterator[Standing]:
    found = list(authorities.authorities().filter(pk__in=held).defer("limits", "terms", "lines", "bulletin_lines"))
    states = _states(found, sequence)
    for authority in found:
        # Its track is taken an instant before its entry is written, and another subdivision's entry can fall between.
        if authority.subject not in states:
            continue
        pieces = held[authority.pk]
        limits = [
            replace(limit, span=left)
            for limit in stored.load_limits(authority.issued_limits)
            for piece in pieces
            if (left := limit.span.overlap(piece.span))
        ]
        authority.state, authority.summary = states[authority.subject], _described(pieces)
        overdue = authority.until is not None and authority.until <= now
        mark = marks.of_authority(authority, limits, overdue=overdue)
        named = (authority.pk, authority.subject, authority.title, authority.holder.name, authority.holder_name)
        yield Standing(*named, authority.summary, pieces, mark, authority.state, overdue)


def _states(found: Sequence[Authority], sequence: int) -> dict[str, str]:
    entries = Entry.objects.filter(subject__in=[each.subject for each in found], ordinal__lte=sequence)
    stated = entries.order_by("ordinal").values_list("subject", "event", KT("data__state"))
    return {subject: state for subject, event, state in stated if state and event.startswith("authority.")}


def _permits(held: Held) -> Iterator[Standing]:
    for permit in authorities.permits().filter(pk__in=held):
        pieces, limits = held[permit.pk], permit.use.limits
        if permit.kind == Permit.Kind.CTC_LISTING:
            # Only what is left of its route is stored. The part that it has since left ran the way that begins.
            ahead = [limit.span for limit in limits]
            left = [span for piece in pieces for span in piece.span.without(ahead)]
            limits = (*(replace(limits[0], span=span) for span in left), *limits)
            permit.text = f"Running over {_described(pieces)}."
        named = (permit.pk, permit.subject, permit.title, permit.holder.name, permit.holder.title)
        yield Standing(*named, permit.text, pieces, marks.of_permit(permit, limits))


def _hazards(held: Held) -> Iterator[Standing]:
    for hazard in authorities.hazards().filter(pk__in=held):
        mark = marks.of_hazard(hazard, (piece.span for piece in held[hazard.pk]))
        yield Standing(hazard.pk, hazard.subject, mark.label, None, None, hazard.text, held[hazard.pk], mark)


def _lines(held: Held, sequence: int, now: datetime) -> Iterator[Standing]:
    found = list(bulletins.lines().filter(claim__in=held))
    history.rewind(found, sequence)
    for line in found:
        state = "" if line.bulletin.form != Form.B else "compared" if line.confirmed_at else "not_compared"
        passed = line.until is not None and line.until <= now
        holder, holder_name = (line.foreman.name, line.foreman.title) if line.foreman else (None, None)
        named = (line.claim_id, f"bulletin:{line.bulletin_id}", line.title, holder, holder_name)
        mark = marks.of_line(line, overdue=passed)
        yield Standing(*named, line.reading, held[line.claim_id], mark, state, passed and holder is not None)


def _described(pieces: Sequence[Piece]) -> str:
    return names.listed("{track} between MP {from_mp} and MP {to_mp}".format(**piece.labels) for piece in pieces)
