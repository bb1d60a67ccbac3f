"""From issued to in effect: the repeat, the OK and its acknowledgement (14.9, 10.3.4, 20.3)."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from authorities import lineage, selectors
from authorities.models import BEFORE_OK, Authority, Hazard, State
from authorities.services import codes, frame, relief
from bulletins import services as bulletins
from claims import selectors as claims
from notices import services as notices
from occupants import places
from occupants import selectors as occupants
from occupants.models import Place
from railroad import services as people
from railroad.models import Employee
from railroad.writes import Write
from rulebook import releases, repeats, replacements, whereabouts, wording
from rulebook.errors import Refusal
from rulebook.uses import Kind
from rulebook.whereabouts import Whereabouts

_RULES = {Kind.TRACK_WARRANT: "14.9", Kind.TRACK_AND_TIME: "10.3.4", Kind.FOUL_TIME: "20.3"}


def note_receiver(*, authority_id: int, dispatcher: Employee, name: str, location: str, ready: bool) -> Authority:
    with frame.on_authority(authority_id, dispatcher, "reading") as (write, authority):
        write.require_desk()
        _require_unread(authority, "2.14")
        places.record_even_if_refused(write, authority.holder, location, Place.Source.READ_OUT, said_by=name)
        if not ready:
            detail = "The receiver must be ready to copy, and not operating a moving track car."
            raise Refusal("not_ready_to_copy", "2.14", detail)
        authority.receiver = {"name": name, "location": location}
        authority.save(update_fields=["receiver"])
        frame.record(write, authority, "read", f"{name}, at {location}, is copying {authority.title.lower()}.")
        return authority


def repeat(
    *, authority_id: int, dispatcher: Employee, lines: Sequence[str], limits: Sequence[repeats.Heard]
) -> Authority:
    with frame.on_authority(authority_id, dispatcher, "repeat") as (write, authority):
        write.require_desk()
        write.request, rule = {"lines": lines, "limits": limits}, _RULES[Kind(authority.kind)]
        _require_unread(authority, rule)
        repeats.check_lines([line["key"] for line in authority.lines], lines, rule=rule)
        repeats.check_limits(write.territory, authority.use.limits, limits, code="wrong_repeat", rule=rule)
        authority.state = State.OK_GIVEN if authority.ok_at else State.REPEATED
        authority.repeated_at = write.now
        authority.save(update_fields=["state", "repeated_at"])
        bulletins.note_confirmed(write, authority.pk)
        summary = f"{authority.holder_name} repeated {authority.title.lower()} correctly."
        frame.record(write, authority, "repeated", summary, heard=limits)
        return authority


def _require_unread(authority: Authority, rule: str) -> None:
    """One that was sent has its OK already. If it does not arrive, it is read and repeated like any other."""
    is_sent = authority.electronic and not authority.repeated_at
    frame.require_state(authority, [State.OK_GIVEN if is_sent else State.ISSUED], rule=rule)


def hand_over(*, authority_id: int, actor: Employee, code: str = "") -> Authority:
    return relief.hand_over(authority_id=authority_id, actor=actor, code=code)


def give_ok(*, authority_id: int, dispatcher: Employee) -> Authority:
    with frame.on_authority(authority_id, dispatcher, "ok") as (write, authority):
        write.require_desk()
        frame.require_state(authority, [State.REPEATED], rule=_RULES[Kind(authority.kind)])
        old = authority.replaces
        if old and authority.is_relief and not authority.handed_over_at and not old.ended_at:
            raise Refusal("not_handed_over", "6.3", f"{old.holder.title} must first acknowledge being relieved.")
        stamp_ok(write, authority)
        return authority


def _require_still_clear(write: Write, authority: Authority) -> None:
    """Since its issue, someone may have been found on its track, or its holder suspended. It can still be cancelled."""
    voided = [each.use for each in lineage.voided_with(authority)[1:]]
    use = authority.use
    gained = replacements.gained(replace(use, limits=replacements.all_limits(voided)), use)
    if gained or authority.is_relief:
        people.require_not_suspended(authority.holder)
    for place in occupants.unsettled(authority.subdivision_ids).exclude(holder=authority.holder):
        if whereabouts.within(Whereabouts(place.subdivision_id, place.name, place.low, place.high), gained):
            raise Refusal("place_unsettled", "2.10", f"{places.alarm_text(place)} Settle that first.")
    near = [each for each in claims.near(write.territory, gained) if each.overlaps and each.claim_id != authority.pk]
    if not near:
        return
    lapped = claims.lapped_with(authority.pk)
    for use in selectors.uses_among(each for each in near if each.claim_id in lapped):
        conflict = {"holder": use.holder.name, "holder_name": use.holder.title, "kind": use.kind, "title": use.title}
        detail = f"{use.holder.title} holds some of this track, on paper. Cancel {authority.title.lower()}."
        raise Refusal("overlap", "14.4", detail, [conflict])
    since = [each.claim_id for each in near if each.kind == Hazard.Kind.OVERRUN and each.claim_id > authority.pk]
    for hazard in selectors.hazards().filter(pk__in=since).exclude(reported_by=authority.holder):
        conflict = {"holder": hazard.reported_by.name, "holder_name": hazard.reported_by.title, "kind": hazard.kind}
        raise Refusal("overrun", "2.10", hazard.text, [conflict])


def stamp_ok(write: Write, authority: Authority) -> None:
    assert write.actor
    _require_still_clear(write, authority)
    said = set_ok(authority, at=write.now, initials=write.actor.initials)
    authority.save(update_fields=["state", "ok_at", "ok"])
    frame.record(write, authority, "ok_given", f"{authority.title} to {authority.holder_name}: {said}")


def set_ok(authority: Authority, *, at: datetime, initials: str) -> str:
    """Returns its words. The caller saves it."""
    line = wording.ok(authority.kind, at=at, zone=authority.time_zone, initials=initials)
    authority.state, authority.ok_at = State.OK_GIVEN, at
    authority.ok = {"initials": initials, "text": line.text, "speech": line.speech}
    return line.text


def acknowledge(
    *,
    authority_id: int,
    actor: Employee,
    lines: Sequence[str] | None = None,
    device_id: int | None = None,
    code: str = "",
) -> Authority:
    """Only now does the authority that this one replaces give up its track (14.9 B, 14.11).

    A registered device must name the `lines` that were read on it. `code` is that of the authority replaced.
    """
    with frame.on_authority(authority_id, actor, "acknowledgement") as (write, authority):
        voided = lineage.voided_with(authority)[1:]
        # The crew of a train that is changing its engine number is still listed under the old one.
        speakers = dict.fromkeys([authority.holder, *(each.holder for each in voided if each.holder.is_train)])
        in_person = any(map(write.speaks_for, speakers))
        if not in_person:
            write.require_word_of(authority.holder)
        rule = _RULES[Kind(authority.kind)]
        frame.require_state(authority, [State.OK_GIVEN], rule=rule)
        if authority.receiver and not authority.repeated_at and not in_person:
            raise Refusal("not_repeated", rule, f"{authority.title} is being read out, so it must be repeated first.")
        device_id = device_id if in_person else None
        if device_id or lines is not None:
            _check_read(authority, lines or (), rule)
        _pass_the_code(write, authority, lineage.released_with(authority)[1:], device_id, code)
        authority.state, authority.acknowledged_at, authority.acknowledged_by = State.IN_EFFECT, write.now, actor
        authority.save(update_fields=["state", "acknowledged_at", "acknowledged_by"])
        bulletins.note_confirmed(write, authority.pk)
        how = "each line and the OK, on a device" if device_id else "the OK"
        summary = f"{authority.holder_name} acknowledged {how}. {authority.title} is in effect."
        waited = write.now - (authority.ok_at or write.now)
        late = waited > timedelta(minutes=write.settings.escalation_minutes)
        frame.record(write, authority, "acknowledged", summary, device=device_id, late=late)
        notices.withdraw(write, subject=authority.subject, kinds=["half_issued"])
        if voided:
            take_over(write, voided[0], authority)
        return authority


def _check_read(authority: Authority, read: Sequence[str], rule: str) -> None:
    if set(read) != {line["key"] for line in authority.lines}:
        raise Refusal("lines_not_read", rule, f"Read and acknowledge each line of {authority.title.lower()}.")


def _pass_the_code(write: Write, new: Authority, own: Sequence[Authority], device_id: int | None, code: str) -> None:
    """`own` are the same holder's authorities that it voids. Only the oldest can have been acknowledged."""
    codes.require_for(write, [old for old in own if releases.dropped(old.use.limits, new.use.limits)], code)
    if device_id and not new.holder.is_train:
        codes.give(new, device_id)
    elif own:
        codes.carry_over(own[-1], new)


def take_over(write: Write, old: Authority, new: Authority) -> None:
    voided = lineage.voided_with(old)
    inside = selectors.shares_under(old).filter(cleared_at=None)
    # A sharer who becomes the employee in charge is a sharer no longer.
    inside.filter(employee__holder=new.holder).update(cleared_at=write.now)
    inside.update(authority=new)
    for each in voided:
        each.open_switches.filter(cleared_at=None).update(answerable=new)
        summary = f"{each.title} of {each.holder_name} is void, replaced by {new.title.lower()} to {new.holder_name}."
        frame.end(write, each, State.VOIDED, summary, replaced_by=new.pk)
    if new.holder.is_train:
        relief.renumber(write, voided, new)
    elif relieved := next((each for each in voided if each.holder != new.holder), None):
        relief.tell_sharers(write, relieved, new)


def cancel(*, authority_id: int, dispatcher: Employee) -> Authority:
    with frame.on_authority(authority_id, dispatcher, "cancellation") as (write, authority):
        write.require_desk()
        advice = "The holder may be acting on it, so it ends only by release or replacement."
        frame.require_state(authority, BEFORE_OK, rule="14.10", advice=advice)
        summary = f"{authority.title} to {authority.holder_name} was cancelled before its OK."
        frame.end(write, authority, State.CANCELLED, summary)
        if authority.is_relief:  # The holder may have been told that the track was passing.
            notices.withdraw(write, subject=authority.subject, kinds=["countersigned"])
        return authority
