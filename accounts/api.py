from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from accounts import selectors, services, suspension
from gateway.access import SUPERVISORS
from gateway.bodies import Body, Moment, Record, Text
from gateway.routes import Routes
from railroad import services as people
from railroad.models import Employee

routes = Routes()


class Account(Record):
    id = serializers.IntegerField()
    username = serializers.CharField()
    name = serializers.CharField()
    role = serializers.CharField()
    trainee = serializers.BooleanField(source="is_trainee")
    locked_out = serializers.BooleanField()
    second_factor = serializers.BooleanField(help_text="Whether they have set up one-time codes.")
    signed_in_at = Moment(source="last_login", allow_null=True)
    suspended_at = Moment(allow_null=True)
    suspension_reason = serializers.CharField()


class SecondFactorReset(Body):
    reason = Text(300)


class Grounds(Body):
    reason = Text(300, help_text="For supervisors and the journal. Neither the desk nor the person is shown it.")


class Training(Body):
    trainee = serializers.BooleanField()


@routes.listing("accounts/", SUPERVISORS, Account)
def list_accounts(user: Employee, query: dict[str, Any]) -> QuerySet[Employee]:
    return selectors.accounts()


@routes.action("accounts/<int:id>/unlock/", SUPERVISORS, Account)
def unlock_account(user: Employee, id: int) -> Employee:
    services.unlock(employee=selectors.accounts().get(id=id), actor=user)
    return selectors.accounts().get(id=id)


@routes.action("accounts/<int:id>/reset-second-factor/", SUPERVISORS, Account, SecondFactorReset)
def reset_second_factor(user: Employee, id: int, body: dict[str, Any]) -> Employee:
    """For a lost phone. It signs them out everywhere, and they set up one-time codes again at their next sign-in."""
    services.reset_second_factor(employee=selectors.accounts().get(id=id), actor=user, **body)
    return selectors.accounts().get(id=id)


@routes.action("accounts/<int:id>/suspend/", SUPERVISORS, Account, Grounds)
def suspend_account(user: Employee, id: int, body: dict[str, Any]) -> Employee:
    """Their access ends at once. Any track that they hold stays held, and the desk is told."""
    suspension.suspend(employee_id=selectors.accounts().get(id=id).id, actor=user, **body)
    return selectors.accounts().get(id=id)


@routes.action("accounts/<int:id>/reinstate/", SUPERVISORS, Account, Grounds)
def reinstate_account(user: Employee, id: int, body: dict[str, Any]) -> Employee:
    """Lift a suspension. No session, token, device or channel that it ended comes back."""
    suspension.reinstate(employee_id=selectors.accounts().get(id=id).id, actor=user, **body)
    return selectors.accounts().get(id=id)


@routes.action("accounts/<int:id>/training/", SUPERVISORS, Account, Training)
def set_training(user: Employee, id: int, body: dict[str, Any]) -> Employee:
    """Make a dispatcher a trainee, whose removals of protection are countersigned, or qualify them."""
    people.set_trainee(employee_id=selectors.accounts().get(id=id).id, actor=user, **body)
    return selectors.accounts().get(id=id)
