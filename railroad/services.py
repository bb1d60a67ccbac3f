from datetime import date, datetime
from typing import Any

from django.db import IntegrityError, transaction

from audit import clock
from audit import services as journal
from railroad import crews, ending_access, territory
from railroad.ending_access import Cause
from railroad.models import Desk, Employee, Holder, Holiday, Railroad, Transfer
from railroad.models.people import HAS_ACCESS
from rulebook import names, times
from rulebook.errors import BadInput, Forbidden, Refusal


def save_employee(*, username: str, actor: Employee | None = None, **details: Any) -> Employee:
    """Add or update a person, in the caller's transaction. A new one has no password until it is set."""
    holder = Holder.objects.filter(key=names.key(username)).select_related("employee").first()
    if holder and not holder.employee:
        raise BadInput("username", f"{holder.name} is the name of a train.")
    employee = holder.employee if holder and holder.employee else Employee(username=username)
    if not holder:
        employee.set_unusable_password()
    before, was_active = employee.standing, employee.is_active
    for field, value in details.items():
        setattr(employee, field, value)
    employee.save(update_fields=list(details) if holder else None)  # A password set meanwhile is not put back.
    if not holder:
        Holder.objects.create(name=username, key=names.key(username), employee=employee)
    elif employee.standing != before:
        if employee.is_active != was_active:
            ending_access.end(employee, Cause.DEACTIVATED if was_active else Cause.RETURNED, actor=actor)
        _record_standing(employee, before, actor=actor)
    return employee


@transaction.atomic
def set_trainee(*, employee_id: int, trainee: bool, actor: Employee) -> Employee:
    if actor.role != Employee.Role.SUPERVISOR:
        raise Forbidden("Only a supervisor says who is a trainee.")
    employee = Employee.objects.select_for_update(no_key=True).get(id=employee_id)
    if employee.role != Employee.Role.DISPATCHER:
        raise BadInput("trainee", f"{employee.name} is not a dispatcher.")
    if employee.is_trainee != trainee:
        before, employee.is_trainee = employee.standing, trainee
        employee.save(update_fields=["is_trainee"])
        _record_standing(employee, before, actor=actor)
    return employee


def _record_standing(employee: Employee, before: str, *, actor: Employee | None) -> None:
    journal.record(
        event="employee.role_changed",
        summary=f"The role of {employee.name} was changed from {before} to {employee.standing}.",
        actor=actor,
        subject=f"employee:{employee.id}",
        data={"username": employee.username, "before": before, "after": employee.standing},
    )


def create_train(*, name: str) -> Holder:
    """Add a train in the caller's transaction, without a journal entry."""
    name = names.train_name(name)
    try:
        with transaction.atomic():
            return Holder.objects.create(name=name, key=names.key(name))
    except IntegrityError:
        raise BadInput("name", f"There is already a train or person named {name}.") from None


def add_train(*, name: str, actor: Employee, conductor: str | None = None, engineer: str | None = None) -> Holder:
    if actor.role != Employee.Role.DISPATCHER:
        raise Forbidden("Only a dispatcher adds a train.")
    people = crews.named(conductor=conductor, engineer=engineer)
    with crews.changing(people=people.values(), actor=actor) as write:
        train = create_train(name=name)
        crew = crews.post(write, train, people)
        added = f"{train.name} was added."
        journal.record(event="train.added", summary=added, actor=actor, holder=train.name, data=crew)
    return train


def post_crew(*, train: Holder, conductor: str | None, engineer: str | None) -> dict[str, str]:
    """Put these people on the train in place of whoever had their positions. Returns usernames by position."""
    people = crews.named(conductor=conductor, engineer=engineer)
    with crews.changing(trains=[train.id], people=people.values(), actor=None) as write:
        return crews.post(write, train, people)


def take_desk(*, desk: Desk, dispatcher: Employee) -> Desk:
    with transaction.atomic():
        # Read again behind the territory lock, or an import could take the role away just as the desk is taken.
        territory.held()
        if not Employee.objects.filter(HAS_ACCESS, id=dispatcher.id, role=Employee.Role.DISPATCHER).exists():
            raise Forbidden("Only a dispatcher takes a desk.")
        desk = Desk.objects.select_for_update(no_key=True).get(id=desk.id)
        if desk.dispatcher and desk.dispatcher != dispatcher:
            raise Refusal("desk_taken", "14.1", f"{desk.dispatcher.name} has the {desk.name} desk.")
        if not desk.dispatcher:
            desk.dispatcher, desk.taken_at = dispatcher, clock.now()
            desk.save()
            _record_desk("desk.taken", f"{dispatcher.name} took the {desk.name} desk.", desk, dispatcher)
    return desk


@transaction.atomic
def leave_desk(*, desk: Desk, dispatcher: Employee) -> Desk:
    """Everything in effect stays in effect for whoever takes the desk next."""
    desk = Desk.objects.select_for_update(no_key=True).get(id=desk.id)
    if desk.dispatcher != dispatcher:
        raise Forbidden(f"You do not have the {desk.name} desk.")
    _vacate(desk, f"{dispatcher.name} left the {desk.name} desk.", dispatcher)
    return desk


def lock_desks() -> list[Desk]:
    return list(Desk.objects.select_for_update(no_key=True).order_by("id"))


def take_off_desks(*, dispatcher: Employee, actor: Employee | None) -> list[Desk]:
    """For one who can no longer sign in to leave them, or to answer an offer. Call it inside `territory.changing`."""
    theirs = [each for each in lock_desks() if each.dispatcher_id == dispatcher.id]
    for desk in theirs:
        _vacate(desk, f"{dispatcher.why_no_access}, and no longer has the {desk.name} desk.", actor)
    for desk in Desk.objects.filter(transfers__incoming=dispatcher, transfers__closed_at=None):
        withdraw_open_transfer(desk)
        summary = f"{dispatcher.why_no_access}, so the offer of the {desk.name} desk is withdrawn."
        _record_desk("transfer.withdrawn", summary, desk, actor)
    return theirs


def _vacate(desk: Desk, summary: str, actor: Employee | None) -> None:
    desk.dispatcher = desk.taken_at = None
    desk.save()
    offered = " The open transfer is withdrawn." if withdraw_open_transfer(desk) else ""
    _record_desk("desk.left", summary + offered, desk, actor)


def withdraw_open_transfer(desk: Desk) -> bool:
    """For a desk that is changing hands some other way. The caller has locked it."""
    return bool(desk.transfers.filter(closed_at=None).update(state=Transfer.State.WITHDRAWN, closed_at=clock.now()))


def _record_desk(event: str, summary: str, desk: Desk, actor: Employee | None) -> None:
    subdivisions = list(desk.subdivisions.values_list("name", flat=True))
    journal.record(event=event, summary=summary, actor=actor, subject=f"desk:{desk.id}", subdivisions=subdivisions)


@transaction.atomic
def change_settings(*, actor: Employee, **changes: Any) -> Railroad:
    if actor.role != Employee.Role.SUPERVISOR:
        raise Forbidden("Only a supervisor changes the railroad's settings.")
    railroad = save_settings(changes, actor=actor)
    changed = names.listed(f"{name.replace('_', ' ')} to {value}" for name, value in changes.items())
    if changes:
        journal.record(event="railroad.changed", summary=f"{actor.name} set {changed}.", actor=actor, data=changes)
    return railroad


def save_settings(changes: dict[str, Any], *, actor: Employee | None = None) -> Railroad:
    """In the caller's transaction, which journals the change."""
    territory.hold()
    were_optional = Railroad.objects.select_for_update().filter(require_second_factor=False).exists()
    railroad, _ = Railroad.objects.update_or_create(id=1, defaults=changes)
    if were_optional and railroad.require_second_factor:
        ending_access.end_sessions_without_codes(actor=actor)
    return railroad


@transaction.atomic
def add_holiday(*, actor: Employee, day: date, name: str) -> Holiday:
    holiday, _ = Holiday.objects.update_or_create(date=day, defaults={"name": name})
    journal.record(event="holiday.added", summary=f"{actor.name} made {day} a holiday: {name}.", actor=actor)
    return holiday


@transaction.atomic
def remove_holiday(*, actor: Employee, holiday_id: int) -> Holiday:
    holiday = Holiday.objects.get(id=holiday_id)
    Holiday.objects.filter(id=holiday_id).delete()
    journal.record(event="holiday.removed", summary=f"{actor.name} made {holiday.date} a working day.", actor=actor)
    return holiday


def require_qualified(holder: Holder, *, zone: str, at: datetime | None = None) -> None:
    """Only an employee whose qualification is current holds track or protects others (6.3).

    `at` is when the track was given, if that was on paper and not now.
    """
    require_not_suspended(holder, at=at)
    at = at or clock.now()
    if holder.employee and not holder.employee.is_qualified_on(times.local_date(at, zone)):
        raise Refusal("not_qualified", "6.3", f"{holder.title} has no current qualification as employee in charge.")


def require_not_suspended(holder: Holder, *, at: datetime | None = None) -> None:
    person = holder.employee
    if person and (person.was_suspended_at(at) if at else person.suspended_at):
        raise Refusal("suspended", "6.3", f"{holder.title} is suspended, and is given no more track.")
