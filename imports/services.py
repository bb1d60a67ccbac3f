from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from django.db import transaction
from django.db.models import ProtectedError

from audit import services as journal
from authorities.services import emergencies
from bulletins import services as bulletins
from claims import selectors as claims
from gateway import spreadsheets
from imports import planning, selectors
from imports.files import sources
from imports.files.sheets import Row
from imports.live import Live
from imports.problems import ImportRefused, Problem, Report, Source
from imports.progress import Progress
from imports.records import Railway
from imports.summary import Summary, summarize
from imports.tables import TABLES
from imports.tables.base import Plan
from imports.tables.people import keep_supervising
from imports.writing import stored_rows
from railroad import territory
from railroad.models import Desk, Employee, Subdivision
from railroad.writes import writing
from rulebook import names
from rulebook.errors import BadInput, Forbidden


@dataclass(frozen=True)
class Checked:
    """Files that could be saved when they were looked at."""

    files: dict[str, list[Row] | None]
    plan: Plan
    changes: planning.Changes

    def summary(self, *, dry_run: bool = True) -> Summary:
        return summarize(self.plan, self.changes, dry_run=dry_run)


def import_territory(
    *, path: Path, dry_run: bool = False, actor: Employee | None = None, progress: Progress | None = None
) -> Summary:
    """Load a folder, a file or a workbook. All of it is saved, or `ImportRefused` lists every problem."""
    checked = check(paths=[path], actor=actor, progress=progress)
    if dry_run or not any(checked.changes.values()):
        return checked.summary(dry_run=dry_run)
    return save(checked=checked, actor=actor)


def check(*, paths: Sequence[Path], actor: Employee | None, progress: Progress | None = None) -> Checked:
    """The long part of an import. It writes nothing and keeps no dispatcher waiting."""
    report = Report(progress=progress or Progress())
    files = sources.read(paths, [table.layout for table in TABLES], report)
    plan, changes = planning.plan(files, selectors.steady(), report)
    _guard(plan, changes, actor)
    report.progress.tell("Checked")
    return Checked(files, plan, changes)


def save(*, checked: Checked, actor: Employee | None) -> Summary:
    """Dispatchers wait for this, so it repeats only the checks whose answers may have changed."""
    summary = checked.summary(dry_run=False)
    with territory.changing():
        report = Report(notes=checked.plan.report.notes)
        if (stored := selectors.stored()) == checked.plan.before:
            plan, changes = replace(checked.plan, report=report), checked.changes
        else:
            plan, changes = planning.plan(checked.files, stored, report)
        _guard(replace(plan, live=Live(locked=True)), changes, actor)
        if changes is not checked.changes:
            summary = summarize(plan, changes, dry_run=False)
        if summary.changed:
            _write(plan.after, changes)
            journal.record(
                event="territory.imported",
                summary=summary.sentence,
                actor=actor,
                subdivisions=summary.subdivisions,
                data=summary.data,
            )
            _carry_protection_over(actor)
    return summary


def _carry_protection_over(actor: Employee | None) -> None:
    """A new track or switch changes what a restriction covers, and so who must be told of it."""
    if restricted := set(claims.pieces().filter(use__in=claims.RESTRICTED).values_list("claim", flat=True)):
        with writing(lambda held: held.subdivisions, actor=actor) as write:
            bulletins.cover_new_track(write)
            emergencies.cover_new_track(write)
            write.touch(claims=restricted)


def _guard(plan: Plan, changes: planning.Changes, actor: Employee | None) -> None:
    planning.guard(plan, changes)
    if actor:
        keep_supervising(actor, plan)
    if plan.report.problems:
        raise ImportRefused(plan.report.problems)


def _write(after: Railway, changes: planning.Changes) -> None:
    for table, changed in changes.items():
        try:
            if changed:
                table.save(changed, after)
        except BadInput as error:  # Adding a train takes no lock, so one may have taken a name meanwhile.
            raise ImportRefused([Problem(Source(changed[0].new.source.file), "", error.detail)]) from None
    territory.mark_changed()


def clear_territory(*, actor: Employee) -> list[str]:
    """Delete track that has never been worked, to start again. People, trains and settings stay."""
    if actor.role != Employee.Role.SUPERVISOR:
        raise Forbidden("Only a supervisor clears the territory.")
    worked = BadInput("", "This territory has operating records, which need it. It can be changed, but not cleared.")
    with territory.changing():
        if selectors.has_been_worked():
            raise worked
        if taken := [desk.name for desk in Desk.objects.select_for_update().order_by("id") if desk.dispatcher_id]:
            raise BadInput("", f"Whoever has the {names.listed(taken)} desk must leave it first.")
        cleared = list(Subdivision.objects.order_by("id").values_list("name", flat=True))
        try:
            for model in [*(table.model for table in reversed(TABLES) if table.model), Desk]:
                model._default_manager.all().delete()
        except ProtectedError:
            raise worked from None
        if cleared:
            territory.mark_changed()
            summary = f"{actor.name} cleared the territory: {names.listed(cleared)}."
            journal.record(event="territory.cleared", summary=summary, actor=actor, subdivisions=cleared)
    return cleared


def export_territory(*, folder: Path) -> dict[str, int]:
    """Write every table as a CSV file that imports again. Returns the number of rows in each."""
    folder.mkdir(parents=True, exist_ok=True)
    counts, named = {}, Railway()
    with transaction.atomic():
        territory.hold()
        for table in TABLES:
            name = f"{table.name}.csv"
            counts[name] = spreadsheets.save(folder / name, table.layout.columns, stored_rows(table, named))
    return counts
