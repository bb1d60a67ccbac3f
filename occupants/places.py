"""Where people say they are. It is a fact, so it is always recorded, and it grants and releases nothing."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from claims import selectors as claims
from notices import services as notices
from occupants.models import Place
from occupants.scene import Scene
from railroad.models import Holder
from railroad.writes import Write
from rulebook import times, whereabouts
from rulebook.errors import Refusal
from rulebook.need_to_know import Role
from rulebook.territory import Span

Source = Place.Source
# These say where an authority was given up, or are the alarm themselves.
_NEVER_ALARM = (Source.ROLL_UP, Source.RELEASE, Source.OVERRUN)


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
    assert write.actor
    territory, at = write.territory, at or write.now
    scene = Scene(territory, write.now).add_claims_of([holder.id])
    mine = [each for each in scene.presences if each.party.id == holder.id]
    held = [span for each in mine if each.may_occupy or source == Source.READ_OUT for span in each.spans]
    found = whereabouts.find(territory, list(on), said, track=track, near=held)
    # Only a train is sure to be on the track. Anyone else may be on the road, unless they have been given track here.
    is_on_track = source == Source.STATION_TIME or any(
        each.may_occupy and each.role != Role.FOREMAN and span.subdivision_id == found.subdivision_id
        for each in mine
        for span in each.spans
    )
    is_outside = is_on_track and source not in _NEVER_ALARM and whereabouts.is_outside(territory, found, held)
    if is_outside and whereabouts.within(found, _held_then(write, holder, at, is_standing=is_standing)):
        is_outside = False
    place = Place.objects.create(
        holder=holder,
        source=source,
        subject=subject or write.subject,
        subdivision_id=found.subdivision_id,
        name=found.name,
        track=whereabouts.track_of(territory, found, () if is_outside else held),
        low=found.low,
        high=found.high,
        at=at,
        said_by=said_by or (write.actor.name if write.speaks_for(holder) else holder.title),
        recorded_at=write.now,
        recorded_by=write.actor,
        is_outside=is_outside,
    )
    if is_outside:
        _journal(write, place, "place.outside", alarm_text(place))
        wait = timedelta(minutes=write.settings.escalation_minutes)
        notices.set_deadline(write.on(place.subdivision_id), "place.unsettled", place.id, write.now + wait)
    return place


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
