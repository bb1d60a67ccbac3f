"""Supervisors hear of a defect that has no speed and that the desk has not reviewed."""

from field import selectors
from notices import services as notices
from notices.sweep import handles
from railroad.writes import Write


@handles("defect.unreviewed")
def escalate(write: Write, defect_id: int) -> None:
    if defect := selectors.defects().filter(id=defect_id, reviewed_at=None).first():
        text = f"The dispatcher has not reviewed a defect on {defect.subdivision.name}. {defect.summary}"
        notices.tell_supervisors(write, text=text, subject=defect.subject)
