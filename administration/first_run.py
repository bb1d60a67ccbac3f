"""The first way into a new installation. The administrator is its first supervisor."""

from django.conf import settings
from django.db import transaction
from django.urls import reverse

from accounts import journal, links
from accounts import services as accounts
from accounts.models import Link
from administration import selectors
from railroad import selectors as railroad
from railroad import services as people
from railroad import territory
from railroad.models import Employee, Holder
from rulebook import names
from rulebook.errors import BadInput

_LINKS_PRINTED = 5


@transaction.atomic
def way_in(address: str) -> str:
    """What the server prints as it starts. Once a supervisor can sign in, that is nothing."""
    if selectors.with_password(selectors.supervisors()).exists():
        return ""
    supervisors = list(selectors.supervisors()[:_LINKS_PRINTED])
    is_training = railroad.settings().is_training
    if settings.SECURE_SSL_REDIRECT and not is_training:
        address = next(iter(settings.CSRF_TRUSTED_ORIGINS), address)
    if not supervisors:
        path = reverse("first-run", args=[links.make(None)])
        return f"To set up your railroad, open this link. It works once.\n\n  {address}{path}\n\n"
    if not is_training:
        return f"No supervisor has a password yet. Set one with: clearpoint password {supervisors[0].username}\n"
    given = links.give(employee_ids=[each.id for each in supervisors], actor=None)
    rows = "".join(f"  {each.name}: {address}{reverse('welcome', args=[secret])}\n" for each, secret in given)
    return f"Passwords are not copied. A supervisor chooses one here, then gives out the rest:\n\n{rows}\n"


def is_open(secret: str) -> bool:
    return links.live(secret).filter(employee=None).exists() and not selectors.supervisors().exists()


def create_administrator(*, secret: str, username: str, name: str, initials: str, password: str) -> Employee | None:
    """None if the link is dead. The lock is the one that every change of people takes, so two cannot both be first."""
    with territory.changing():
        if not is_open(secret):
            return None
        if Holder.objects.filter(key=names.key(username)).exists():
            raise BadInput("username", f"There is already a train or person named {username}.")
        employee = people.save_employee(username=username, name=name, initials=initials, role=Employee.Role.SUPERVISOR)
        Link.objects.filter(employee=None).delete()
        summary = f"{name} became the first supervisor, by the server's one-time link."
        journal.record("employee.added", summary, employee, actor=employee, role=employee.role)
        accounts.set_password(employee=employee, password=password, actor=employee)
    return employee
