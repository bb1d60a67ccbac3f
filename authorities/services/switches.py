"""Switch positions as employees report them (8.3, 8.16)."""

from authorities import selectors
from authorities.models import Authority, Hazard, SwitchReport
from authorities.services import hazards
from claims import selectors as claims
from railroad import selectors as railroad
from railroad.models import Employee, Holder
from railroad.writes import Write, writing
from rulebook import names, times
from rulebook.errors import BadInput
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
        by = railroad.holder(reported_by, field="reported_by")
        write.require_word_of(by)
        found = names.pick(switch, write.territory.subdivision(subdivision).switches, what="switch", field="switch")
        holding = claims.overlapping(write.territory, found.zones, uses=claims.HELD).filter(holder=by)
        authority = selectors.authorities().filter(claim__in=holding).exclude(ok_at=None).order_by("pk").first()
        return report(write, found, position, by=by, authority=authority)


def report(
    write: Write, switch: Switch, position: Position, *, by: Holder, authority: Authority | None, stale: bool = False
) -> SwitchReport:
    """A `stale` report may be older than what is on record. It is kept, but takes no protection away."""
    if switch.kind == SwitchKind.DIAMOND and position == Position.REVERSED:
        raise BadInput("position", f"{switch.name} is a diamond and cannot be reversed.")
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
    summary = f"{by.title} reported {switch.name} {position}."
    write.record("switch.reported", summary, subject=f"switch:{switch.id}", holder=by.name, position=position)
    open_now = Hazard.objects.filter(switch=switch.id, cleared_at=None)
    if position == Position.NORMAL:
        # Damage is not mended by lining the switch, so it has to be cleared by itself.
        if not stale and (hazard := open_now.filter(kind=Hazard.Kind.SWITCH_REVERSED).first()):
            hazards.clear(write, hazard, by=by)
        return row
    kind, text = _HAZARDS[position]
    if not open_now.filter(kind=kind).exists():
        owed = authority and position == Position.REVERSED and switch.id not in authority.use.terms.may_leave_reversed
        answerable = authority if owed else None
        hazards.record(
            write, kind, switch.zones, text.format(switch.name), by=by, switch_id=switch.id, answerable=answerable
        )
    return row
