from datetime import datetime
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.http import Http404
from rest_framework import serializers

from audit import clock
from gateway.access import DISPATCHERS, EVERYONE, OFFICE, SUPERVISORS
from gateway.bodies import Body, Choice, Day, Moment, Record, Text, optional_text
from gateway.paging import Page
from gateway.routes import Routes
from railroad import crews, selectors, services, territory, zones
from railroad.models import Desk, Employee, Holder, Holiday, Railroad
from rulebook import times

routes = Routes()


def name_of(source: str) -> serializers.CharField:
    """The name of a related record, or null where there is none."""
    return serializers.CharField(source=source, allow_null=True)


class DeskRecord(Record):
    name = serializers.CharField()
    dispatcher = name_of("dispatcher.username")
    dispatcher_name = name_of("dispatcher.name")
    taken_at = Moment(allow_null=True)
    subdivisions = serializers.SerializerMethodField()

    def get_subdivisions(self, desk: Desk) -> list[str]:
        return [each.name for each in sorted(desk.subdivisions.all(), key=lambda each: each.id)]


class Person(Record):
    username = serializers.CharField()
    name = serializers.CharField()
    initials = serializers.CharField()
    role = serializers.CharField()
    trainee = serializers.BooleanField(source="is_trainee")
    craft = serializers.CharField()
    qualified = serializers.BooleanField()
    qualified_until = serializers.DateField(allow_null=True)
    signal_qualified = serializers.BooleanField()
    signal_qualified_until = serializers.DateField(allow_null=True)


class PeopleFilter(Page):
    role = Choice(Employee.Role.values, required=False)


class Train(Record):
    id = serializers.IntegerField()
    name = serializers.CharField()
    crew = serializers.SerializerMethodField(help_text="Usernames by position.")

    def get_crew(self, train: Holder) -> dict[str, str]:
        return {post.position: post.employee.username for post in train.posts.all() if post.ended_at is None}


class NewTrain(Body):
    name = Text(40, help_text="Initials and engine number, such as `ARR 4001`.")
    conductor = optional_text()
    engineer = optional_text()


class Settings(Body, serializers.ModelSerializer[Railroad]):
    name = Text(required=False, allow_blank=True)

    class Meta:
        model = Railroad
        exclude = ["id", "territory_version"]
        read_only_fields = ["is_demo", "is_training"]


class HolidayRecord(Body):
    id = serializers.IntegerField(read_only=True)
    date = Day()
    name = Text()


class LocalTime(Body):
    subdivision = Text()
    time = Text(help_text="Such as `1430`, or `0130 AKDT` in the hour that happens twice.")
    date = Day(required=False, help_text="Left out, the next time that the clock reads so.")


class Instant(Record):
    at = Moment()


def desk_named(name: str) -> Desk:
    if desk := selectors.desk(name):
        return desk
    raise Http404


@routes.get("me/", EVERYONE, Person)
def get_me(user: Employee) -> Employee:
    return Employee.objects.get(id=user.id)  # With their own role, which a device does not act in.


@routes.listing("people/", OFFICE, Person, PeopleFilter)
def list_people(user: Employee, query: dict[str, Any]) -> QuerySet[Employee]:
    found = Employee.objects.filter(is_active=True)
    return found.filter(role=query["role"]) if "role" in query else found


@routes.listing("desks/", OFFICE, DeskRecord)
def list_desks(user: Employee, query: dict[str, Any]) -> QuerySet[Desk]:
    return Desk.objects.select_related("dispatcher").prefetch_related("subdivisions")


@routes.action("desks/<path:name>/take/", DISPATCHERS, DeskRecord)
def take_desk(user: Employee, name: str) -> Desk:
    """Take a desk that nobody has."""
    return services.take_desk(desk=desk_named(name), dispatcher=user)


@routes.action("desks/<path:name>/leave/", DISPATCHERS, DeskRecord)
def leave_desk(user: Employee, name: str) -> Desk:
    """Give up your desk. Everything in effect stays in effect."""
    return services.leave_desk(desk=desk_named(name), dispatcher=user)


@routes.listing("trains/", OFFICE, Train)
def list_trains(user: Employee, query: dict[str, Any]) -> QuerySet[Holder]:
    return Holder.objects.filter(employee=None).prefetch_related(Prefetch("posts", crews.aboard()))


@routes.create("trains/", DISPATCHERS, Train, NewTrain)
def add_train(user: Employee, body: dict[str, Any]) -> Holder:
    return services.add_train(actor=user, **body)


@routes.get("railroad/", EVERYONE, Settings)
def get_settings(user: Employee) -> Railroad:
    return selectors.settings()


@routes.action("railroad/", SUPERVISORS, Settings, Settings)
def change_settings(user: Employee, body: dict[str, Any]) -> Railroad:
    """Change the settings that are given, and leave the rest."""
    return services.change_settings(actor=user, **body)


@routes.listing("holidays/", EVERYONE, HolidayRecord)
def list_holidays(user: Employee, query: dict[str, Any]) -> QuerySet[Holiday]:
    return Holiday.objects.all()


@routes.create("holidays/", SUPERVISORS, HolidayRecord, HolidayRecord)
def add_holiday(user: Employee, body: dict[str, Any]) -> Holiday:
    return services.add_holiday(actor=user, day=body["date"], name=body["name"])


@routes.action("holidays/<int:id>/remove/", SUPERVISORS, HolidayRecord)
def remove_holiday(user: Employee, id: int) -> Holiday:
    return services.remove_holiday(actor=user, holiday_id=id)


@routes.get("time-zones/", EVERYONE, zones.TimeZones)
def get_time_zones(user: Employee) -> dict[str, Any]:
    """The offsets of the railroad's zones, for showing the same local time as the server."""
    return {"zones": zones.in_use()}


@routes.get("local-time/", EVERYONE, Instant, LocalTime)
def get_local_time(user: Employee, query: dict[str, Any]) -> dict[str, datetime]:
    """Turn a subdivision's local time into an instant. A time that happens twice, or never, is a 400 that says so."""
    zone = territory.current().subdivision(query["subdivision"]).time_zone
    if "date" not in query:
        return {"at": times.next_after(clock.now(), query["time"], zone, field="time")}
    return {"at": times.on_day(query["date"], query["time"], zone, field="time")}
