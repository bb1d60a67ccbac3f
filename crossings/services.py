"""A report protects its crossing from the first call. Only a tested repair ends that, or the report's withdrawal."""

from dataclasses import asdict, dataclass

from bulletins import selectors as lines
from bulletins import services as bulletins
from bulletins.drafts import LineDraft
from bulletins.models import Line
from crossings import duties
from crossings.frame import about, on_report
from crossings.models import OPEN, Call, Doubt, Malfunction
from railroad import selectors as railroad
from railroad.models import Crossing, Employee
from railroad.writes import Write, writing
from rulebook import crossing_places, malfunctions, names
from rulebook.crossing_places import Place, Reading, Whereabouts
from rulebook.errors import Refusal
from rulebook.malfunctions import Flaggers, Kind
from rulebook.restrictions import Form


@dataclass(frozen=True)
class Caller:
    reporter: str
    caller_name: str = ""
    caller_phone: str = ""
    details: str = ""


def report_malfunction(
    *, where: Whereabouts, kind: Kind, caller: Caller, actor: Employee, highway: str = ""
) -> Malfunction:
    """Anyone may report, with or without the desk. `highway` is the street as the caller names it.

    Where what they say disagrees, each place that it may mean is protected, and the answer is the first one's report.
    """
    with writing(
        lambda territory: [each.subdivision.id for each in crossing_places.read(territory, where, highway).places],
        actor=actor,
        refused="malfunction.refused",
    ) as write:
        write.attempt = "A crossing report"
        reading = crossing_places.read(write.territory, where, highway)
        opened = [_open_report(write, place, kind.treated_as, highway) for place in reading.places]
        doubt = _doubt(write, reading, [report for report, _ in opened])
        for report, is_new in opened:
            call = Call(malfunction=report, kind=kind, highway=highway, doubt=doubt, **asdict(caller))
            call.received_at, call.taken_by = write.now, actor
            if actor.role == Employee.Role.EMPLOYEE and caller.reporter == Call.Reporter.EMPLOYEE:
                call.caller_name = call.caller_name or actor.name
            call.save()
            _take_call(about(write, report), report, call, is_new=is_new)
        write.subject = opened[0][0].subject
        return opened[0][0]


def _take_call(write: Write, report: Malfunction, call: Call, *, is_new: bool) -> None:
    worst = malfunctions.worse(Kind(report.kind), Kind(call.kind).treated_as)
    event = "reported" if is_new else "joined" if worst == report.kind else "upgraded"
    report.kind = worst
    _record_call(write, report, call, event)
    if call.doubt:
        write.record("malfunction.place_in_doubt", f"{report.title}: the call's place is in doubt. {call.doubt.text}")
    write_bulletin(write, report)
    assert report.bulletin
    bulletins.note_reporter(write, report.bulletin)
    if event != "joined":
        duties.open_for_kind(write, report)


def _open_report(write: Write, place: Place, kind: Kind, highway: str) -> tuple[Malfunction, bool]:
    crossing = place.crossing
    return Malfunction.objects.filter(OPEN).get_or_create(
        subdivision_id=place.subdivision.id,
        position=place.position,
        crossing=Crossing.objects.get(id=crossing.id) if crossing else None,
        trouble=kind.trouble,
        defaults={
            "kind": kind,
            "highway": crossing.name if crossing else highway,
            "dot_number": crossing.dot_number if crossing else "",
            "mp": place.subdivision.scale.label(place.position),
            "received_at": write.now,
        },
    )


def _doubt(write: Write, reading: Reading, reports: list[Malfunction]) -> Doubt | None:
    """A second caller who makes the same slip joins the first one's doubt."""
    if not reading.disagreement:
        return None
    for doubt in Doubt.objects.filter(settled_at=None, text=reading.disagreement, reports=reports[0]):
        if set(doubt.reports.all()) == set(reports):
            return doubt
    doubt = Doubt.objects.create(text=reading.disagreement, unplaced=reading.unplaced, raised_at=write.now)
    doubt.reports.set(reports)
    return doubt


def _record_call(write: Write, report: Malfunction, call: Call, event: str) -> None:
    outcome = {
        "reported": "" if call.kind == report.kind else f" It is treated as: {report.kind_label.lower()}.",
        "joined": " The call joins the open report.",
        "upgraded": f" The open report is upgraded to: {report.kind_label.lower()}.",
    }[event]
    # The caller's name and number stay out of the journal, which feeds other screens.
    summary = f"{report.title}: {call.kind_label.lower()}, reported by {call.get_reporter_display()}.{outcome}"
    where = write.territory.subdivisions[report.subdivision_id].labelled(report.position, report.position)
    dot_number = report.dot_number
    write.record(f"malfunction.{event}", summary, kind=report.kind, dot_number=dot_number, call=call.id, where=where)


def change_protection(
    *, malfunction_id: int, flaggers: Flaggers, officer: bool, dispatcher: Employee, out_of_service: bool | None = None
) -> Malfunction:
    """A system that is out of service stays so unless `out_of_service` says otherwise."""
    with on_report(malfunction_id, dispatcher, "A change of protection") as (write, report):
        require_open(write, report)
        before = report.protection
        report.flaggers, report.officer = flaggers, officer
        report.out_of_service = report.out_of_service if out_of_service is None else out_of_service
        if report.protection != before:
            summary = " ".join([f"{report.title}:", *report.protection.sentences])
            write.record("malfunction.protection_changed", summary, **asdict(report.protection))
        write_bulletin(write, report)
        return report


def reissue(*, malfunction_id: int, dispatcher: Employee) -> Malfunction:
    """Bring the bulletin into line with the table that the railroad now uses."""
    with on_report(malfunction_id, dispatcher, "A new bulletin line") as (write, report):
        require_open(write, report)
        write_bulletin(write, report)
        return report


def record_repair(
    *, malfunction_id: int, repaired_by: str, action: str, tested: bool, dispatcher: Employee, cause: str = ""
) -> Malfunction:
    with on_report(malfunction_id, dispatcher, "The repair") as (write, report):
        require_open(write, report)
        repairer = railroad.employee(repaired_by, field="repaired_by")
        write.request = {"repaired_by": repairer.username, "action": action, "tested": tested}
        malfunctions.check_repair(Kind(report.kind), tested=tested)
        report.repaired_at, report.repaired_by, report.repair_action, report.cause = write.now, repairer, action, cause
        report.save()
        write.record("malfunction.repaired", f"{report.title}: {repairer.name} put it right and tested it. {action}")
        duties.close_for_repair(write, report, repairer)
        bulletins.void(write, live_line(report), by=repairer.holder)
        return report


def require_open(write: Write, report: Malfunction) -> None:
    write.require_desk()
    if report.closed_at:
        raise Refusal("wrong_state", "6.32.2", f"{report.title} is closed. If there is trouble again, report it anew.")


def live_line(report: Malfunction) -> Line:
    return lines.lines().get(bulletin=report.bulletin_id, voided_at=None)


def write_bulletin(write: Write, report: Malfunction) -> None:
    """Issue the bulletin, or supersede its line if that no longer says what is so. Saves the report."""
    report.federal_table = write.settings.federal_crossing_table
    draft = _draft(write, report)
    if report.bulletin_id is None:
        report.bulletin = bulletins.issue(write, form=Form.A, lines=[draft], source=report.subject)
    elif ((line := live_line(report)).mph, line.text) != (draft.mph, draft.text):
        bulletins.supersede(write, line, draft)
    report.save()


def _draft(write: Write, report: Malfunction) -> LineDraft:
    subdivision = write.territory.subdivisions[report.subdivision_id]
    position = crossing_places.on_track(subdivision, report.position)
    highway = report.highway if position == report.position else report.place
    waiting = Doubt.objects.filter(reports=report, settled_at=None).exclude(unplaced="").order_by("id")
    if streets := dict.fromkeys(waiting.values_list("unplaced", flat=True)):
        highway += f" (a caller said {names.listed(streets)})"
    line = malfunctions.bulletin_line(
        Kind(report.kind),
        report.protection,
        report.ruling.leading.governing,
        highway=highway,
        track_mph=crossing_places.track_mph(subdivision, position),
    )
    at = subdivision.scale.named(position)
    return LineDraft(first=at, last=at, mph=line.mph, head_end=line.head_end, text=line.text, no_flags=True)
