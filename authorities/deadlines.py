"""Time never frees track. When a time limit passes, people are told and the authority stays as it is."""

from authorities import selectors
from authorities.models import HALF_ISSUED, Authority
from authorities.services import frame
from notices import services as notices
from notices.sweep import handles
from railroad.writes import Write
from rulebook import times


@handles("authority.warning")
def warn(write: Write, authority_id: int) -> None:
    if (authority := _live(authority_id)) and authority.until:
        by = times.written(authority.until, authority.time_zone, today=write.now)
        _tell(write, authority, "time_limit", f"{authority.title} ends at {by}. Clear or get more time.")


@handles("authority.overdue")
def overdue(write: Write, authority_id: int) -> None:
    if (authority := _live(authority_id)) and authority.until:
        since = times.written(authority.until, authority.time_zone, today=write.now)
        text = f"{authority.title} is overdue since {since}. Protection continues. Clear or get more time."
        frame.record(write, authority, "overdue", text)
        notices.withdraw(write, subject=authority.subject, kinds=["time_limit"])
        _tell(write, authority, "overdue", text)


@handles("authority.half_issued")
def half_issued(write: Write, authority_id: int) -> None:
    if (authority := _live(authority_id)) and authority.state in HALF_ISSUED:
        text = f"{authority.title} holds track but has not been put in effect. Finish it or end it."
        _tell(write, authority, "half_issued", text)


def _live(authority_id: int) -> Authority | None:
    return selectors.authorities().filter(pk=authority_id, ended_at=None).first()


def _tell(write: Write, authority: Authority, kind: str, text: str) -> None:
    notices.tell(
        write,
        authority.holder,
        kind=kind,
        text=text,
        subject=authority.subject,
        authority_id=authority.pk,
        escalates=kind != "time_limit",
    )
