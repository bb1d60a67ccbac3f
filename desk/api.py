"""What the desk's own screen reads. These routes serve that screen and may change with it."""

from typing import Any

from rest_framework import serializers

from desk import compose, diagram, places
from desk.board import board
from gateway.access import DISPATCHERS, OFFICE
from gateway.bodies import Body, Moment, Record, Text, documents, flag, strings
from gateway.routes import Routes
from occupants.models import Place
from occupants.records import PlaceRecord
from railroad import territory
from railroad.api import desk_named
from railroad.models import Employee

routes = Routes()
Data = dict[str, Any]


class DeskName(Body):
    desk = Text()


class OnScreen(Body):
    subdivision = Text()


class TypedLine(OnScreen):
    line = serializers.CharField(max_length=1500, allow_blank=True, trim_whitespace=False)
    on_paper = flag(help_text="For a late entry: a flaw that would stop an issue does not withhold the `request`.")


class Board(Record):
    cursor = serializers.IntegerField()
    now = Moment()
    stale_at = Moment(allow_null=True)
    territory_version = serializers.CharField()
    desk = serializers.DictField()
    holders = documents()
    records = serializers.DictField()
    marks = documents()
    attention = documents()


class Diagram(Record):
    subdivisions = documents()


class Composed(Record):
    prompt = serializers.CharField(help_text="What the line still needs.")
    error = serializers.CharField()
    request = serializers.DictField(allow_null=True, help_text="The body that would issue it.")
    check = serializers.DictField(allow_null=True)
    lines = strings(help_text="The typed line for each way out.")
    marks = documents()
    suggestions = documents()


class Replacement(Record):
    line = serializers.CharField()


@routes.get("desk/board/", OFFICE, Board, DeskName)
def get_board(user: Employee, query: Data) -> Data:
    return board(desk_named(query["desk"]).id)


@routes.get("desk/diagram/", OFFICE, Diagram, DeskName)
def get_diagram(user: Employee, query: Data) -> Data:
    ids = list(desk_named(query["desk"]).subdivisions.order_by("id").values_list("id", flat=True))
    held = territory.current()
    return {"subdivisions": [diagram.plant(held, held.subdivisions[each]) for each in ids]}


@routes.action("desk/compose/", DISPATCHERS, Composed, TypedLine)
def compose_line(user: Employee, body: Data) -> Data:
    """Read a typed line and check it. Nothing is reserved."""
    return compose.compose(**body)


@routes.get("desk/replacement/<int:id>/", DISPATCHERS, Replacement, OnScreen)
def get_replacement_line(user: Employee, id: int, query: Data) -> Data:
    return {"line": compose.replacement_line(authority_id=id, **query)}


class Slip(Body):
    reason = Text(200)


@routes.action("places/<int:id>/strike/", DISPATCHERS, PlaceRecord, Slip)
def strike_place(user: Employee, id: int, body: dict[str, Any]) -> Place:
    """A reported place was a slip. It stays on record, and no longer says where they are."""
    return places.strike(place_id=id, dispatcher=user, **body)
