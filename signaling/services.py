"""A report of signal trouble protects the track from the first word."""

from dataclasses import dataclass, replace

from bulletins import services as bulletins
from bulletins.drafts import LineDraft
from railroad import selectors as railroad
from railroad.models import Employee
from railroad.writes import Write, writing
from rulebook import reported_track, whereabouts
from rulebook.errors import BadInput, Refusal
from rulebook.restrictions import Form
from rulebook.signals import trouble
from rulebook.signals.blocks import Blocks
from rulebook.signals.plant import Plant
from rulebook.signals.trouble import Protection, TroubleKind
from rulebook.territory import merged
from signaling import duties, equipment
from signaling.equipment import Target
from signaling.frame import across
from signaling.models import FurtherReport, Trouble
from signaling.models.trouble import OPEN


@dataclass(frozen=True)
class Named:
    field: str  # One of equipment.FIELDS.
    name: str


@dataclass(frozen=True)
class Limits:
    first: str
    last: str = ""
    track: str = ""  # None named means all.


@dataclass(frozen=True)
class Fault:
    kind: TroubleKind
    about: str
    title: str
    protection: Protection
    on_all_tracks: bool = False
    doubt: str = ""  # What was said of its place that does not fit the track.


def report_trouble(
    *,
    kind: TroubleKind,
    subdivision: str,
    where: Named | Limits,
    actor: Employee,
    description: str = "",
    reported_by: str = "",
    also: Limits | None = None,
) -> Trouble:
    """Anyone may report, with or without the desk.

    `also` is a place given beside the equipment. If that is somewhere else, it gets a report of its own.
    """
    with writing(subdivision, actor=actor, refused="signal_trouble.refused") as write:
        write.attempt = "A report of signal trouble"
        fitted = equipment.plant_with_junctions(write.territory, write.subdivision_ids[0])
        faults, errors = [], []
        for each in filter(None, (where, also)):
            try:
                faults.append(_fault(write, fitted, kind, each))
            except (BadInput, Refusal) as error:
                errors.append(error)
        if not faults:
            raise errors[0]
        remarks = [description, *(each.doubt for each in faults), *(each.detail for each in errors)]
        if also and len(faults) == 2 and _covers(write, faults[0], also):
            faults.pop()
        elif len(faults) == 2:
            remarks.append(
                f"The report names two places, and both are protected: {faults[0].title}; {faults[1].title}."
            )
        # Every desk is locked before the journal is.
        railroad.dispatchers_of([*write.subdivision_ids, *(on for each in faults for on in each.protection.beyond)])
        said = {"description": " ".join(filter(None, remarks)), "reported_by": reported_by or actor.name}
        first, *_ = [protect(write, each, **said) for each in faults]
        return first


def _fault(write: Write, fitted: Plant, kind: TroubleKind, where: Named | Limits) -> Fault:
    if isinstance(where, Limits):
        return _fault_within(write, fitted, kind, where)
    if where.field not in kind.found_on:
        raise BadInput(where.field, f"For this kind of trouble give {' or '.join(kind.found_on)}, or a milepost.")
    here = write.territory.subdivisions[write.subdivision_ids[0]]
    return fault_of(write, fitted, kind, equipment.find(here, fitted, where.field, where.name))


def _covers(write: Write, fault: Fault, given: Limits) -> bool:
    """A fault on a train goes wherever the train does, so no place disagrees with it."""
    here = write.territory.subdivisions[write.subdivision_ids[0]]
    place = reported_track.read(write.territory, here, given.track, given.first, given.last or given.first)
    lines = [span for span, _ in fault.protection.lines]
    inside = (
        span
        for span in place.spans
        if any(map(span.touches, lines)) and (span.low == span.high or not span.without(lines))
    )
    return not lines or (not place.doubt and any(inside))


def fault_of(write: Write, fitted: Plant, kind: TroubleKind, target: Target) -> Fault:
    if target.equipment is None:
        return Fault(kind, target.about, f"{kind.label} on {target.title}", trouble.protect_train(target.title))
    protection = trouble.protect_equipment(_blocks(write, fitted), kind, target.equipment)
    return Fault(kind, target.about, f"{kind.label} at {target.title}", protection)


def _blocks(write: Write, fitted: Plant) -> Blocks:
    here = write.territory.subdivisions[write.subdivision_ids[0]]
    return Blocks(write.territory, here, fitted.signals + fitted.signals_beyond)


def _fault_within(write: Write, fitted: Plant, kind: TroubleKind, given: Limits) -> Fault:
    here = write.territory.subdivisions[write.subdivision_ids[0]]
    place = reported_track.read(write.territory, here, given.track, given.first, given.last or given.first)
    blocks, spans = _blocks(write, fitted), place.spans
    low, high = min(span.low for span in spans), max(span.high for span in spans)
    about = f"limits:{low}:{high}:{','.join(str(span.track_id) for span in sorted(spans))}"
    at = " or ".join(
        f"on {each.track.name} {place.where(each)}" if each.track else place.where(each) for each in place.parts
    )
    if len(place.parts) > 1:
        # Each is read as if it alone had been given: a point stands for the block around it.
        alone = (trouble.protect_track(blocks, kind, replace(place, parts=(each,)).spans, at) for each in place.parts)
        spans += [span for each in alone for span, _ in each.lines]
    at += " (its place is in doubt)" if place.doubt else ""
    protection = trouble.protect_track(blocks, kind, merged(spans) if place.doubt else spans, at)
    return Fault(kind, about, f"{kind.label} {at}", protection, place.parts[0].track is None, place.doubt)


def protect(write: Write, fault: Fault, *, description: str, reported_by: str) -> Trouble:
    """Open a report with its bulletin and duties, or add to the one that is open for the same fault."""
    # Every desk is locked before the journal is, or this could deadlock with someone taking one across the junction.
    railroad.dispatchers_of([*write.subdivision_ids, *fault.protection.beyond])
    said = {"description": description, "reported_by": reported_by, "reported_at": write.now}
    held = [signal.name for signal in fault.protection.held]
    taken = {"taken_by": write.actor, "taken_at_desk": write.has_desk()}
    report, is_new = Trouble.objects.filter(OPEN).get_or_create(
        subdivision_id=write.subdivision_ids[0],
        kind=fault.kind,
        about=fault.about,
        defaults={"title": fault.title, "held_signals": held, **said, **taken},
    )
    write.subject = report.subject
    summary = f"{report.title}, reported {'' if is_new else 'again '}by {reported_by}. {description}".strip()
    spans = [write.territory.labelled(span) for span, _ in fault.protection.lines]
    write.record(f"signal_trouble.{'reported' if is_new else 'joined'}", summary, kind=fault.kind, spans=spans)
    if not is_new:
        FurtherReport.objects.create(trouble=report, taken_by=write.actor, **said)
        _note_reporter(write, report)
        return report
    form = Form.A if fault.protection.lines else Form.C
    report.bulletin = bulletins.issue(write, form=form, lines=_drafts(write, fault), source=report.subject)
    report.save(update_fields=["bulletin"])
    _note_reporter(write, report)
    duties.open_duties(write, report, fault.protection.duties)
    title = f"{fault.title} on {write.territory.subdivisions[report.subdivision_id].name}"
    for subdivision_id, protection in fault.protection.beyond.items():
        there = Fault(fault.kind, report.subject, title, protection)
        protect(across(write, subdivision_id), there, description=description, reported_by=reported_by)
    return report


def _note_reporter(write: Write, report: Trouble) -> None:
    """One fault's bulletins end together, so its reporter hears of the first alone."""
    if report.bulletin and not report.origin_id:
        bulletins.note_reporter(write, report.bulletin)


def _drafts(write: Write, fault: Fault) -> list[LineDraft]:
    here, protection = write.territory.subdivisions[write.subdivision_ids[0]], fault.protection
    named, tracks = here.scale.named, write.territory.tracks
    spans, speeds = [span for span, _ in protection.lines], {mph for _, mph in protection.lines}
    if fault.on_all_tracks and len(speeds) == 1:
        low, high = whereabouts.extents(spans)[here.id]
        # One line for all tracks also covers a track that is added later.
        if merged(spans) == whereabouts.all_tracks(here, low, high):
            return [LineDraft("", named(low), named(high), speeds.pop(), text=protection.text, no_flags=True)]
    return [
        LineDraft(
            tracks[span.track_id].name, named(span.low), named(span.high), mph, text=protection.text, no_flags=True
        )
        for span, mph in protection.lines
    ] or [LineDraft(text=protection.text)]
