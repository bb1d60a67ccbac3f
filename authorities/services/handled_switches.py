"""A crew can report a switch restored and be wrong, so the first train over it approaches it prepared to stop."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from authorities import lineage
from authorities.models import Authority, Hazard, SwitchReport
from authorities.services import hazards
from bulletins import selectors as bulletins
from claims import selectors as claims
from occupants.models import Need
from railroad.models import Holder
from railroad.writes import Write
from rulebook import hand_switches
from rulebook.territory import Span, Switch, SwitchKind
from rulebook.uses import Range

KIND = Hazard.Kind.SWITCH_HANDLED
_TEXT = "{} has been handled. Approach it prepared to stop, until you see that it is lined for your movement."


def note_restored(write: Write, switch: Switch, *, by: Holder, authority: Authority | None) -> None:
    if switch.kind != SwitchKind.HAND or not (write.settings.check_handled_switches or _signals_are_out(write, switch)):
        return
    earlier = _warning(switch)
    if earlier and (earlier.reported_by, earlier.answerable) == (by, authority):
        return
    # The warning is milder than a reversal, so it must not spare a trainee the countersignature for lifting one.
    write.removals[:] = [replace(each, restricted=()) for each in write.removals]
    # A train that was warned of the earlier handling may have gone by before this one.
    if earlier:
        _supersede(write, earlier, by=by)
    text = _TEXT.format(switch.name)
    hazards.record(write, KIND, switch.zones, text, by=by, switch_id=switch.id, answerable=authority)


def _signals_are_out(write: Write, switch: Switch) -> bool:
    """Under a suspension, or any other open report of signal trouble, no signal can be trusted to show it open."""
    over_it = bulletins.touching(write.territory, switch.zones)
    return any(line.bulletin.source.startswith("signal_trouble:") for line in over_it)


def note_reversed(write: Write, switch: Switch, *, by: Holder) -> None:
    """The order to stop short of it takes the warning's place."""
    if earlier := _warning(switch):
        _supersede(write, earlier, by=by)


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
    told = Need.objects.filter(holder=authority.holder, about=warning.pk, ended_at=None).exclude(acknowledged_at=None)
    return told.exclude(acknowledged_via=Need.Via.OWN).exists()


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


def _supersede(write: Write, warning: Hazard, *, by: Holder) -> None:
    """Something at least as strict takes its place, so this removes no protection."""
    removals = len(write.removals)
    hazards.clear(write, warning, by=by)
    del write.removals[removals:]
