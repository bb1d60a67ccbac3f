"""Copies every duty into the crew list, under its own id, and settles who is on each train.

The two lists were kept apart and may disagree. The latest word on a person, and on a position, stands.
"""

from collections import defaultdict
from datetime import datetime
from typing import Any

from django.apps.registry import Apps
from django.core.management.color import no_style
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.utils import timezone

Seat = tuple[int, str, int]  # Train, position, employee.
HOURS = ("subdivision_id", "on_duty_at", "limit_at", "off_duty_at")


def join(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    CrewPost, Duty = apps.get_model("railroad", "CrewPost"), apps.get_model("trainsheet", "Duty")
    posts, duties = list(CrewPost.objects.order_by("id")), list(Duty.objects.order_by("id"))
    if not (posts or duties):
        return
    now = timezone.now().replace(microsecond=0)
    began = apps.get_model("audit", "Entry").objects.filter(event="duty.began")
    recorded = dict(began.values_list("subject", "at"))
    for post in posts:
        post.said_at = post.started_at
    for duty in duties:
        duty.said_at = recorded.get(f"duty:{duty.id}", duty.on_duty_at)
    active = set(apps.get_model("railroad", "Employee").objects.filter(is_active=True).values_list("id", flat=True))
    crew = _todays_crew(posts, duties, active, now)

    by_seat = defaultdict(list)
    for post in posts:
        by_seat[_seat(post)].append(post)
        if post.ended_at is None and _seat(post) not in crew:
            post.ended_at = now
    rows = [_row_for(CrewPost, duty, by_seat[_seat(duty)], crew, now) for duty in reversed(duties)]
    on_duty = {duty.employee_id: duty for duty in duties if duty.off_duty_at is None and now < duty.limit_at}
    # Nothing refers to a post by its id, so those without hours are numbered after the duties.
    untimed = sorted((post for same in by_seat.values() for post in same), key=lambda post: post.id)
    for number, post in enumerate(untimed, start=duties[-1].id + 1 if duties else 1):
        post.id = number
        if post.ended_at is None and post.employee_id in on_duty:
            post.continues_id = on_duty[post.employee_id].id
    CrewPost.objects.all().delete()
    CrewPost.objects.bulk_create(rows + untimed, batch_size=1000)
    for statement in schema_editor.connection.ops.sequence_reset_sql(no_style(), [CrewPost]):
        schema_editor.execute(statement)


def _seat(row: Any) -> Seat:
    return row.train_id, row.position, row.employee_id


def _todays_crew(posts: list[Any], duties: list[Any], active: set[int], now: datetime) -> set[Seat]:
    """Replays both lists in the order that they were written, as if they had always been one."""
    in_position, on_train, said = {}, {}, {}
    # A tour that was written up after its limit had passed says nothing of who is on the train.
    current = [duty for duty in duties if duty.said_at < duty.limit_at]
    for row in sorted(current + posts, key=lambda row: row.said_at):
        in_position[row.train_id, row.position], on_train[row.employee_id] = row.employee_id, row.train_id
        said[_seat(row)] = row.said_at
    posted = {_seat(post) for post in posts if post.ended_at is None}
    working = {_seat(duty) for duty in current if duty.off_duty_at is None and now < duty.limit_at}
    tours = defaultdict(list)
    for duty in duties:
        tours[duty.employee_id].append(duty)

    def went_off_duty(seat: Seat) -> bool:
        train, _, employee = seat
        if any(duty.off_duty_at is None and duty.train_id == train for duty in tours[employee]):
            return False
        ended = (duty for duty in tours[employee] if duty.off_duty_at)
        return any(
            duty.off_duty_at > said[seat]
            or (duty.train_id == train and max(duty.off_duty_at, duty.said_at) >= said[seat])
            for duty in ended
        )

    return {
        (train, position, employee)
        for train, position, employee in posted | working
        if employee in active
        and (in_position[train, position], on_train[employee]) == (employee, train)
        and not went_off_duty((train, position, employee))
    }


def _row_for(CrewPost: Any, duty: Any, posts: list[Any], crew: set[Seat], now: datetime) -> Any:
    """The duty and the post that it was worked under, which is taken out of `posts`, as one row."""
    row = CrewPost(id=duty.id, train_id=duty.train_id, employee_id=duty.employee_id, position=duty.position)
    for name in HOURS:
        setattr(row, name, getattr(duty, name))
    if duty.off_duty_at:
        fitting = [
            p for p in posts if p.ended_at and p.started_at <= duty.off_duty_at and duty.on_duty_at <= p.ended_at
        ]
    else:
        fitting = [p for p in posts if p.ended_at is None or duty.on_duty_at <= p.ended_at]
    if fitting:
        posts.remove(fitting[-1])
        row.started_at, row.ended_at = fitting[-1].started_at, fitting[-1].ended_at
    else:
        row.started_at, row.ended_at, row.ended_through = duty.on_duty_at, duty.on_duty_at, 0
    if duty.off_duty_at is None and row.ended_at and _seat(duty) in crew:
        # On duty, but not posted. A post of theirs that had ended stays as it was.
        posts.extend(fitting[-1:])
        row.started_at, row.ended_at, row.ended_through = now, None, None
    return row


class Migration(migrations.Migration):
    dependencies = [
        ("audit", "0001_initial"),
        ("railroad", "0007_hours_on_the_crew_list"),
        ("trainsheet", "0001_initial"),
    ]

    operations = [migrations.RunPython(join)]
