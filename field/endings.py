from knox.models import AuthToken

from audit import clock
from railroad.ending_access import Access, takes
from railroad.models import Employee


@takes(Access.PHONE_TOKENS)
def _phone_tokens(employee: Employee, actor: Employee | None) -> int:
    # A device is locked before its token, as a sync locks them.
    tokens = list(employee.devices.select_for_update().order_by("id").values_list("token", flat=True))
    return AuthToken.objects.filter(pk__in=[each for each in tokens if each]).delete()[0]


@takes(Access.DEVICES)
def _devices(employee: Employee, actor: Employee | None) -> int:
    return employee.devices.filter(revoked_at=None).update(revoked_at=clock.now(), revoked_by=actor)
