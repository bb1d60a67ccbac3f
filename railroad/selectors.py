from collections.abc import Iterable
from typing import TypeVar

from django.db import connection
from django.db.models import Model, Q, QuerySet

from railroad.models import Desk, Employee, Holder, Railroad
from railroad.models.people import HAS_ACCESS
from rulebook import names
from rulebook.errors import BadInput

M = TypeVar("M", bound=Model)


def settings() -> Railroad:
    return Railroad.objects.first() or Railroad(id=1)


def supervisors() -> QuerySet[Employee]:
    """Those who can act as one: neither inactive nor suspended."""
    return Employee.objects.filter(HAS_ACCESS, role=Employee.Role.SUPERVISOR).order_by("name", "id")


def holders() -> QuerySet[Holder]:
    return Holder.objects.select_related("employee")


def holder(name: str, *, field: str = "holder") -> Holder:
    found = holders().filter(key=names.key(name)).first()
    if found is None:
        nearest = names.nearest(name, Holder.objects.values_list("name", flat=True))
        raise BadInput(field, f'There is no train or person named "{name}".', nearest)
    return found


def train(name: str, *, field: str = "train") -> Holder:
    found = holder(name, field=field)
    if not found.is_train:
        raise BadInput(field, f"{found.title} is a person, not a train.")
    return found


def employee(username: str, *, field: str = "employee") -> Employee:
    found = holder(username, field=field)
    if found.employee is None:
        raise BadInput(field, f"{found.name} is a train, not a person.")
    return found.employee


def holders_for(employee: Employee) -> QuerySet[Holder]:
    """Whom this person speaks for: themselves, and any train that they are crewing."""
    crewed = employee.posts.filter(ended_at=None).values("train")
    return Holder.objects.filter(Q(employee=employee) | Q(id__in=crewed))


def only_own(rows: QuerySet[M], user: Employee, *, field: str = "holder") -> QuerySet[M]:
    """An employee sees the records of those they speak for. The office sees all."""
    return rows.filter(**{f"{field}__in": holders_for(user)}) if user.role == Employee.Role.EMPLOYEE else rows


def desks_with_track() -> QuerySet[Desk]:
    return Desk.objects.filter(subdivisions__isnull=False).distinct().order_by("id")


def desk(name: str) -> Desk | None:
    return names.find(name, Desk.objects.select_related("dispatcher"))


def dispatchers_of(subdivision_ids: Iterable[int]) -> dict[str, int | None]:
    """Who has each desk over these subdivisions. Until the transaction ends, those desks cannot change hands."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT d.name, d.dispatcher_id FROM railroad_desk d JOIN railroad_subdivision s ON s.desk_id = d.id "
            "WHERE s.id = ANY(%s) FOR SHARE OF d",
            [list(subdivision_ids)],
        )
        return dict(cursor.fetchall())
