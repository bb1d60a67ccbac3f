"""The railroad's time zones as the server knows them. Screens show local time from these, not from a browser's."""

from rest_framework import serializers

from audit import clock
from gateway.bodies import Moment, Record
from railroad.models import Subdivision
from rulebook import zones


class ZonePeriod(Record):
    starts = Moment()
    offset_minutes = serializers.IntegerField(help_text="Added to UTC, it gives local time.")
    abbreviation = serializers.CharField()


class ZoneRecord(Record):
    name = serializers.CharField()
    periods = ZonePeriod(many=True, help_text="Oldest first. Each lasts until the next starts.")
    until = Moment(help_text="The end of the last period's listing.")


class TimeZones(Record):
    zones = ZoneRecord(many=True)


def in_use() -> list[zones.Zone]:
    names = Subdivision.objects.order_by("time_zone").values_list("time_zone", flat=True).distinct()
    return [zones.around(name, clock.now().year) for name in names]
