from datetime import date
from typing import Any

from rest_framework import serializers

from administration import services
from gateway.access import SUPERVISORS
from gateway.bodies import Body, Choice, Record, Text, optional_text, strings
from gateway.routes import Routes
from imports.services import clear_territory
from railroad.api import Person
from railroad.models import Employee, Holder

routes = Routes()


class Name(Text):
    """As a file's required cell must be."""

    def to_internal_value(self, data: Any) -> str:
        if not any(map(str.isalnum, text := super().to_internal_value(data))):
            raise serializers.ValidationError("This needs a letter or a digit.")
        return text


class LastDay(serializers.DateField):
    def to_internal_value(self, value: Any) -> date | None:  # type: ignore[override]
        return None if value == "" else super().to_internal_value(value)


class Identity(Body):
    username = Name()
    name = Name()
    initials = Name(6)


class NewPerson(Identity):
    role = Choice(Employee.Role.values)
    craft = optional_text()
    qualified = serializers.BooleanField(required=False, help_text="As employee in charge. Default: employees are.")
    qualified_until = LastDay(required=False)
    signal_qualified = serializers.BooleanField(required=False, help_text="For signal tests and repairs. Default: no.")
    signal_qualified_until = LastDay(required=False)


class PersonChange(Body):
    name = Name(required=False)
    initials = Name(6, required=False)
    role = Choice(Employee.Role.values, required=False)
    craft = Text(required=False, allow_blank=True)
    qualified = serializers.BooleanField(required=False)
    qualified_until = LastDay(required=False, help_text="An empty string is no end.")
    signal_qualified = serializers.BooleanField(required=False)
    signal_qualified_until = LastDay(required=False, help_text="An empty string is no end.")
    active = serializers.BooleanField(required=False)


class ListedPerson(Person):
    active = serializers.BooleanField(source="is_active")


class ListedTrain(Body):
    id = serializers.IntegerField(read_only=True)
    name = Name(40)


class Cleared(Record):
    subdivisions = strings()


@routes.create("people/", SUPERVISORS, ListedPerson, NewPerson)
def add_person(user: Employee, body: dict[str, Any]) -> Employee:
    """They have no password until they use a link from Settings, People."""
    return services.add_person(actor=user, **body)


@routes.action("people/<path:username>/change/", SUPERVISORS, ListedPerson, PersonChange)
def change_person(user: Employee, username: str, body: dict[str, Any]) -> Employee:
    """Change what is given, and leave the rest."""
    return services.change_person(actor=user, username=username, **body)


@routes.create("trains/register/", SUPERVISORS, ListedTrain, ListedTrain)
def register_train(user: Employee, body: dict[str, Any]) -> Holder:
    """Put a train on the list, with no crew."""
    return services.register_train(actor=user, **body)


@routes.action("trains/<int:id>/remove/", SUPERVISORS, ListedTrain)
def remove_train(user: Employee, id: int) -> Holder:
    """Only a train that no record names."""
    return services.remove_train(actor=user, train_id=id)


@routes.action("territory/clear/", SUPERVISORS, Cleared)
def clear(user: Employee) -> dict[str, list[str]]:
    """Delete all track, so long as none has been worked."""
    return {"subdivisions": clear_territory(actor=user)}
