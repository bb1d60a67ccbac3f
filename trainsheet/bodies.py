from gateway.bodies import Body, Choice, Day, Moment, Text, optional_text, several
from railroad.models import CrewPost
from rulebook.territory import OPPOSITE
from trainsheet.models import STATION_TIMES


class NewLine(Body):
    subdivision = Text()
    at = Moment(required=False, help_text="When it happened, up to seven days ago. Left out, now.")


class NewStationTime(NewLine):
    train = Text()
    kind = Choice(STATION_TIMES)
    place = Text(help_text="A station, or any other point.")
    direction = Choice(OPPOSITE)


class NewEngines(NewLine):
    train = Text()
    engines = Text(300, help_text="Such as `4001, 4009; 40 loads, 2 empties`.")


class NewWeather(NewLine):
    place = Text()
    conditions = Text(300)


class NewUnusualEvent(NewLine):
    text = Text(1000)
    trains = several(Text(), default=list, help_text="Those affected.")


class NewTimetable(NewLine):
    timetable = Text()
    office = Text(help_text="Where the desk is.")


class StrikeOut(Body):
    reason = Text(300)


class StatedLimit(Body):
    limit_at = Moment(help_text="When the employee says the law has them off duty.")


class NewDuty(StatedLimit):
    subdivision = Text()
    train = Text()
    employee = Text()
    position = Choice(CrewPost.Position.values)
    on_duty_at = Moment(required=False, help_text="Left out, now.")


class OffDuty(Body):
    off_duty_at = Moment(required=False, help_text="Left out, now.")


class SheetQuery(Body):
    desk = Text()
    day = Day(required=False, help_text="Left out, today.")


class ChartQuery(Body):
    subdivision = Text()
    day = Day(required=False, help_text="Left out, today.")
    from_ = optional_text(help_text="One end of the stretch to show.")
    to = optional_text()
