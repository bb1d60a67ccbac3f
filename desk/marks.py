"""How each use of track is drawn, on the live desk and in playback alike."""

from collections.abc import Iterable

from authorities.models import HALF_ISSUED, Authority, Hazard, Permit
from bulletins.models import Line
from desk.diagram import Mark, drawn, drawn_limits
from rulebook.limits import Limit
from rulebook.restrictions import Form
from rulebook.territory import Span
from rulebook.uses import Kind

_SHORT = {Kind.TRACK_WARRANT: "TW", Kind.TRACK_AND_TIME: "T&T", Kind.FOUL_TIME: "FT"}


def of_authority(authority: Authority, limits: Iterable[Limit], *, overdue: bool) -> Mark:
    tone = "alarm" if overdue else "pending" if authority.state in HALF_ISSUED else "effect"
    state = {"alarm": " · overdue", "pending": " · not in effect"}.get(tone, "")
    label = f"{authority.holder_name} · {_SHORT[Kind(authority.kind)]} {authority.known_as}{state}"
    detail = f"{authority.holder_name}, {authority.title.lower()}: {authority.summary}"
    return Mark(authority.subject, "hold", tone, label, detail, drawn_limits(limits))


def of_permit(permit: Permit, limits: Iterable[Limit]) -> Mark:
    in_hand = permit.kind == Permit.Kind.HAND_OPERATION
    tone = "caution" if in_hand else "info" if permit.kind == Permit.Kind.CTC_LISTING else "effect"
    label = f"{permit.holder.title} · {permit.title}"
    return Mark(permit.subject, "restriction" if in_hand else "hold", tone, label, permit.text, drawn_limits(limits))


def of_hazard(hazard: Hazard, spans: Iterable[Span]) -> Mark:
    kind, switch = Hazard.Kind(hazard.kind), hazard.switch.name if hazard.switch else ""
    label = f"{switch} {kind.removeprefix('switch_')}" if switch else kind.label.capitalize()
    tone = "caution" if kind in (Hazard.Kind.EQUIPMENT_LEFT, Hazard.Kind.SWITCH_HANDLED) else "alarm"
    return Mark(hazard.subject, "restriction", tone, label, hazard.text, drawn(spans), switch=switch)


def of_line(line: Line, *, overdue: bool) -> Mark:
    form, foreman = Form(line.bulletin.form), line.foreman.title if line.foreman else ""
    label, tone = {
        Form.A: ("Stop", "alarm") if line.mph == 0 else (f"{line.mph} MPH", "caution"),
        Form.B: (f"Form B {foreman}", "caution")
        if line.confirmed_at
        else (f"Form B {foreman} · not compared", "pending"),
        Form.OUT_OF_SERVICE: ("To be closed", "pending") if line.awaits_closing else ("Out of service", "alarm"),
    }.get(form, (form.label, "info"))
    if overdue and foreman:
        label, tone = f"{label} · overdue", "alarm"
    label, detail = f"{label} · TB {line.bulletin_id}/{line.number}", f"{line.title}: {line.reading}"
    return Mark(line.subject, "restriction", tone, label, detail, drawn(line.restriction.spans), flags=line.flags)
