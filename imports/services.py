from pathlib import Path

from django.db import transaction

from audit import services as journal
from gateway import spreadsheets
from imports import planning, selectors
from imports.files import sources
from imports.problems import ImportRefused, Problem, Report, Source
from imports.summary import Summary, summarize
from imports.tables import TABLES
from railroad import territory
from railroad.models import Employee
from rulebook.errors import BadInput


def import_territory(*, path: Path, dry_run: bool = False, actor: Employee | None = None) -> Summary:
    """Load a folder, a file or a workbook. All of it is saved, or `ImportRefused` lists every problem."""
    report = Report()
    # Files are read before the lock is taken, since dispatchers wait while it is held.
    files = sources.read(path, [table.layout for table in TABLES], report)
    with territory.changing():
        plan, changes = planning.plan(files, report)
        if report.problems:
            raise ImportRefused(report.problems)
        summary = summarize(plan, changes, dry_run=dry_run)
        if summary.changed and not dry_run:
            try:
                for table, changed in changes.items():
                    if changed:
                        table.save(changed, plan.after)
            except BadInput as error:  # Adding a train takes no lock, so one may have taken a name meanwhile.
                raise ImportRefused([Problem(Source(path.name), "", error.detail)]) from None
            territory.mark_changed()
            journal.record(
                event="territory.imported",
                summary=summary.sentence,
                actor=actor,
                subdivisions=summary.subdivisions,
                data=summary.data,
            )
    return summary


def export_territory(*, folder: Path) -> dict[str, int]:
    """Write every table as a CSV file that imports again. Returns the number of rows in each."""
    with transaction.atomic():
        territory.held()
        railway = selectors.stored()
    folder.mkdir(parents=True, exist_ok=True)
    counts = {}
    for table in TABLES:
        rows = [row for record in railway[table.record].values() for row in table.written(record, railway)]
        content = spreadsheets.content(table.layout.columns, (row.values() for row in rows))
        (folder / f"{table.name}.csv").write_bytes(content)
        counts[f"{table.name}.csv"] = len(rows)
    return counts
