"""Withdrawing a hazard that never was. It is not closed on a false word that the track has been put right."""

from dataclasses import replace
from typing import Any

from audit.models import Irregularity
from authorities import selectors
from authorities.models import Hazard, SwitchReport
from authorities.services import hazards
from claims import selectors as claims
from notices import services as notices
from occupants import places
from occupants import selectors as occupants
from occupants.models import Place
from railroad import selectors as railroad
from railroad.models import Employee
from railroad.writes import Write, writing
from rulebook import names
from rulebook.errors import BadInput
from rulebook.releases import Position

NOTICE_KIND = "hazard_withdrawn"
_POSITIONS: dict[str, Position] = {
    Hazard.Kind.SWITCH_REVERSED: Position.REVERSED,
    Hazard.Kind.SWITCH_DAMAGED: Position.DAMAGED,
}


def withdraw(*, hazard_id: int, reason: str, dispatcher: Employee, reported_by: str = "") -> Hazard:
    """`reported_by` says whose report was the mistake, where several people have reported one switch."""
    own = Hazard.objects.values_list("subdivision", flat=True).get(pk=hazard_id)
    covered = claims.pieces().filter(claim=hazard_id).values_list("subdivision", flat=True)
    with writing([own, *covered], actor=dispatcher, refused="hazard.refused") as write:
        write.require_desk()
        hazard = selectors.hazards().get(pk=hazard_id)
        write.attempt, write.subject, write.request = "Withdrawing a hazard", hazard.subject, {"reason": reason}
        hazards.require_endable(hazard)
        other = _withdraw_switch_reports(write, hazard, reported_by)
        by = hazard.reported_by
        text = f"This was a mistake, and is withdrawn ({reason.rstrip('.')}): {hazard.text}"
        if other:
            hazard.reported_by, hazard.answerable = other.reported_by, None
            hazard.save(update_fields=["reported_by", "answerable"])
            text = (
                f"The report of {by.title} was a mistake, and is withdrawn ({reason.rstrip('.')}). "
                f"This stands on the report of {other.reported_by.title}: {hazard.text}"
            )
        data = {"kind": hazard.kind, "reason": reason, "irregularity": Irregularity.WITHDRAWN_REPORT}
        write.record("hazard.withdrawn", text, subject=hazard.subject, holder=by.name, **data)
        if not other:
            hazard.withdrawal_reason = reason
            hazards.end(write, hazard, by=None)
            hazards.tell_those_told(write, hazard, NOTICE_KIND, text)
            _undo_what_followed(write, hazard, text)
        # Whoever reported it may know better.
        if (by.id, hazard.subject, NOTICE_KIND) not in write.told and by.employee_id != dispatcher.id:
            notices.tell(write, by, kind=NOTICE_KIND, text=text, subject=hazard.subject, escalates=False)
        return hazard


def _withdraw_switch_reports(write: Write, hazard: Hazard, reported_by: str) -> SwitchReport | None:
    """Those of one reporter. Returns someone else's report of the same, if one still stands."""
    if hazard.kind not in _POSITIONS:
        return None
    standing = SwitchReport.objects.filter(
        switch=hazard.switch_id, position=_POSITIONS[hazard.kind], at__gte=hazard.reported_at, restored_at=None
    ).order_by("id")
    reporters = list(dict.fromkeys(each.reported_by for each in standing))
    meant = [railroad.holder(reported_by, field="reported_by")] if reported_by else reporters
    if reporters and (len(meant) > 1 or meant[0] not in reporters):
        whose = names.listed(each.title for each in reporters)
        raise BadInput("reported_by", f"It stands on the word of {whose}. Say whose report was the mistake.")
    if reporters:
        hazard.reported_by = meant[0]
        standing.filter(reported_by=meant[0]).update(restored_at=write.now, withdrawn_at=write.now)
    return standing.all().first()


def _undo_what_followed(write: Write, hazard: Hazard, text: str) -> None:
    if hazard.kind in (Hazard.Kind.EMERGENCY, Hazard.Kind.OVERRUN):
        notices.withdraw(write, subject=hazard.subject, kinds=[notices.ESCALATION])
        notices.tell_supervisors(write, text=text, subject=hazard.subject)
    if hazard.kind == Hazard.Kind.OVERRUN:
        theirs = Place.objects.filter(holder=hazard.reported_by)
        reported = theirs.filter(source=Place.Source.OVERRUN, recorded_at=hazard.reported_at, settled_at=None)
        for place in reported | theirs.filter(settled_as=Place.Settled.OVERRUN, settled_at=hazard.reported_at):
            place.settled_at = None
            places.strike(write, place, hazard.withdrawal_reason)
        # A later report from inside the overrun raised no alarm while that stood.
        if last := occupants.reported(hazard.reported_by_id).filter(recorded_at__gte=hazard.reported_at).first():
            how: dict[str, Any] = {"on": [last.subdivision_id], "said_by": last.said_by, "only_if_outside": True}
            places.record(write, last.holder, last.name, Place.Source(last.source), subject=last.subject, **how)
    if hazard.kind == Hazard.Kind.SWITCH_REVERSED:
        # The report took the place of any warning that the switch had been handled.
        warnings = Hazard.objects.filter(switch=hazard.switch_id, kind=Hazard.Kind.SWITCH_HANDLED)
        if was := warnings.filter(cleared_at=hazard.reported_at).order_by("pk").last():
            write.removals[:] = [replace(each, restricted=()) for each in write.removals]
            zones, kind = write.territory.switches[was.switch_id or 0].zones, Hazard.Kind.SWITCH_HANDLED
            hazards.record(
                write, kind, zones, was.text, by=was.reported_by, switch_id=was.switch_id, answerable=was.answerable
            )
