"""A trainee works the desk for a spell, has a void countersigned, and hands the desk back."""

from contextlib import suppress
from functools import partial

from bulletins import services as bulletins
from bulletins.drafts import LineDraft
from desk.demo.shift import Shift
from desk.transfer import selectors, services
from railroad import approvals
from railroad import selectors as railroad
from railroad import services as people
from railroad.models import Approval, Employee
from rulebook.approvals import ApprovalNeeded
from rulebook.restrictions import Form


def work(shift: Shift) -> None:
    trainee = people.save_employee(
        username="trainee",
        name="Theo Marsh",
        initials="TJM",
        role=Employee.Role.DISPATCHER,
        craft="dispatching",
        is_trainee=True,
        password=shift.dispatcher.password,
    )
    slow_order = shift.bulletin(Form.A, LineDraft("Main", "MP 440", "MP 440.5", mph=25, text="Surfacing."))
    _hand_over(shift.dispatcher, trainee, "The slow order at MP 440 should come off soon. Ray will countersign.")
    void = partial(bulletins.void_line, bulletin_id=slow_order, number=1, actor=trainee)
    with suppress(ApprovalNeeded):
        void()
    approvals.give(approval_id=Approval.objects.latest("id").id, dispatcher=railroad.employee("relief"))
    void()
    _hand_over(trainee, shift.dispatcher, "ARR 4001 and ARR 4318 meet at Grandview.")


def _hand_over(outgoing: Employee, incoming: Employee, note: str) -> None:
    transfer = services.offer(desk=outgoing.desks.get(), to=incoming.username, note=note, dispatcher=outgoing)
    services.accept(transfer_id=transfer.id, digest=selectors.standing(transfer).digest, dispatcher=incoming)
