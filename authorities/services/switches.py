"""Switch positions as employees report them (8.3, 8.16)."""

from datetime import datetime

from authorities import giving_up, lineage, selectors
from authorities.models import Authority, Hazard, SwitchReport
from authorities.services import handled_switches, hazards
from claims import selectors as claims
from occupants import selectors as occupants
from railroad import selectors as railroad
from railroad.models import Employee, Holder
from railroad.writes import Write, writing
from rulebook import names, times
from rulebook.errors import BadInput, Forbidden
from rulebook.releases import Position
from rulebook.territory import Switch, SwitchKind

_HAZARDS = {
    Position.REVERSED: (Hazard.Kind.SWITCH_REVERSED, "{} is reversed. Stop short of it and line it for your movement."),
    Position.DAMAGED: (Hazard.Kind.SWITCH_DAMAGED, "{} is damaged. Stop short of it and inspect it before passing."),
}


def report_switch(
    *, subdivision: str, switch: str, position: Position, reported_by: str, actor: Employee
) -> SwitchReport:
    with writing(subdivision, actor=actor) as write:
        if position != Position.NORMAL:
            by, seen = hazards.reporter(write, reported_by)
        elif actor.role == Employee.Role.SUPERVISOR:
            raise Forbidden("A switch is reported normal by an employee at it, or by the dispatcher who has the desk.")
        else:
            by, seen = railroad.holder(reported_by, field="reported_by"), ""
            write.require_word_of(by)
        found = names.pick(switch, write.territory.subdivision(subdivision).switches, what="switch", field="switch")
        holding = claims.overlapping(write.territory, found.zones, uses=claims.HELD).filter(holder=by)
        authority = selectors.authorities().filter(claim__in=holding).exclude(ok_at=None).order_by("pk").first()
        if position == Position.NORMAL and authority is None and (there := _reverser_still_there(write, found, by)):
            stands = f"{by.title} does not hold it, so it stays protected on the report of {there.title}, who does."
            return report(write, found, position, by=by, authority=None, stale=True, remark=stands)
        return report(write, found, position, by=by, authority=None if seen else authority, remark=seen)


def _reverser_still_there(write: Write, switch: Switch, by: Holder) -> Holder | None:
    """A train that is running on other track is not at the switch, and says only how it left it (8.3)."""
    if not (by.is_train and selectors.uses_of([by.id])):
        return None
    there = {each.party.id for each in occupants.on(write.territory, switch.zones, now=write.now)}
    reversals = giving_up.standing_reversals().filter(switch=switch.id, reported_by__in=there)
    return next((each.reported_by for each in reversals), None) if by.id not in there else None


def report(
    write: Write,
    switch: Switch,
    position: Position,
    *,
    by: Holder,
    authority: Authority | None,
    stale: bool = False,
    remark: str = "",
) -> SwitchReport:
    """From someone at the switch. A `stale` report may be older than the record, so it takes no protection away."""
    if switch.kind == SwitchKind.DIAMOND and position == Position.REVERSED:
        raise BadInput("position", f"{switch.name} is a diamond and cannot be reversed.")
    row = _enter(write, switch, position, by=by, authority=authority, remark=f" {remark}".rstrip())
    if position == Position.NORMAL:
        # Damage is not mended by lining the switch, so it has to be cleared by itself.
        reversal = _open(switch, Hazard.Kind.SWITCH_REVERSED)
        if not stale and (reversal or not handled_switches.check(write, switch, by=by)):
            _tell_reversers(write, switch, reversal, by=by)
            _restore(write, switch, reversal, by=by, authority=authority)
        return row
    kind, text = _HAZARDS[position]
    if position == Position.REVERSED:
        handled_switches.note_reversed(write, switch, by=by)
    if not _open(switch, kind):
        owed = authority and position == Position.REVERSED and switch.id not in authority.use.terms.may_leave_reversed
        answerable = authority if owed else None
        hazards.record(
            write, kind, switch.zones, text.format(switch.name), by=by, switch_id=switch.id, answerable=answerable
        )
    return row


def left_normal(
    write: Write, switch: Switch, authority: Authority, *, still_held: bool, on_paper_at: datetime | None
) -> None:
    """A release says how the holder left a switch, perhaps miles back, so it takes back only that holder's reports."""
    by, reversal = authority.holder, _open(switch, Hazard.Kind.SWITCH_REVERSED)
    standing = list(giving_up.standing_reversals().filter(switch=switch.id)) if reversal else []
    ours = {each.pk for each in lineage.of(authority)} if standing else set()

    def is_taken_back(each: SwitchReport) -> bool:
        is_own = each.reported_by_id == by.id or each.authority_id in ours
        return is_own and still_held and not (on_paper_at and on_paper_at <= each.at)

    SwitchReport.objects.filter(id__in=[each.id for each in standing if is_taken_back(each)]).update(
        restored_at=write.now
    )
    others = names.listed(dict.fromkeys(each.reported_by.title for each in standing if not is_taken_back(each)))
    stands = f" It stays protected, on the report of {others}, until someone at the switch reports it normal."
    _enter(write, switch, Position.NORMAL, by=by, authority=authority, remark=stands if others else "")
    if not others:
        _restore(write, switch, reversal, by=by, authority=authority)


def _tell_reversers(write: Write, switch: Switch, reversal: Hazard | None, *, by: Holder) -> None:
    """Whoever reported it reversed and still holds it would know if this report were wrong."""
    if reversal is None:
        return
    holding = set(claims.overlapping(write.territory, switch.zones, uses=claims.HELD).values_list("holder", flat=True))
    standing = giving_up.standing_reversals().filter(switch=switch.id, reported_by__in=holding)
    for holder in dict.fromkeys(each.reported_by for each in standing):
        hazards.tell_reporter(write, reversal, holder, by=by)


def _restore(write: Write, switch: Switch, reversal: Hazard | None, *, by: Holder, authority: Authority | None) -> None:
    if reversal:
        giving_up.standing_reversals().filter(switch=switch.id).update(restored_at=write.now)
        hazards.clear(write, reversal, by=by)
    handled_switches.note_restored(write, switch, by=by, authority=authority)


def _open(switch: Switch, kind: Hazard.Kind) -> Hazard | None:
    return Hazard.objects.filter(switch=switch.id, kind=kind, cleared_at=None).first()


def _enter(
    write: Write, switch: Switch, position: Position, *, by: Holder, authority: Authority | None, remark: str = ""
) -> SwitchReport:
    assert write.actor
    zone = write.territory.subdivisions[switch.subdivision_id].time_zone
    row = SwitchReport.objects.create(
        switch_id=switch.id,
        switch_name=switch.name,
        subdivision_id=switch.subdivision_id,
        position=position,
        reported_by=by,
        authority=authority,
        recorded_by=write.actor,
        at=write.now,
        day=times.local_date(write.now, zone),
    )
    summary = f"{by.title} reported {switch.name} {position}.{remark}"
    write.record("switch.reported", summary, subject=f"switch:{switch.id}", holder=by.name, position=position)
    return row
