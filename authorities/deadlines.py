"""Time never frees track. When a time limit passes, people are told and the authority stays as it is."""

from datetime import datetime

from authorities import selectors
from authorities.models import HALF_ISSUED, Authority
from authorities.services import frame
from notices import services as notices
from notices.sweep import Due, handles_together
from railroad.writes import Write
from rulebook import times


@handles_together("authority.warning")
def warn(due: Due) -> None:
    words = [
        _word(write, each, "time_limit", f"{each.title} ends at {_until(each, write.now)}. Clear or get more time.")
        for write, each in _live(due)
    ]
    notices.tell_all(words, escalates=False)


@handles_together("authority.overdue")
def overdue(due: Due) -> None:
    words = []
    for write, each in _live(due):
        text = f"{each.title} is overdue since {_until(each, write.now)}. Protection continues. Clear or get more time."
        frame.record(write, each, "overdue", text)
        words.append(_word(write, each, "overdue", text))
    notices.withdraw_all({word.subject: word.write for word in words}, kinds=["time_limit"])
    notices.tell_all(words)


@handles_together("authority.half_issued")
def half_issued(due: Due) -> None:
    advice = "holds track but has not been put in effect. Finish it or end it."
    waiting = [(write, each) for write, each in _live(due) if each.state in HALF_ISSUED]
    notices.tell_all([_word(write, each, "half_issued", f"{each.title} {advice}") for write, each in waiting])


def _live(due: Due) -> list[tuple[Write, Authority]]:
    found = selectors.authorities().filter(ended_at=None).in_bulk([authority_id for _, authority_id in due])
    return [(write, found[authority_id]) for write, authority_id in due if authority_id in found]


def _until(authority: Authority, now: datetime) -> str:
    assert authority.until, "Only a time limit sets these deadlines, and it is never edited."
    return times.written(authority.until, authority.time_zone, today=now)


def _word(write: Write, authority: Authority, kind: str, text: str) -> notices.Word:
    return notices.Word(write, authority.holder, kind, text, authority.subject, authority.pk)
