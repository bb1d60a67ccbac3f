"""General orders are numbered without gaps, and everyone acknowledges each (1.3.2)."""

from django.db import connection
from django.db.models import Max

from bulletins.models import GeneralOrder
from notices import services as notices
from railroad import selectors as railroad
from railroad.models import Employee
from railroad.writes import Write, writing
from rulebook.errors import Forbidden, Refusal

NOTICE_KIND = "general_order"


def issue_general_order(*, title: str, text: str, supervisor: Employee) -> GeneralOrder:
    with writing([], actor=supervisor) as write:
        _lock(supervisor)
        number = (GeneralOrder.objects.aggregate(last=Max("number"))["last"] or 0) + 1
        order = GeneralOrder.objects.create(
            number=number, title=title, text=text, issued_at=write.now, issued_by=supervisor
        )
        _announce(write, order, "general_order.issued", f"General order {number}, {title}: {text}", NOTICE_KIND)
        return order


def cancel_general_order(*, order_id: int, supervisor: Employee) -> GeneralOrder:
    with writing([], actor=supervisor) as write:
        _lock(supervisor)
        order = GeneralOrder.objects.get(id=order_id)
        if order.cancelled_at:
            raise Refusal("wrong_state", "1.3.2", f"General order {order.number} is already cancelled.")
        order.cancelled_at = write.now
        order.save()
        text = f"General order {order.number}, {order.title}, is cancelled."
        notices.outdate(subject=order.subject, kinds=[NOTICE_KIND])
        _announce(write, order, "general_order.cancelled", text, f"{NOTICE_KIND}_cancelled")
        return order


def _lock(supervisor: Employee) -> None:
    if supervisor.role != Employee.Role.SUPERVISOR:
        raise Forbidden("Only a supervisor issues or cancels a general order.")
    with connection.cursor() as cursor:
        cursor.execute("LOCK TABLE bulletins_generalorder IN EXCLUSIVE MODE")


def _announce(write: Write, order: GeneralOrder, event: str, text: str, kind: str) -> None:
    write.record(event, text, subject=order.subject, number=order.number)
    for holder in railroad.holders().filter(employee__is_active=True).exclude(employee=write.actor):
        # People acknowledge before their next day's work, which may be a week off, so it is not escalated.
        notices.tell(write, holder, kind=kind, text=text, subject=order.subject, escalates=False)
