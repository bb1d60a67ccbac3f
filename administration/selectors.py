from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.db.models import Q, QuerySet

from audit import clock
from railroad import selectors as railroad
from railroad.models import Employee

_NO_PASSWORD = Q(password__startswith=UNUSABLE_PASSWORD_PREFIX)


def active() -> QuerySet[Employee]:
    return Employee.objects.filter(is_active=True).order_by("name", "id")


def supervisors() -> QuerySet[Employee]:
    return railroad.supervisors()


def dispatchers() -> QuerySet[Employee]:
    return active().filter(role=Employee.Role.DISPATCHER)


def with_password(people: QuerySet[Employee]) -> QuerySet[Employee]:
    return people.exclude(_NO_PASSWORD)


def without_password(people: QuerySet[Employee]) -> QuerySet[Employee]:
    return people.filter(_NO_PASSWORD)


def awaiting_links() -> QuerySet[Employee]:
    """Those with no password, and no link that still works."""
    return without_password(active().filter(suspended_at=None)).exclude(link__expires_at__gt=clock.now())
