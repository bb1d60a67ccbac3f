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
from bulletins.models import Line
from bulletins.reported_lines import covering
from claims import services as claims
from occupants import places
from occupants.models import Place
from railroad.models import Holder
from railroad.writes import Write
from rulebook import footprint, releases, replacements, reported_track
from rulebook.approvals import Removal
from rulebook.errors import BadInput, Refusal, inside
from rulebook.limits import Limit
from rulebook.releases import Position
from rulebook.reported_track import Reported
from rulebook.restrictions import Form
from rulebook.territory import Span, Switch, TrackKind
from rulebook.uses import Range, Use


def keep_hazards(write: Write, authority: Authority, said: Statements) -> None:
    """Whatever becomes of the request, what it says is wrong with the track goes on record."""
    write.even_if_refused += hazard_reports(write, authority, said)


def hazard_reports(write: Write, authority: Authority, said: Statements) -> list[Callable[[], object]]:
    """Each records one thing that these statements say is wrong with the track."""
    wrong = [(name, position) for name, position in said.switches or () if position != Position.NORMAL]
    return [
        *(partial(_report_by_name, write, authority, *each) for each in wrong),
        *_left_behind(write, authority, said),
    ]


def keep_location(write: Write, old: Authority, draft: Draft) -> None:
    """Where the holder says that it is stands, even if that is why the replacement is refused."""
    if draft.location:
        on = [*old.subdivision_ids, *write.subdivision_ids]
        how = {"on": on, "track": draft.location_track, "subject": old.subject}
        places.record_even_if_refused(write, old.occupant, draft.location, Place.Source.REPLACEMENT, **how)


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
    """A place that is unknown, or well off the limits, may be a misheard one on them, so the track is not given up.

    What was reported is protected all the same, by `keep_hazards`.
    """
    for field in ("equipment_left", "restrictions_left"):
        for index, left in enumerate(getattr(said, field)):
            with inside(f"{field}[{index}]"):
                place = _place(write, authority, left)
                if place.unknown:
                    raise place.unknown
            if not _is_beside(write, authority, place):
                detail = (
                    f"{left.where.first} to {left.where.last} is not on these limits. It has been protected there. "
                    "Check the place with the holder, then send this again without it, or with the right place."
                )
                raise Refusal("outside_the_limits", "14.2", detail)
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
        *(partial(_leave_equipment, write, authority, each) for each in said.equipment_left),
        *(partial(_leave_speed, write, authority, each) for each in said.restrictions_left),
    ]


def _place(write: Write, authority: Authority, left: LeftBehind) -> Reported:
    """On the limits if it can be read so, or else on their subdivisions, or else over a junction."""
    territory, where = write.territory, left.where
    locked = territory.with_neighbours(write.subdivision_ids)
    ids = [*(limit.span.subdivision_id for limit in _as_issued(authority)), *sorted(locked)]
    if where.subdivision:
        ids = [territory.subdivision(where.subdivision).id]
        if ids[0] not in locked:
            raise BadInput("subdivision", "These limits do not lead there. Report it by itself.")
    found, errors = [], []
    for subdivision in (territory.subdivisions[each] for each in dict.fromkeys(ids)):
        try:
            found.append(reported_track.read(territory, subdivision, where.track, where.first, where.last))
        except (BadInput, Refusal) as error:
            errors.append(error)
    if not found:
        raise errors[0]
    return min(found, key=lambda each: (not _is_beside(write, authority, each), bool(each.doubt)))


def _is_beside(write: Write, authority: Authority, place: Reported) -> bool:
    """On the limits, or on a siding or spur whose switch is within them."""
    held = [limit.span for limit in _as_issued(authority)]
    tracks = write.territory.tracks
    reached = {
        span.track_id
        for span in footprint.around(write.territory, held)
        if tracks[span.track_id].kind != TrackKind.MAIN
    }
    return any(span.track_id in reached for span in place.spans) or bool(
        footprint.reached(write.territory, place.spans, held)
    )


def _leave_equipment(write: Write, authority: Authority, left: LeftBehind) -> None:
    place = _place(write, authority, left)
    there = write.on(place.subdivision.id) if place.subdivision.id not in write.subdivision_ids else write
    hazards.on_track(there, Hazard.Kind.EQUIPMENT_LEFT, place.spans, left.text, by=authority.holder, remark=place.doubt)


def _leave_speed(write: Write, authority: Authority, left: LeftBehind) -> None:
    place = _place(write, authority, left)
    # It may be on record already, from someone else or from a release that was refused for something else.
    # One with times, or one that protects a report, ends for reasons of its own and cannot stand in for it.
    lines = bulletin_lines.touching(write.territory, place.spans)
    lasting = [line for line in lines if not (line.starts or line.until or line.bulletin.source)]
    wanted = []
    for part, draft in zip(place.parts, covering(place, LineDraft(mph=left.mph, text=left.text)), strict=True):
        asked = (set(replace(place, parts=(part,)).spans), draft.mph, draft.text)
        if same := next(
            (line for line in lasting if (set(line.restriction.spans), line.mph, line.text) == asked), None
        ):
            _note_placer(write, same, authority.holder)
        else:
            wanted.append(draft)
    if wanted:
        there = write.on(place.subdivision.id) if place.subdivision.id not in write.subdivision_ids else write
        bulletins.issue(
            there, form=Form.A, lines=wanted, subdivision_id=place.subdivision.id, placed_by=authority.holder
        )


def _note_placer(write: Write, line: Line, holder: Holder) -> None:
    """Whoever leaves a restriction that is there already relies on it too, and is told when it is voided."""
    if not line.bulletin.placed_by.filter(id=holder.id).exists():
        line.bulletin.placed_by.add(holder)
        summary = f"{holder.title} also leaves this restriction. {line.announcement}"
        bulletins.record(write.on(line.bulletin.subdivision_id), line, "bulletin.placed_again", summary, by=holder.name)
