"""Emergency calls and overruns (2.10). Each is a fact: it protects the track and alarms all on it or next along."""

from collections.abc import Sequence
from dataclasses import replace

from authorities import selectors
from authorities.models import Authority, Hazard
from authorities.services import frame, hazards
from claims import services as claims
from claims.selectors import pieces
from notices import services as notices
from occupants import places
from occupants import selectors as occupants
from occupants.models import Place
from railroad import selectors as railroad
from railroad.crews import running_on
from railroad.models import Employee, Holder
from railroad.writes import Write, writing
from rulebook import emergencies, names, reported_track, whereabouts
from rulebook.errors import BadInput, Refusal
from rulebook.territory import Span, Territory
from rulebook.whereabouts import Whereabouts


def call(
    *,
    kind: emergencies.Kind,
    subdivision: str,
    location: str,
    actor: Employee,
    to: str = "",
    reported_by: str = "",
    description: str = "",
) -> Hazard:
    """From anyone who is signed in, with or without the desk. `reported_by` may be someone Clearpoint does not know."""
    with writing(subdivision, actor=actor, refused="emergency.refused") as write:
        write.attempt = "An emergency call"
        on = write.territory.subdivision(subdivision)
        try:
            place = reported_track.read(write.territory, on, "", location, to or location)
        except BadInput as error:
            error.field = "location"
            raise
        spans, said = place.spans, filter(None, (location, to))
        try:
            ends = [whereabouts.named(on, each).name for each in said]
        except (BadInput, Refusal):
            ends = list(place.ends(place.parts[0]))
        by, caller = _caller(write, reported_by)
        text = place.with_doubt(emergencies.wording(kind, ends, on.name, description, caller))
        hazard = _alarm(write, Hazard.Kind.EMERGENCY, spans, text, by=by)
        if kind == emergencies.Kind.PASSED_STOP:
            _protect_the_way_there(write, by, place.called(to or location))
        return hazard


def _protect_the_way_there(write: Write, by: Holder, there: Whereabouts) -> None:
    """A train that has passed a stop beyond its limits or its route has its cars all the way back to them."""
    train = by if by.is_train else railroad.holders().filter(posts__employee=by.employee, posts__ended_at=None).first()
    mine = occupants.presences_of(write.territory, [train.id], now=write.now) if train else []
    held = [span for each in mine if each.may_occupy for span in each.spans]
    if (
        train
        and there.low is not None
        and any(span.subdivision_id == there.subdivision_id for span in held)
        and not whereabouts.within(there, held)
    ):
        _overrun(write, train, there, held, authority_id=None)


def _caller(write: Write, reported_by: str) -> tuple[Holder, str]:
    """On whose word it stands, and who it was that saw it. An employee calls for themselves or their train."""
    assert write.actor
    named = railroad.holders().filter(key=names.key(reported_by)).first() if reported_by else None
    if named and (write.actor.role != Employee.Role.EMPLOYEE or write.speaks_for(named)):
        return named, named.title
    return write.actor.holder, named.title if named else reported_by or write.actor.name


def report_overrun(
    *, authority_id: int, location: str, actor: Employee, track: str = "", subdivision: str = ""
) -> Hazard:
    """It may be onto another track, over a junction, or after the authority has ended.

    The office records it of the holder, with or without the desk. A sharer reports that of their own group.
    """
    own = Authority.objects.values_list("subdivision_ids", flat=True).get(pk=authority_id)

    def where(territory: Territory) -> list[int]:
        return [*own, _find(territory, own, location, track, subdivision).subdivision_id]

    with writing(where, actor=actor, refused="authority.overrun_refused") as write:
        authority = selectors.authorities().get(pk=authority_id)
        holder = authority.holder
        write.subject, write.holder = authority.subject, holder.name
        if actor.role == Employee.Role.EMPLOYEE and not write.speaks_for(holder):
            if not authority.shares.filter(employee=actor).exists():
                write.require_word_of(holder)
            holder = actor.holder
        # Anyone else has it at second hand, so the holder may not know.
        is_first_hand = write.has_desk() or write.speaks_for(holder)
        there = _find(write.territory, own, location, track, subdivision)
        on_track, said_by = track if there.track_id else "", "" if is_first_hand else actor.name
        places.record(
            write, holder, there.name, Place.Source.OVERRUN, on=[there.subdivision_id], track=on_track, said_by=said_by
        )
        hazard = _overrun(write, holder, there, authority.use.spans, authority_id=authority.pk)
        frame.record(write, authority, "overrun", hazard.text, location=location, track=track)
        if not is_first_hand and hazard.pk in write.new_claims:
            text = f"{hazard.text} Reported by {actor.name}."
            notices.tell(write, holder, kind=hazard.kind, text=text, subject=hazard.subject, authority_id=authority.pk)
        return hazard


def _find(territory: Territory, own: Sequence[int], location: str, track: str, subdivision: str) -> Whereabouts:
    """On the subdivision named, or else the authority's own, or else one that a junction leads to.

    A track that is not at the place is left out, since all of them are protected. Just past the end means the end.
    """
    named = [territory.subdivision(subdivision).id] if subdivision else []
    found, errors = [], []
    for each in dict.fromkeys([*named, *own, *sorted(territory.with_neighbours(own))]):
        on = territory.subdivisions[each]
        try:
            place = reported_track.read(territory, on, "", location, location)
        except (BadInput, Refusal) as error:
            errors.append(error)
            continue
        there = place.called(location)
        meant = names.find(track, on.tracks) if track else None
        fits = meant is not None and any(span.track_id == meant.id for span in place.spans)
        doubts = (bool(place.doubt), each not in named, bool(track) and not fits)
        found.append((doubts, replace(there, track_id=meant.id) if meant and fits else there))
    if not found:
        if isinstance(errors[0], BadInput):
            errors[0].field = "location"
        raise errors[0]
    return min(found, key=lambda each: each[0])[1]


def declare_overrun(*, place_id: int, dispatcher: Employee) -> Hazard:
    """The desk finds that a place reported outside the reporter's authority is where they really are."""
    subdivision_id, holder_id = Place.objects.values_list("subdivision", "holder").get(id=place_id)
    # The desk that gave them their track may declare it, as well as the one that has the place.
    with writing(
        lambda _: [subdivision_id, *running_on([holder_id])], actor=dispatcher, refused="place.refused"
    ) as write:
        write.require_desk()
        place = occupants.places().get(id=place_id)
        write.attempt, write.subject, write.holder = "Declaring an overrun", place.key, place.holder.name
        if not place.is_outside:
            raise Refusal(
                "not_outside", "2.10", f"{place.described} is not outside the authority of {place.holder.title}."
            )
        places.settle(write, place, Place.Settled.OVERRUN)
        mine = [
            each
            for each in occupants.presences_of(write.territory, [place.holder_id], now=write.now)
            if each.may_occupy
        ]
        track = names.find(place.track, write.territory.subdivisions[subdivision_id].tracks)
        there = Whereabouts(subdivision_id, place.name, place.low, place.high, track.id if track else None)
        authority_id = max((each.authority_id for each in mine if each.authority_id), default=None)
        held = [span for each in mine for span in each.spans]
        hazard = _overrun(write, place.holder, there, held, authority_id=authority_id)
        write.record("place.overrun", f"The desk declared an overrun. {hazard.text}")
        return hazard


def _overrun(
    write: Write, holder: Holder, there: Whereabouts, held: Sequence[Span], *, authority_id: int | None
) -> Hazard:
    """Which track it ran onto is never known for sure, so all of them are protected, and given to nobody else."""
    territory, spans, stretches = write.territory, [], []
    for subdivision_id, low, high in whereabouts.overrun(territory, there, held):
        on = territory.subdivisions[subdivision_id]
        spans += whereabouts.all_tracks(on, low, high)
        ends = (
            f"at {on.scale.named(low)}" if low == high else f"between {on.scale.named(low)} and {on.scale.named(high)}"
        )
        stretches.append(f"{ends}, {on.name}")
    if not spans:
        raise BadInput("location", f"There is no track at {there.name}.")
    text = f"Emergency. {holder.title} has overrun its limits, and may be {' and '.join(stretches)}. Stop short of it."
    places.settle_as_overrun(write, holder, spans)
    return _alarm(write, Hazard.Kind.OVERRUN, spans, text, by=holder, authority_id=authority_id)


def _alarm(
    write: Write, kind: Hazard.Kind, spans: Sequence[Span], text: str, *, by: Holder, authority_id: int | None = None
) -> Hazard:
    # A second press of the button is the same call.
    if same := Hazard.objects.filter(kind=kind, text=text, reported_by=by, cleared_at=None).first():
        return same
    alarmed = _next_along(write, spans, by, has_overrun=kind == Hazard.Kind.OVERRUN)
    hazard = hazards.record(write, kind, spans, text, by=by, alarmed=alarmed)
    notices.tell_supervisors(write, text=text, subject=hazard.subject, authority_id=authority_id)
    return hazard


def cover_new_track(write: Write) -> None:
    """Each of these protects all tracks, so it protects one that is added later."""
    standing = Hazard.objects.filter(kind__in=[Hazard.Kind.EMERGENCY, Hazard.Kind.OVERRUN], cleared_at=None)
    for hazard in standing.select_related("claim").order_by("pk"):
        spans = [piece.span for piece in pieces().filter(claim=hazard.claim)]
        claims.cover_new_track(write, hazard.claim, whereabouts.extents(spans))


def _next_along(write: Write, spans: Sequence[Span], by: Holder, *, has_overrun: bool) -> set[int]:
    everyone = occupants.everyone(write.territory, now=write.now)
    return emergencies.to_alarm(write.territory, spans, everyone, caller_id=by.id, has_overrun=has_overrun)
