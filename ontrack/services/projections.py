"""The trains that the dispatcher expects to run (22.6.2)."""

from datetime import datetime

from ontrack.models import Projection
from railroad import selectors as railroad
from railroad.models import Employee
from railroad.writes import writing
from rulebook import points, times
from rulebook.ontrack import methods


def project(
    *, subdivision: str, train: str, first: str, last: str, expected_at: datetime, dispatcher: Employee
) -> Projection:
    with writing(subdivision, actor=dispatcher, refused="safety.refused") as write:
        write.require_desk()
        write.attempt = "A projected movement"
        holder, line = railroad.train(train), write.territory.subdivision(subdivision)
        start, end = points.resolve(line, first, field="from"), points.resolve(line, last, field="to")
        methods.require_time_limit(expected_at, write.now, "expected_at")
        route = f"{line.direction(points.rising(start, end)).capitalize()}ward from {start.name} to {end.name}"
        made = Projection.objects.create(subdivision_id=line.id, train=holder, route=route, expected_at=expected_at)
        summary = f"{holder.title} is expected at {times.written(expected_at, write.zone)}: {route}."
        write.record("train_activity.projected", summary, subject=f"projection:{made.id}")
        return made


def withdraw(*, projection_id: int, dispatcher: Employee) -> Projection:
    projection = Projection.objects.select_related("train").get(id=projection_id)
    with writing([projection.subdivision_id], actor=dispatcher) as write:
        write.require_desk()
        if Projection.objects.filter(id=projection_id, withdrawn_at=None).update(withdrawn_at=write.now):
            summary = f"{projection.train.title} is no longer projected: {projection.route}."
            write.record("train_activity.withdrawn", summary, subject=f"projection:{projection_id}")
    projection.refresh_from_db()
    return projection
