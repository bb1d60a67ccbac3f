"""Where people say they are. It is a fact, so it is always recorded, and it grants and releases nothing."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from claims import selectors as claims
from notices import services as notices
from occupants import selectors
from occupants.models import UNSETTLED, Place
from railroad.models import Holder
from railroad.writes import Write
from rulebook import outside_authority, times, whereabouts
from rulebook.errors import Refusal
from rulebook.need_to_know import Presence, Role
from rulebook.territory import Method, Span, Territory
from rulebook.whereabouts import Whereabouts

Source = Place.Source
Past = Callable[[int, datetime], Iterable[Span]]
_pasts: list[Past] = []


def knows_what_was_held(past: Past) -> Past:
    """Register what gives any track that a holder had at an earlier moment, and that the claims do not show."""
    _pasts.append(past)
    return past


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
    going: bool | None = None,
    only_if_outside: bool = False,
    setting_on: Sequence[Span] = (),
) -> Place:
    """`on` are the subdivisions that it is most likely on. `is_standing` says that they have stopped, as on arriving.

    `going` is for a train that has passed or left it, and says whether mileposts rise that way.
    `setting_on` is track that a worker is asking for, and may be waiting beside.
    """
    territory, at, on = write.territory, at or write.now, list(on)
    mine = selectors.presences_of(territory, [holder.id], now=write.now)
    mine = [each for each in mine if each.may_occupy or each.role == Role.OVERRUN or source == Source.READ_OUT]
    held = [span for each in mine for span in each.spans]
    on += [*(span.subdivision_id for span in held), *sorted(territory.with_neighbours(on))]
    found = whereabouts.find(territory, list(dict.fromkeys(on)), said, track=track, near=held)
    # An overrun is an alarm of its own.
    wrong = None
    if source != Source.OVERRUN and _is_on_the_track(territory, holder, found, source, mine):
        is_idle = source != Source.STATION_TIME and not any(each.may_occupy and not each.waits_on for each in mine)
        earlier = _held_then(write, holder, at, is_standing=is_standing or is_idle)
        if not (
            holder.is_train
            or any(each.party.id != holder.id for each in selectors.on(territory, setting_on, now=write.now))
        ):
            earlier = [*earlier, *setting_on]
        wrong = _where_it_must_not_be(write, holder.id, found, mine, earlier, going=going)
    place = _place(write, holder, wrong or found, source, subject=subject, said_by=said_by, at=at)
    place.track, place.is_outside = whereabouts.track_of(territory, found, () if wrong else held), wrong is not None
    if wrong:
        return _alarm(write, place)
    if not only_if_outside:
        place.save()
    return place


def record_even_if_refused(write: Write, holder: Holder, said: str, source: Source, **how: Any) -> None:
    """For a place that comes with a request. It stands even if it is the very reason for the refusal."""
    how.setdefault("on", write.subdivision_ids)
    say_where = partial(record, write, holder, said, source, **how)
    write.even_if_refused.append(say_where)
    say_where()


def _is_on_the_track(
    territory: Territory, holder: Holder, place: Whereabouts, source: Source, mine: Sequence[Presence]
) -> bool:
    """A worker may be on the road unless they have track here, and a train with no authority may be in the clear."""
    theirs = [span for each in mine if each.may_occupy and each.role != Role.FOREMAN for span in each.spans]
    if source in (Source.READ_OUT, Source.REQUEST) and outside_authority.tracks_at(
        territory, place, Method.NON_CONTROLLED
    ):
        return False
    if not holder.is_train:
        return any(span.subdivision_id == place.subdivision_id for span in theirs)
    return source == Source.STATION_TIME or bool(theirs) or outside_authority.can_only_be_on_the_main(territory, place)


def _where_it_must_not_be(
    write: Write,
    holder_id: int,
    place: Whereabouts,
    mine: Sequence[Presence],
    earlier: Sequence[Span],
    *,
    going: bool | None,
) -> Whereabouts | None:
    territory = write.territory
    if place.low is None or place.high is None:
        return None
    here = whereabouts.all_tracks(territory.subdivisions[place.subdivision_id], place.low - 1, place.high + 1)
    others = [each for each in selectors.on(territory, here, now=write.now) if each.party.id != holder_id]
    standing, moving = ([*outside_authority.allowed(mine, others, rising=way), *earlier] for way in (None, going))
    if whereabouts.is_outside(territory, place, standing):
        return place
    if going is not None:
        beyond = outside_authority.beyond(territory, place, standing, rising=going)
        if whereabouts.is_outside(territory, beyond, moving):
            return beyond
    is_trespass = outside_authority.is_in_anothers_limits(territory, place, mine, others)
    return place if is_trespass and not whereabouts.within(place, earlier) else None


def _alarm(write: Write, place: Place) -> Place:
    # A request that is refused and tried again says the same thing twice.
    same = {"holder": place.holder, "subject": place.subject, "name": place.name, "track": place.track}
    if alarmed := Place.objects.filter(UNSETTLED, **same).first():
        return alarmed
    place.save()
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
    unclaimed = [span for each in _pasts for span in each(holder.id, at)] if at < write.now else []
    return [piece.span for piece in found] + unclaimed


def pass_on(write: Write, was: Holder, train: Holder) -> None:
    """A train is where it was, whatever its engine number."""
    if last := selectors.reported(was.id).first():
        last.pk, last.holder, last.is_outside, last.settled_at, last.settled_as = None, train, False, None, ""
        last._state.adding = True
        last.save()


def settle_as_overrun(write: Write, holder: Holder, covered: Sequence[Span]) -> None:
    """The overrun that protects this track answers every report of theirs from inside it."""
    for place in Place.objects.filter(UNSETTLED, holder=holder):
        if whereabouts.within(Whereabouts(place.subdivision_id, place.name, place.low, place.high), covered):
            settle(write, place, Place.Settled.OVERRUN)


def alarm_text(place: Place) -> str:
    when = times.written(place.at, place.subdivision.time_zone, today=place.recorded_at)
    return f"{place.holder.title} reported being at {place.described} at {when}, where it has no authority to be."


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
