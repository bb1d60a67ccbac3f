from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from bulletins.bodies import mph
from field import defects, selectors
from field.models import Defect
from gateway.access import DISPATCHERS, EVERYONE
from gateway.bodies import Body, Moment, Record, Text, optional_text
from gateway.routes import Routes
from railroad import selectors as railroad
from railroad.models import Employee

routes = Routes()
Data = dict[str, Any]


class DefectRecord(Record):
    id = serializers.IntegerField()
    subdivision = serializers.CharField(source="subdivision.name")
    track = serializers.CharField(help_text="Empty for all tracks.")
    from_ = serializers.CharField(source="from_mp")
    to = serializers.CharField(source="to_mp")
    description = serializers.CharField()
    summary = serializers.CharField()
    found_at = Moment()
    reported_at = Moment()
    reported_by = serializers.CharField(source="reported_by.name")
    bulletin = serializers.IntegerField(source="bulletin_id", allow_null=True)
    reviewed_at = Moment(allow_null=True)
    action = serializers.CharField()


class Restricting(Body):
    mph = mph(0, required=False, help_text="Issued as a Form A in the same step. 0 means stop.")


class NewDefect(Restricting):
    subdivision = Text()
    track = optional_text(help_text="Left out, all tracks.")
    from_ = Text()
    to = optional_text(help_text="Left out, it is at one point.")
    description = Text(300)
    found_at = Moment(required=False, help_text="Left out, now.")


class DefectReview(Restricting):
    action = Text(300, help_text="What was done about it, or why nothing was needed.")


@routes.listing("defects/", EVERYONE, DefectRecord)
def list_defects(user: Employee, query: Data) -> QuerySet[Defect]:
    """An employee sees those that they reported."""
    return railroad.only_own(selectors.defects(), user, field="reported_by")


@routes.create("defects/", EVERYONE, DefectRecord, NewDefect)
def report_defect(user: Employee, body: Data) -> Defect:
    """It alarms the desk until it is reviewed. With no speed, a Form F tells of it until then."""
    return defects.report(actor=user, first=body.pop("from"), last=body.pop("to"), **body)


@routes.action("defects/<int:id>/review/", DISPATCHERS, DefectRecord, DefectReview)
def review_defect(user: Employee, id: int, body: Data) -> Defect:
    return defects.review(defect_id=id, dispatcher=user, **body)
