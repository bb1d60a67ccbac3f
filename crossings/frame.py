from collections.abc import Iterator
from contextlib import contextmanager

from crossings.models import Malfunction
from railroad.models import Employee
from railroad.writes import Write, writing


@contextmanager
def on_report(malfunction_id: int, actor: Employee, attempt: str) -> Iterator[tuple[Write, Malfunction]]:
    """A write on one report, which is read again once its subdivision is locked."""
    subdivision_id = Malfunction.objects.values_list("subdivision", flat=True).get(id=malfunction_id)
    with writing([subdivision_id], actor=actor, refused="malfunction.refused") as write:
        report = Malfunction.objects.get(id=malfunction_id)
        write.attempt, write.subject = f"{attempt} on crossing report {report.id}", report.subject
        yield write, report
