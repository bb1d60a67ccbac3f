from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from crossings.models import Doubt, Malfunction
from railroad.models import Employee
from railroad.writes import Write, writing


@contextmanager
def on_report(malfunction_id: int, actor: Employee, attempt: str) -> Iterator[tuple[Write, Malfunction]]:
    """A write on one report, which is read again once its subdivision is locked.

    The subdivisions of the reports that share a doubt with it are locked too, but the write is its own desk's.
    """
    subdivision_id = Malfunction.objects.values_list("subdivision", flat=True).get(id=malfunction_id)
    doubts = Doubt.objects.filter(reports=malfunction_id, settled_at=None)
    others = Malfunction.objects.filter(calls__doubt__in=doubts).values_list("subdivision", flat=True)
    with writing([subdivision_id, *others], actor=actor, refused="malfunction.refused") as write:
        write.subdivision_ids = [subdivision_id]
        report = Malfunction.objects.get(id=malfunction_id)
        write.attempt, write.subject = f"{attempt} on crossing report {report.id}", report.subject
        yield write, report


def about(write: Write, report: Malfunction) -> Write:
    """The same write, for what belongs to one of its reports: that report's entries, notices and deadlines."""
    return replace(write, subdivision_ids=[report.subdivision_id], subject=report.subject)
