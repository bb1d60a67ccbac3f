"""The switches of a paper authority that is entered as already released. Its release had to give their positions."""

from collections.abc import Callable
from functools import partial

from authorities import giving_up, terms
from authorities.drafts import Statements
from authorities.giving_up import GivingUp
from authorities.models import Authority, Hazard
from authorities.services import handled_switches, hazards, switches
from railroad.writes import Write
from rulebook import names
from rulebook.releases import Position
from rulebook.territory import Switch


def reports(write: Write, authority: Authority, said: Statements, *, are_recorded: bool) -> list[Callable[[], object]]:
    """Each records a switch left normal, or protects one whose position is owed and was not given (8.3).

    `are_recorded` says that the statements were taken already, for what the paper voided.
    """
    stated = said.switches or ()
    due = giving_up.switches_to_report(write.territory, GivingUp([authority], authority.use.spans, None))
    owed = [each for each in due if all(names.key(name) != names.key(each.name) for name, _ in stated)]
    normal = [] if are_recorded else [name for name, position in stated if position == Position.NORMAL]
    return [
        *(partial(_left_normal, write, authority, name) for name in normal),
        *(partial(_protect, write, authority, each) for each in owed),
    ]


def _left_normal(write: Write, authority: Authority, name: str) -> None:
    """It may be older than what is on record, so it takes no protection away."""
    switch = terms.switch(write.territory, authority.use.limits, name, field="switches")
    switches.report(write, switch, Position.NORMAL, by=authority.holder, authority=authority, stale=True)
    if not _is_protected(switch):
        handled_switches.note_restored(write, switch, by=authority.holder, authority=authority)


def _protect(write: Write, authority: Authority, switch: Switch) -> None:
    if not _is_protected(switch):
        text = (
            f"{switch.name} may be reversed: {names.mid_sentence(authority.title)} was released on paper with no word "
            "of it. Stop short of it and line it for your movement."
        )
        handled_switches.note_reversed(write, switch, by=authority.holder)
        hazards.record(write, Hazard.Kind.SWITCH_REVERSED, switch.zones, text, by=authority.holder, switch_id=switch.id)


def _is_protected(switch: Switch) -> bool:
    return Hazard.objects.filter(switch=switch.id, kind=Hazard.Kind.SWITCH_REVERSED, cleared_at=None).exists()
