"""A crew can report a switch restored and be wrong, so the first train over it approaches it prepared to stop."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime

from authorities import lineage
from authorities.models import Authority, Hazard, SwitchReport
from authorities.services import hazards
from claims import selectors as claims
from notices.models import Notice
from railroad.models import Holder
from railroad.writes import Write
from rulebook import hand_switches
from rulebook.territory import Span, Switch, SwitchKind
from rulebook.uses import Range

KIND = Hazard.Kind.SWITCH_HANDLED
_TEXT = "{} has been handled. Approach it prepared to stop, until you see that it is lined for your movement."


def note_restored(write: Write, switch: Switch, *, by: Holder, authority: Authority | None) -> None:
    if switch.kind != SwitchKind.HAND or not write.settings.check_handled_switches:
        return
    earlier = _warning(switch)
    if earlier and (earlier.reported_by, earlier.answerable) == (by, authority):
        return
    with _no_stand_in(write):
        # A train that was warned of the earlier handling may have gone by before this one.
        if earlier:
            hazards.clear(write, earlier, by=by)
        hazards.record(
            write, KIND, switch.zones, _TEXT.format(switch.name), by=by, switch_id=switch.id, answerable=authority
        )


def note_reversed(write: Write, switch: Switch, *, by: Holder) -> None:
    """The order to stop short of it takes the warning's place."""
    if earlier := _warning(switch):
        with _no_stand_in(write):
            hazards.clear(write, earlier, by=by)


def check(write: Write, switch: Switch, *, by: Holder) -> bool:
    """Take a report of normal as a second pair of eyes, if it is from an employee who did not handle the switch."""
    warning = None if by.is_train else _warning(switch)
    if warning is None or warning.reported_by == by:
        return False
    hazards.clear(write, warning, by=by)
    return True


def note_passed(
    write: Write,
    authority: Authority,
    given_up: Sequence[Span],
    *,
    holder_at: Sequence[Range],
    on_paper_at: datetime | None,
) -> None:
    """A train has given up this track behind it."""
    if not (authority.holder.is_train and authority.acknowledged_at):
        return
    passed = hand_switches.run_over(write.territory, authority.use, given_up, holder_at=holder_at)
    for warning in Hazard.objects.filter(switch__in=[each.id for each in passed], kind=KIND, cleared_at=None):
        in_time = on_paper_at is None or on_paper_at > warning.reported_at
        if in_time and _was_told(authority, warning) and not _was_there_first(authority, warning):
            hazards.clear(write, warning, by=authority.holder)


def _was_told(authority: Authority, warning: Hazard) -> bool:
    # Claims are numbered in order, so an authority with a lower id carries an older warning in the same words.
    if authority.pk > warning.pk and any(line["text"] == warning.text for line in authority.lines):
        return True
    told = Notice.objects.filter(holder=authority.holder, subject=warning.subject, kind=KIND)
    return told.exclude(acknowledged_at=None).exists()


def _was_there_first(authority: Authority, warning: Hazard) -> bool:
    """Whether this movement handled the switch itself, or had gone by before whoever did."""
    movement = [each.pk for each in lineage.of(authority)]
    if SwitchReport.objects.filter(switch=warning.switch_id, authority__in=movement).exists():
        return True
    handler = [each.pk for each in lineage.of(warning.answerable)] if warning.answerable else []
    ahead = {claim for followed in claims.followed_by(handler).values() for claim in followed}
    return not {*handler, *ahead}.isdisjoint(movement)


def _warning(switch: Switch) -> Hazard | None:
    return Hazard.objects.filter(switch=switch.id, kind=KIND, cleared_at=None).first()


@contextmanager
def _no_stand_in(write: Write) -> Iterator[None]:
    """Renewing the warning removes no protection, and it must not pass for that of a reversal which a trainee lifts."""
    removals, restricted = len(write.removals), len(write.restricted)
    yield
    del write.removals[removals:], write.restricted[restricted:]
