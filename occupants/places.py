"""Where people say they are. It is a fact, so it is always recorded, and it grants and releases nothing."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from claims import selectors as claims
from notices import services as notices
from occupants import selectors
from occupants.models import UNSETTLED, Place
from railroad.models import Holder
from railroad.writes import Write
from rulebook import times, whereabouts
from rulebook.errors import Refusal
from rulebook.need_to_know import Role
from rulebook.territory import Span
from rulebook.whereabouts import Whereabouts

Source = Place.Source


def record(
    write: Write,
    holder: Holder,
    said: str,
    source: Source,
    *,
    on: Iterable[int],
    track: str = "",
    subject: str = "",
    said_by: str = "",
    at: datetime | None = None,
    is_standing: bool = False,
) -> Place:
    """`on` are the subdivisions that it may be on. `is_standing` says that they have stopped there, as on arriving."""
    territory, at = write.territory, at or write.now
    mine = selectors.presences_of(territory, [holder.id], now=write.now)
    held = [span for each in mine if each.may_occupy or source == Source.READ_OUT for span in each.spans]
    # An authority is often copied on the one before it, which may be on another subdivision.
    elsewhere = [span.subdivision_id for span in held] if source == Source.READ_OUT else []
    found = whereabouts.find(territory, list(dict.fromkeys([*on, *elsewhere])), said, track=track, near=held)
    # Only a train is sure to be on the track. Anyone else may be on the road, unless they have been given track here.
    is_on_track = source == Source.STATION_TIME or any(
        each.may_occupy and each.role != Role.FOREMAN and span.subdivision_id == found.subdivision_id
        for each in mine
        for span in each.spans
    )
    # An overrun is an alarm of its own.
    is_outside = is_on_track and source != Source.OVERRUN and whereabouts.is_outside(territory, found, held)
    if is_outside and whereabouts.within(found, _held_then(write, holder, at, is_standing=is_standing)):
        is_outside = False
    place = _place(write, holder, found, source, subject=subject, said_by=said_by, at=at)
    place.track, place.is_outside = whereabouts.track_of(territory, found, () if is_outside else held), is_outside
    # A request that is refused and tried again says the same thing twice.
    same = {"holder": holder, "subject": place.subject, "name": place.name, "track": place.track}
    if is_outside and (alarmed := Place.objects.filter(UNSETTLED, **same).first()):
        return alarmed
    place.save()
    if is_outside:
        _journal(write, place, "place.outside", alarm_text(place))
        wait = timedelta(minutes=write.settings.escalation_minutes)
        notices.set_deadline(write.on(place.subdivision_id), "place.unsettled", place.id, write.now + wait)
    return place


def record_leaving(
    write: Write,
    holder: Holder,
    found: Whereabouts,
    source: Source,
    *,
    given_up: Sequence[Span],
    since: datetime,
    at: datetime | None = None,
) -> None:
    """Where giving up track shows them to be. `since` is when they were given it.

    Track is often given up long after it was left, so a report from further on is the better one, and stands.
    """
    last = selectors.reported(holder.id).filter(at__gte=since).first()
    if last and last.low is not None:
        there = Whereabouts(last.subdivision_id, last.name, last.low, last.high)
        held = [
            span for each in selectors.presences_of(write.territory, [holder.id], now=write.now) for span in each.spans
        ]
        if whereabouts.within(there, held) and not whereabouts.within(there, given_up):
            return
    place = _place(write, holder, found, source, at=at or write.now)
    place.track = whereabouts.track_of(write.territory, found, given_up)
    place.save()


def _place(
    write: Write,
    holder: Holder,
    found: Whereabouts,
    source: Source,
    *,
    at: datetime,
    subject: str = "",
    said_by: str = "",
) -> Place:
    assert write.actor
    return Place(
        holder=holder,
        source=source,
        subject=subject or write.subject,
        subdivision_id=found.subdivision_id,
        name=found.name,
        low=found.low,
        high=found.high,
        at=at,
        said_by=said_by or (write.actor.name if write.speaks_for(holder) else holder.title),
        recorded_at=write.now,
        recorded_by=write.actor,
    )


def _held_then(write: Write, holder: Holder, at: datetime, *, is_standing: bool) -> Sequence[Span]:
    """A time is often written down after the track behind was given up, and a train stands where it released."""
    past = claims.given_up_by(holder.id)
    found = list(past.filter(taken_at__lte=at, freed_at__gte=at)) if at < write.now else []
    if is_standing and (last := past.order_by("-claim", "-freed_after").first()):
        found += past.filter(claim=last.claim_id, freed_after=last.freed_after)
    return [piece.span for piece in found]


def alarm_text(place: Place) -> str:
    when = times.written(place.at, place.subdivision.time_zone, today=place.recorded_at)
    return f"{place.holder.title} reported being at {place.described} at {when}, outside any authority of its own."


def strike(write: Write, place: Place, reason: str) -> None:
    """It was a slip of the tongue or the keys. It stays on record, and no longer says where they are."""
    settle(write, place, Place.Settled.SLIP)
    summary = f"Struck as a slip ({reason}): {place.holder.title} at {place.described}."
    _journal(write, place, "place.struck", summary, reason=reason)


def strike_those_of(write: Write, subject: str, holder_names: Iterable[str], reason: str) -> None:
    for place in Place.objects.filter(holder__name__in=holder_names, subject=subject, settled_at=None):
        strike(write, place, reason)


def settle(write: Write, place: Place, outcome: Place.Settled) -> None:
    if place.settled_at:
        raise Refusal("wrong_state", "2.10", f"That report has been settled already, as {_SETTLED[place.settled_as]}.")
    place.settled_at, place.settled_as = write.now, outcome
    place.save(update_fields=["settled_at", "settled_as"])
    notices.withdraw(write, subject=place.key, kinds=[notices.ESCALATION])


_SETTLED: dict[str, str] = {Place.Settled.OVERRUN: "an overrun", Place.Settled.SLIP: "a slip"}


def _journal(write: Write, place: Place, event: str, summary: str, **data: object) -> None:
    if place.low is not None and place.high is not None:
        data["where"] = write.territory.subdivisions[place.subdivision_id].labelled(place.low, place.high)
    write.on(place.subdivision_id).record(event, summary, subject=place.key, holder=place.holder.name, **data)
