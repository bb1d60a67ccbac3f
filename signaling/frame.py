from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from railroad.models import Employee
from railroad.writes import Write, writing
from signaling import selectors
from signaling.models import Trouble


@contextmanager
def on_report(report_id: int, actor: Employee, attempt: str) -> Iterator[tuple[Write, Trouble]]:
    """A write on one report, as it stands once its subdivision is locked."""
    where = Trouble.objects.get(id=report_id).subdivision_id
    with writing([where], actor=actor, refused="signal_trouble.refused") as write:
        report = selectors.reports().get(id=report_id)
        write.subject, write.attempt = report.subject, f"{attempt} on signal report {report_id}"
        yield write, report


def across(write: Write, subdivision_id: int) -> Write:
    """The same write on a subdivision across a junction, whose lock it already has."""
    return replace(write, subdivision_ids=[subdivision_id])
