"""Taking a holder's statements when it gives up track, by release or by replacement (6.3, 8.3, 14.7)."""

from collections.abc import Callable, Sequence
from functools import partial

from authorities import selectors, stored, terms
from authorities.drafts import LeftBehind, Statements
from authorities.models import Authority, Hazard
from authorities.services import hazards, switches
from bulletins import selectors as bulletin_lines
from bulletins import services as bulletins
from bulletins.drafts import LineDraft
from claims import services as claims
from railroad.writes import Write
from rulebook import limits, names, releases
from rulebook.errors import BadInput, Refusal, inside
from rulebook.releases import Position
from rulebook.restrictions import Form
from rulebook.territory import Span, Subdivision, Switch
from rulebook.uses import Range, Use


def keep_hazards(write: Write, authority: Authority, said: Statements) -> None:
    """Whatever becomes of the request, what it says is wrong with the track goes on record."""
    write.even_if_refused += [
        partial(_report_by_name, write, authority, name, position)
        for name, position in said.switches or ()
        if position != Position.NORMAL
    ]
    write.even_if_refused += _left_behind(write, authority, said)


def require_no_hazards(said: Statements) -> None:
    """For a request that gives up no track. It would not record them, and they must not be lost in silence."""
    reported = {
        "switches": any(position != Position.NORMAL for _, position in said.switches or ()),
        "equipment_left": said.equipment_left,
        "restrictions_left": said.restrictions_left,
    }
    for field, given in reported.items():
        if given:
            raise BadInput(field, "This goes only with a release or a replacement. Report it by itself.")


def on_replacement(write: Write, old: Authority, new: Use, location: str, said: Statements) -> None:
    dropped = releases.dropped(old.use.limits, new.limits)
    claims.note_removal(write, old.claim, keeping=new.spans)
    where = releases.check_location(write.territory, old.use, new, location) if dropped or location else []
    take(write, old, dropped, said, whole=False, holder_at=where)
    leave_behind(write, old, said)


def take(
    write: Write,
    authority: Authority,
    given_up: Sequence[Span],
    said: Statements,
    *,
    whole: bool,
    holder_at: Sequence[Range] = (),
) -> None:
    territory, use = write.territory, authority.use
    stated = _report_switches(write, authority, said)
    if not use.holder.is_train:
        releases.check_shared(said.shared, selectors.sharers(authority), whole=whole)
    if not given_up:
        return
    for permit in selectors.coordinations(authority.pk):
        if any(span.overlap(working) for span in given_up for working in permit.use.spans):
            detail = f"{permit.holder.title} has working limits there and must release them first."
            raise Refusal("coordination_in_effect", "6.3.1", detail)
    still_open = authority.open_switches.filter(cleared_at=None).values_list("switch", flat=True)
    left_open = [
        each for each in map(territory.switches.__getitem__, still_open) if whole or any(map(each.fouled_by, given_up))
    ]
    releases.check_switches(use, None if said.switches is None else stated, left_open=left_open)
    releases.check_cleared_main(_cleared_at(write, use, given_up, said, holder_at), stated)
    if use.holder.is_train:
        releases.check_train_complete(territory, given_up, said.train_complete)


def leave_behind(write: Write, authority: Authority, said: Statements) -> None:
    for record in _left_behind(write, authority, said):
        record()


def _cleared_at(
    write: Write, use: Use, given_up: Sequence[Span], said: Statements, holder_at: Sequence[Range]
) -> list[Switch]:
    """The hand switches at which the holder has cleared the main track (14.7)."""
    territory = write.territory
    exits = releases.exit_switches(territory, use.limits, given_up)
    if not said.left_at:
        return [switch for limit, switch in exits if not releases.short_of_end(holder_at, limit)]
    left = releases.place(territory, use.limits, said.left_at, field="left_at")
    if not releases.within(left, use.limits):
        raise Refusal("outside_the_limits", "14.3.1", f"{left[0].first} is not within the limits.")
    there = [names.find(said.left_at, territory.subdivisions[each.subdivision_id].switches) for each in left]
    used = [switch for switch in there if switch and releases.must_be_reported(territory, switch)]
    return used + [switch for limit, switch in exits if not releases.short_of_end(left, limit)]


def _report_switches(write: Write, authority: Authority, said: Statements) -> dict[Switch, Position]:
    issued = stored.load_limits(authority.issued_limits)
    stated: dict[Switch, Position] = {}
    for index, (name, position) in enumerate(said.switches or ()):
        switch = terms.switch(write.territory, issued, name, field=f"switches[{index}].name")
        if stated.setdefault(switch, position) != position:
            raise Refusal("switch_stated_twice", "8.3", f"{switch.name} is stated in two positions.")
    for switch, position in stated.items():
        # A misheard name must not take protection off a switch that this holder was never near.
        elsewhere = Hazard.objects.filter(switch=switch.id, cleared_at=None).exclude(answerable=authority)
        if position == Position.NORMAL and not any(switch.touched_by(each.span) for each in issued) and elsewhere:
            detail = f"{switch.name} is outside these limits. Its position needs a report from someone at the switch."
            raise Refusal("switch_not_held", "8.3", detail)
        stale = _is_stale(authority, switch, said)
        switches.report(write, switch, position, by=authority.holder, authority=authority, stale=stale)
    return stated


def _is_stale(authority: Authority, switch: Switch, said: Statements) -> bool:
    """A release says how the holder left a switch. Someone else may have reversed it since."""
    reversal = Hazard.objects.filter(switch=switch.id, kind=Hazard.Kind.SWITCH_REVERSED, cleared_at=None).first()
    if reversal is None:
        return False
    if said.on_paper_at and said.on_paper_at <= reversal.reported_at:
        return True
    return reversal.answerable_id != authority.pk and not any(map(switch.touched_by, authority.use.spans))


def _report_by_name(write: Write, authority: Authority, name: str, position: Position) -> None:
    switch = terms.switch(write.territory, stored.load_limits(authority.issued_limits), name, field="switches")
    switches.report(write, switch, position, by=authority.holder, authority=authority)


def _left_behind(write: Write, authority: Authority, said: Statements) -> list[Callable[[], object]]:
    return [
        *(partial(_leave_equipment, write, authority, index, each) for index, each in enumerate(said.equipment_left)),
        *(partial(_leave_speed, write, authority, index, each) for index, each in enumerate(said.restrictions_left)),
    ]


def _spans(write: Write, authority: Authority, left: LeftBehind) -> list[Span]:
    def look_up(subdivision: Subdivision) -> list[Span]:
        return limits.restricted(write.territory, subdivision, left.where.track, left.where.first, left.where.last)

    held = stored.load_limits(authority.issued_limits)
    found = limits.on_each(write.territory, held, look_up, left.where.subdivision)
    for spans in found:
        if any(span.touches(limit.span) for span in spans for limit in held):
            return spans
    raise Refusal("outside_the_limits", "14.2", f"{left.where.first} to {left.where.last} is not on these limits.")


def _leave_equipment(write: Write, authority: Authority, index: int, left: LeftBehind) -> None:
    with inside(f"equipment_left[{index}]"):
        hazards.on_track(
            write, Hazard.Kind.EQUIPMENT_LEFT, _spans(write, authority, left), left.text, by=authority.holder
        )


def _leave_speed(write: Write, authority: Authority, index: int, left: LeftBehind) -> None:
    with inside(f"restrictions_left[{index}]"):
        spans = _spans(write, authority, left)
    # It may be on record already, from a release that was refused for something else.
    # One with times, or one that protects a report, ends for reasons of its own and cannot stand in for it.
    lines = bulletin_lines.touching(write.territory, spans)
    lasting = [line.restriction for line in lines if not (line.starts or line.until or line.bulletin.source)]
    if not any((line.spans, line.mph, line.text) == (tuple(spans), left.mph, left.text) for line in lasting):
        draft = LineDraft(left.where.track, left.where.first, left.where.last, mph=left.mph, text=left.text)
        bulletins.issue(write, form=Form.A, lines=[draft], subdivision_id=spans[0].subdivision_id)
