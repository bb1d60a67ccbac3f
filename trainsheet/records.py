"""The train sheet and its chart as the API answers them."""

from rest_framework import serializers

from gateway.bodies import Choice, Moment, Record, strings
from trainsheet.models import Line


class SheetLine(Record):
    id = serializers.IntegerField()
    kind = Choice(Line.Kind.values)
    subdivision = serializers.CharField(source="subdivision.name")
    at = Moment()
    trains = strings()
    place = serializers.CharField()
    direction = serializers.CharField()
    text = serializers.CharField()
    summary = serializers.CharField()
    recorded_at = Moment()
    recorded_by = serializers.CharField(source="recorded_by.username")
    struck_at = Moment(allow_null=True)
    struck_reason = serializers.CharField()


class DutyRecord(Record):
    id = serializers.IntegerField()
    train = serializers.CharField(source="train.name")
    employee = serializers.CharField(source="employee.username")
    employee_name = serializers.CharField(source="employee.name")
    position = serializers.CharField()
    subdivision = serializers.CharField(source="subdivision.name")
    on_duty_at = Moment()
    limit_at = Moment()
    off_duty_at = Moment(allow_null=True)


class DispatcherSpell(Record):
    name = serializers.CharField()
    since = Moment()
    until = Moment(allow_null=True)


class SheetCrewMember(Record):
    employee = serializers.CharField(source="post.employee.username")
    employee_name = serializers.CharField(source="post.employee.name")
    position = serializers.CharField(source="post.position")
    joined_at = Moment(source="post.started_at")
    left_at = Moment(source="post.ended_at", allow_null=True, help_text="Null while they speak for the train.")
    duty = serializers.IntegerField(source="duty.id", allow_null=True, help_text="The id of their hours, if any.")


class SheetTrain(Record):
    name = serializers.CharField()
    engines = SheetLine(many=True)
    crew = SheetCrewMember(many=True)
    duties = DutyRecord(many=True)
    without_times = strings(help_text="Crew who were posted to it, but whose duty times nobody recorded.")


class TrainSheet(Record):
    desk = serializers.CharField()
    day = serializers.DateField()
    time_zone = serializers.CharField()
    timetable = SheetLine(allow_null=True)
    dispatchers = DispatcherSpell(many=True)
    weather = SheetLine(many=True)
    trains = SheetTrain(many=True)
    station_times = SheetLine(many=True)
    unusual_events = SheetLine(many=True)
    struck = SheetLine(many=True)


class ChartBlock(Record):
    kind = serializers.CharField(help_text="`train`, `worker` or `form_b`.")
    title = serializers.CharField()
    holder_name = serializers.CharField()
    from_mp = serializers.CharField()
    to_mp = serializers.CharField()
    since = Moment()
    until = Moment(help_text="Now, for an authority that is still held.")


class ChartReport(Record):
    at = Moment()
    mp = serializers.CharField()
    source_ = serializers.CharField(help_text="`arrived`, `departed`, `passed`, or `released` behind the train.")


class ChartRun(Record):
    train = serializers.CharField()
    reports = ChartReport(many=True)


class TimeDistanceChart(Record):
    subdivision = serializers.CharField(source="subdivision.name")
    day = serializers.DateField()
    blocks = ChartBlock(many=True)
    runs = ChartRun(many=True)
