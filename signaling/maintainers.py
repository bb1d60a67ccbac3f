"""Who may be recorded as having made a signal test or repair."""

from datetime import date

from railroad.models import Employee
from railroad.writes import Write
from rulebook import times
from rulebook.errors import Refusal

RULE = "6.21.1"


def qualified_on(day: date) -> list[Employee]:
    listed = Employee.objects.filter(signal_qualified=True).order_by("name", "id")
    return [each for each in listed if each.is_signal_qualified_on(day)]


def is_qualified(write: Write, person: Employee) -> bool:
    return person.is_signal_qualified_on(times.local_date(write.now, write.zone))


def refusal(person: Employee, *, remark: str = "") -> Refusal:
    why = f"{person.name} has no current qualification for signal work" if person.has_access else person.why_no_access
    return Refusal("not_qualified", RULE, f"{why}, so cannot be recorded as making a test or repair. {remark}".strip())
