from datetime import datetime

from django.db.models import QuerySet

from field.models import AuthorityRequest, Defect, Device
from railroad import selectors as railroad
from railroad.models import CrewPost, Employee


def devices(user: Employee) -> QuerySet[Device]:
    """A supervisor sees every device. Anyone else sees their own."""
    found = Device.objects.select_related("employee", "revoked_by")
    return found if user.role == Employee.Role.SUPERVISOR else found.filter(employee=user)


def requests() -> QuerySet[AuthorityRequest]:
    return AuthorityRequest.objects.select_related("holder__employee", "requested_by", "extends__holder__employee")


def requests_for(user: Employee) -> QuerySet[AuthorityRequest]:
    return railroad.only_own(requests(), user)


def defects() -> QuerySet[Defect]:
    return Defect.objects.select_related("subdivision", "reported_by__employee")


def reachable(now: datetime) -> dict[str, datetime | None]:
    """The workers and trains that have a working device, and when one of them last synced."""
    working = Device.objects.filter(token__isnull=False, expires_at__gt=now)
    rows = list(working.values_list("employee__username", "synced_at"))
    crews = CrewPost.objects.filter(ended_at=None, employee__devices__in=working)
    rows += crews.values_list("train__name", "employee__devices__synced_at")
    return dict(sorted(rows, key=lambda row: row[1].timestamp() if row[1] else 0))
