from django.db.models import QuerySet

from field.models import AuthorityRequest, Device
from railroad import selectors as railroad
from railroad.models import Employee


def devices(user: Employee) -> QuerySet[Device]:
    """A supervisor sees every device. Anyone else sees their own."""
    found = Device.objects.select_related("employee", "revoked_by")
    return found if user.role == Employee.Role.SUPERVISOR else found.filter(employee=user)


def requests() -> QuerySet[AuthorityRequest]:
    return AuthorityRequest.objects.select_related("holder__employee", "requested_by")


def requests_for(user: Employee) -> QuerySet[AuthorityRequest]:
    return railroad.only_own(requests(), user)
