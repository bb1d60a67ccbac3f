"""Working under a Form B: the comparison, sharing, and instructions to those who pass (15.2, 21.4.7)."""

from collections.abc import Sequence

from bulletins import groups, occupancy, reliefs, selectors
from bulletins.models import Bulletin, Instruction, Line, LineShare
from bulletins.services import NOT_PROTECTED, on_line, record, require_foremans_word
from notices import services as notices
from railroad import selectors as railroad
from railroad import services as people
from railroad.models import Employee
from railroad.writes import Write
from rulebook import limits, points, restrictions
from rulebook.errors import BadInput, Refusal, inside
from rulebook.restrictions import Form


def confirm(
    *,
    bulletin_id: int,
    number: int,
    dispatcher: Employee,
    by: str,
    blocks_applied: bool = False,
    crossovers_secured: bool = False,
) -> Bulletin:
    """The foreman compares the line with the dispatcher. Only from now does it protect anyone.

    A closure that was issued ahead takes effect here, and a line with a relief named passes to them at theirs.
    """
    with on_line(bulletin_id, number, dispatcher, "confirm") as (write, line):
        write.require_desk()
        secured = {"blocks_applied": blocks_applied, "crossovers_secured": crossovers_secured}
        if line.relief and by and railroad.holder(by, field="by") == line.relief:
            reliefs.take_over(write, line, **secured)
            # Taking over next week's work must not start it today.
            if line.is_in_effect or line.restriction.is_ahead(write.now):
                return line.bulletin
        elif line.confirmed_at or not (line.foreman or line.scheduled):
            if line.relief:
                detail = f"{line.title} waits for the comparison of its relief, {line.relief.title}."
                raise Refusal("not_the_foreman", Form(line.bulletin.form).rule, detail)
            raise Refusal("wrong_state", "15.2.3", f"{line.title} has no foreman, or has been compared already.")
        require_foremans_word(write, line, by)
        if line.foreman:
            people.require_qualified(line.foreman, zone=write.zone)
        _check_track(write, line, **secured)
        line.confirmed_at = write.now
        line.save(update_fields=["confirmed_at"])
        said = [f"{line.foreman.title} compared {line.title.lower()} with the dispatcher."] if line.foreman else []
        said += [f"The track is clear, and {line.title.lower()} takes it out of service now."] if line.scheduled else []
        record(write, line, "bulletin.confirmed", " ".join(said), blocks=blocks_applied, crossovers=crossovers_secured)
        notices.withdraw(write, subject=line.subject, kinds=[NOT_PROTECTED, notices.ESCALATION])
        return line.bulletin


def _check_track(write: Write, line: Line, *, blocks_applied: bool, crossovers_secured: bool) -> None:
    territory, spans = write.territory, line.restriction.spans
    lapped = [other.restriction for other in selectors.overlapping(territory, spans)]
    if line.scheduled:
        there = selectors.holders_and_routes(territory, spans)
        restrictions.check_closing(line.restriction, lapped, there, now=write.now, zone=write.zone)
        return
    restrictions.check_confirm(
        territory,
        line.restriction,
        lapped=lapped,
        holders=selectors.holders_of(territory, spans),
        untold=selectors.untold(territory, line),
        blocks_applied=blocks_applied,
        crossovers_secured=crossovers_secured,
        now=write.now,
    )


def _require_in_effect(line: Line) -> None:
    if line.bulletin.form != Form.B or not line.confirmed_at:
        raise Refusal("not_in_effect", "21.4.1", f"{line.title} is not a Form B that has been compared.")


def share(*, bulletin_id: int, number: int, employee: str, actor: Employee) -> LineShare:
    with on_line(bulletin_id, number, actor, "share") as (write, line):
        sharer = railroad.employee(employee)
        _require_in_effect(line)
        if line.starts and write.now < line.starts:
            raise Refusal("not_in_effect", "21.4.7", f"The time of {line.title.lower()} has not begun.")
        if sharer.holder == line.foreman or line.shares.filter(employee=sharer, cleared_at=None).exists():
            raise Refusal("already_inside", "21.4.7", f"{sharer.name} is already under this Form B.")
        people.require_qualified(sharer.holder, zone=write.zone)
        assert line.foreman
        groups.require_room(line.foreman, [sharer])
        summary = f"{sharer.name} was briefed, repeated, and shares {line.title.lower()}."
        record(write, line, "bulletin.shared", summary, employee=sharer.username)
        return LineShare.objects.create(line=line, employee=sharer, joined_at=write.now)


def clear_share(*, bulletin_id: int, number: int, share_id: int, actor: Employee) -> LineShare:
    for_self = LineShare.objects.filter(id=share_id, employee=actor).exists()
    with on_line(bulletin_id, number, actor, "share", for_self=for_self) as (write, line):
        found = line.shares.select_related("employee").get(id=share_id)
        if found.cleared_at:
            raise Refusal("wrong_state", "21.4.7", f"{found.employee.name} is already clear.")
        found.cleared_at = write.now
        found.save()
        summary = f"{found.employee.name} is clear of {line.title.lower()}."
        record(write, line, "bulletin.share_cleared", summary, employee=found.employee.username)
        return found


def instruct(
    *,
    bulletin_id: int,
    number: int,
    actor: Employee,
    holder: str,
    red_flag: str,
    speed: str,
    repeated: bool,
    mph: int | None = None,
    track: str = "",
    without_stopping: bool = False,
    speeds: Sequence[tuple[int, str, str]] = (),
    stop_at: str = "",
    fouling: str = "",
    track_clear: bool = False,
    workers_advised: bool = False,
) -> Instruction:
    """Record the foreman's instructions to a train or track car, once it has repeated them."""
    with on_line(bulletin_id, number, actor, "instruction") as (write, line):
        movement = railroad.holder(holder)
        _require_in_effect(line)
        if (speed == "mph") != (mph is not None):
            raise BadInput("mph", "Give a figure when the speed is `mph`, and only then.")
        if not track_clear and not (speed == "restricted" and workers_advised):
            detail = "The track ahead must be clear, or the movement at restricted speed with everyone advised."
            raise Refusal("track_not_clear", "15.2.4", detail)
        if not repeated:
            raise Refusal("not_repeated", "15.2", "The instructions must be repeated before they are followed.")
        subdivision = write.territory.subdivisions[line.bulletin.subdivision_id]
        more = []
        for index, (limit, first, last) in enumerate(speeds):
            with inside(f"speeds[{index}]"):
                ends = [_within(write, line, text, key) for key, text in (("from", first), ("to", last))]
            more.append(f"Do not exceed {limit} MPH between {ends[0]} and {ends[1]}.")
        if stop_at:
            more.append(
                f"Stop at {_within(write, line, stop_at, 'stop_at')} until additional instructions are received."
            )
        if fouling:
            more.append(f"Men or equipment fouling {subdivision.track(fouling).name}.")
        wording = restrictions.instructions(
            holder=movement.title,
            red_flag=_within(write, line, red_flag, "red_flag"),
            speed={"maximum": "maximum authorized speed", "restricted": "restricted speed"}.get(speed, f"{mph} MPH"),
            track=subdivision.track(track).name if track else "",
            without_stopping=without_stopping,
            more=more,
        )
        summary = f"Under {line.title.lower()}, and repeated: {wording}"
        record(write, line, "bulletin.instructed", summary, to=movement.name, track_clear=track_clear)
        write.told.add((movement.id, occupancy.instructions_under(line), occupancy.INSTRUCTIONS))
        return Instruction.objects.create(line=line, holder=movement, wording=wording, given_at=write.now)


def _within(write: Write, line: Line, text: str, field: str) -> str:
    subdivision = write.territory.subdivisions[line.bulletin.subdivision_id]
    point = points.resolve(subdivision, text, field=field)
    low, high = limits.extent(subdivision, line.from_mp, line.to_mp)
    if point.high.position < low or high < point.low.position:
        raise Refusal("outside_the_limits", "15.2", f"{point.name} is not within {line.title.lower()}.")
    return point.name
