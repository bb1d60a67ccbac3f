from knox.models import AuthToken

from accounts.models import Link
from notices import channels
from railroad.ending_access import Access, takes
from railroad.models import Employee


@takes(Access.API_TOKENS)
def _api_tokens(employee: Employee, actor: Employee | None) -> int:
    """Every cause that takes these has taken the phones' tokens first, so they are all that is left."""
    return AuthToken.objects.filter(user=employee).delete()[0]


@takes(Access.PASSWORD_LINK)
def _password_link(employee: Employee, actor: Employee | None) -> int:
    return Link.objects.filter(employee=employee).delete()[0]


@takes(Access.CHANNELS)
def _channels(employee: Employee, actor: Employee | None) -> int:
    return channels.close_those_of(employee)
