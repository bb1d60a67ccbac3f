"""Taking a holder's statements when it gives up track, by release or by replacement (6.3, 8.3, 14.7)."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from authorities import giving_up, lineage, selectors, stored, terms
from authorities.drafts import Draft, LeftBehind, Statements
from authorities.giving_up import GivingUp
from authorities.models import Authority, Hazard
from authorities.services import frame, handled_switches, hazards, switches
from bulletins import selectors as bulletin_lines
from bulletins import services as bulletins
from bulletins.drafts import LineDraft
from claims import services as claims
from occupants import places
from occupants.models import Place
from railroad.writes import Write
from rulebook import limits, releases, replacements
from rulebook.approvals import Removal
from rulebook.errors import BadInput, Refusal, inside
from rulebook.limits import Limit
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


def keep_location(write: Write, old: Authority, draft: Draft) -> None:
    """Where the holder says that it is stands, even if that is why the replacement is refused."""
    if draft.location:
        on = [*old.subdivision_ids, *write.subdivision_ids]
        said = (write, old.holder, draft.location, Place.Source.REPLACEMENT)
        say_where = partial(places.record, *said, on=on, track=draft.location_track, subject=old.subject)
        write.even_if_refused.append(say_where)
        say_where()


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


def on_replacement(write: Write, old: Authority, new: Use, location: str, said: Statements, *, track: str = "") -> None:
    giving = giving_up.by_replacement(old, new)
    for each in giving.authorities:
        claims.note_removal(write, each.claim, keeping=new.spans)
    judge(write, giving, said, holder_at=giving_up.location(write.territory, giving, location, track))
    if lifted := replacements.lifted(write.territory, giving.uses, new):
        summary = f"The replacement of {old.title.lower()} lifts protection. {' '.join(lifted)}"
        frame.record(write, old, "protection_lifted", summary, lifted=lifted)
        if write.by_trainee:
            write.removals += [Removal(f"{old.pk} {text}", text.rstrip(".")) for text in lifted]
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
    """`judge`, for some or all of the track of one authority."""
    use = authority.use
    rest = tuple(replace(limit, span=span) for limit in use.limits for span in limit.span.without(given_up))
    keeping = None if whole else replace(use, limits=rest)
    judge(write, GivingUp([authority], given_up, keeping), said, holder_at=holder_at)


def judge(write: Write, giving: GivingUp, said: Statements, *, holder_at: Sequence[Range] = ()) -> None:
    """Record what is said of switches, and refuse unless all that has to be stated has been."""
    territory, authority = write.territory, giving.authorities[0]
    use = authority.use
    stated = _report_switches(write, giving, said)
    if not use.holder.is_train:
        releases.check_shared(said.shared, selectors.sharers(authority), whole=giving.keeping is None)
        giving_up.require_sharers_kept(giving)
    left_at = said.left_at if giving.spans else ""
    due = giving_up.switches_to_report(territory, giving, holder_at=holder_at, left_at=left_at)
    if not (giving.spans or due):
        return
    for permit in selectors.coordinations(authority.pk):
        if any(span.overlap(working) for span in giving.spans for working in permit.use.spans):
            detail = f"{permit.holder.title} has working limits there and must release them first."
            raise Refusal("coordination_in_effect", "6.3.1", detail)
    allowed = tuple(each for one in giving.uses for each in one.terms.may_leave_reversed)
    releases.check_switches(
        replace(use, terms=replace(use.terms, may_leave_reversed=allowed)),
        None if said.switches is None else stated,
        left_open=giving_up.switches_left_open(territory, giving),
    )
    releases.check_cleared_main(due, stated)
    if use.holder.is_train:
        releases.check_train_complete(territory, giving.spans, said.train_complete)
        there = giving_up.where_it_left(territory, giving, left_at) if left_at else holder_at
        # Track that a replacement drops has been run over only if the train is known to be beyond it.
        if there or not giving.is_replacement:
            handled_switches.note_passed(write, authority, giving.spans, holder_at=there, on_paper_at=said.on_paper_at)


def leave_behind(write: Write, authority: Authority, said: Statements) -> None:
    for record in _left_behind(write, authority, said):
        record()


def _report_switches(write: Write, giving: GivingUp, said: Statements) -> dict[Switch, Position]:
    authority = giving.authorities[0]
    issued = _as_issued(authority)
    stated: dict[Switch, Position] = {}
    for index, (name, position) in enumerate(said.switches or ()):
        switch = terms.switch(write.territory, issued, name, field=f"switches[{index}].name")
        if stated.setdefault(switch, position) != position:
            raise Refusal("switch_stated_twice", "8.3", f"{switch.name} is stated in two positions.")
    for switch, position in stated.items():
        if position != Position.NORMAL:
            switches.report(write, switch, position, by=authority.holder, authority=authority)
            continue
        # A misheard name must not pass for word of a switch that this holder was never near.
        if not any(switch.touched_by(each.span) for each in issued):
            elsewhere = Hazard.objects.filter(switch=switch.id, cleared_at=None).exclude(answerable=authority)
            if elsewhere.exclude(kind=Hazard.Kind.SWITCH_HANDLED):
                detail = f"{switch.name} is outside these limits. It needs a report from someone at the switch."
                raise Refusal("switch_not_held", "8.3", detail)
        held = any(switch.touched_by(each.span) for each in giving.limits)
        switches.left_normal(write, switch, authority, still_held=held, on_paper_at=said.on_paper_at)
    return stated


def _as_issued(authority: Authority) -> list[Limit]:
    return [limit for each in lineage.voided_with(authority) for limit in stored.load_limits(each.issued_limits)]


def _report_by_name(write: Write, authority: Authority, name: str, position: Position) -> None:
    switch = terms.switch(write.territory, _as_issued(authority), name, field="switches")
    switches.report(write, switch, position, by=authority.holder, authority=authority)


def _left_behind(write: Write, authority: Authority, said: Statements) -> list[Callable[[], object]]:
    return [
        *(partial(_leave_equipment, write, authority, index, each) for index, each in enumerate(said.equipment_left)),
        *(partial(_leave_speed, write, authority, index, each) for index, each in enumerate(said.restrictions_left)),
    ]


def _spans(write: Write, authority: Authority, left: LeftBehind) -> list[Span]:
    def look_up(subdivision: Subdivision) -> list[Span]:
        return limits.restricted(write.territory, subdivision, left.where.track, left.where.first, left.where.last)

    held = _as_issued(authority)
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
        bulletins.issue(
            write, form=Form.A, lines=[draft], subdivision_id=spans[0].subdivision_id, placed_by=authority.holder
        )
