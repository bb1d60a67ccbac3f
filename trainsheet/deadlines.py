"""A crew's stated limit draws near, or passes (1.17). The train keeps whatever track it holds."""

from audit.models import Entry
from notices import services as notices
from notices.sweep import handles
from railroad.writes import Write
from rulebook.train_sheet import HOURS_WARNING
from trainsheet import duties, selectors
from trainsheet.models import Duty


@handles("duty.warning")
def warn(write: Write, duty_id: int) -> None:
    duty = _untold(duty_id, "duty.limit_near")
    if duty and duty.limit_at - HOURS_WARNING <= write.now < duty.limit_at:
        said = f"must be off duty by {duties.written(write, duty.limit_at)}. Arrange relief or transportation."
        duties.record(write, duty, "limit_near", said)
        text = f"{duty.who} {said}"
        notices.tell(
            write, duty.employee.holder, kind=duties.NOTICE_KIND, text=text, subject=duty.subject, escalates=False
        )


@handles("duty.limit")
def passed(write: Write, duty_id: int) -> None:
    duty = _untold(duty_id, "duty.limit_passed")
    if duty and duty.limit_at <= write.now:
        said = f"was to be off duty by {duties.written(write, duty.limit_at)}, and is not recorded off."
        duties.record(write, duty, "limit_passed", said)
        notices.tell_supervisors(write, text=f"{duty.who} {said}", subject=duty.subject)


def _untold(duty_id: int, event: str) -> Duty | None:
    """A restated limit leaves its old deadlines behind, and they must not say the same thing again."""
    duty = selectors.duties().filter(id=duty_id, off_duty_at=None).first()
    said = Entry.objects.filter(subject=f"duty:{duty_id}", event__in=[event, "duty.limit_restated"])
    return None if said.order_by("ordinal").values_list("event", flat=True).last() == event else duty
