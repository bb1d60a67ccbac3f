"""A Form B or closed track passes to another foreman, or gets its first. The line stays in force throughout."""

from dataclasses import replace
from datetime import timedelta

from audit.models import Irregularity
from bulletins import groups, selectors, services
from bulletins.models import Bulletin, Line, Relief
from bulletins.services import RELIEF_OFFERED, on_line, record, tell_about
from notices import services as notices
from railroad import selectors as railroad
from railroad import services as people
from railroad.models import Employee, Holder
from railroad.writes import Write
from rulebook import names, restrictions
from rulebook.errors import BadInput, Refusal
from rulebook.restrictions import WITH_FOREMAN, Form


def name_relief(
    *, bulletin_id: int, number: int, employee: str, actor: Employee, by: str = "", reason: str = ""
) -> Bulletin:
    """On the foreman's word, or a supervisor's `reason`. It takes the place of any relief that was named before."""
    with on_line(bulletin_id, number, actor, "relief", for_supervisor=True) as (write, line):
        form, incoming = Form(line.bulletin.form), railroad.employee(employee).holder
        if form not in WITH_FOREMAN:
            raise Refusal("wrong_state", form.rule, "Only a Form B or track out of service has a foreman.")
        overriding = actor.role == Employee.Role.SUPERVISOR and not (line.foreman and write.speaks_for(line.foreman))
        if overriding and not reason:
            raise BadInput("reason", "Say why this is not done on the foreman's word, through the desk.")
        if not overriding:
            services.require_foremans_word(write, line, by)
        if incoming == line.foreman:
            raise Refusal("already_the_foreman", form.rule, f"{incoming.title} is its foreman already.")
        _check_fit(write, line, incoming)
        if line.relief and line.relief != incoming:
            _drop(write, line)
        notices.withdraw(write, subject=line.subject, kinds=[RELIEF_OFFERED])
        line.relief, line.relief_reason = incoming, reason if overriding else ""
        line.save(update_fields=["relief", "relief_reason"])
        text = f"{incoming.title} is to take over {line.title.lower()}{_from(line.foreman)}."
        marked = {"irregularity": Irregularity.PASSED_UNASKED} if overriding else {}
        why = f" {actor.name} ordered it: {reason}" if overriding else f" {reason}".rstrip()
        record(write, line, "bulletin.relief_named", text + why, employee=incoming.name, **marked)
        text += f" It is not yours until you have compared it with the dispatcher. It reads: {line.reading}"
        tell_about(write, line, incoming, RELIEF_OFFERED, text)
        return line.bulletin


def cancel_relief(*, bulletin_id: int, number: int, actor: Employee) -> Bulletin:
    """By the desk, a supervisor or either foreman. The line stays with the foreman that it has."""
    declining = Line.objects.filter(bulletin=bulletin_id, number=number, relief__employee=actor).exists()
    with on_line(bulletin_id, number, actor, "relief", for_self=declining, for_supervisor=True) as (write, line):
        # The relief may have been changed while this waited for the lock.
        if line.relief is None or (declining and not write.speaks_for(line.relief)):
            raise Refusal("wrong_state", Form(line.bulletin.form).rule, f"{line.title} has no such relief waiting.")
        _drop(write, line)
        return line.bulletin


def _drop(write: Write, line: Line) -> None:
    assert line.relief
    dropped, line.relief, line.relief_reason = line.relief, None, ""
    line.save(update_fields=["relief", "relief_reason"])
    stays = f" It stays with {line.foreman.title}." if line.foreman else ""
    text = f"{dropped.title} is not to take over {line.title.lower()}.{stays}"
    record(write, line, "bulletin.relief_cancelled", text, employee=dropped.name)
    notices.withdraw(write, subject=line.subject, kinds=[RELIEF_OFFERED])
    for holder in (dropped, line.foreman):
        if holder and not write.speaks_for(holder):
            tell_about(write, line, holder, "relief_cancelled", text)


def take_over(write: Write, line: Line, *, blocks_applied: bool, crossovers_secured: bool) -> None:
    """The relief has compared the line. It is theirs from this moment, with everyone who shares it."""
    assert line.relief
    outgoing, incoming, reason = line.foreman, line.relief, line.relief_reason
    _check_fit(write, line, incoming)
    _check_track(write, line, incoming)
    if line.is_in_effect:
        restrictions.check_secured(
            write.territory, line.restriction, blocks_applied=blocks_applied, crossovers_secured=crossovers_secured
        )
        line.confirmed_at = line.confirmed_at or write.now
    Relief.objects.create(line=line, outgoing=outgoing, incoming=incoming, reason=reason, passed_at=write.now)
    line.foreman, line.relieved_at, line.relief, line.relief_reason = incoming, write.now, None, ""
    line.save(update_fields=["foreman", "confirmed_at", "relieved_at", "relief", "relief_reason"])
    line.shares.filter(employee__holder=incoming, cleared_at=None).update(cleared_at=write.now)
    text = f"{incoming.title} compared {line.title.lower()} and has taken it over{_from(outgoing)}."
    if inside := selectors.sharers(line).inside:
        text += f" It is still shared by {names.listed(inside)}."
    relieved = {"employee": outgoing.name} if outgoing else {}
    record(write, line, "bulletin.relieved", text, blocks=blocks_applied, crossovers=crossovers_secured, **relieved)
    notices.withdraw(write, subject=line.subject, kinds=[RELIEF_OFFERED, services.NOT_PROTECTED, *services.REMINDERS])
    if outgoing:
        tell_about(write, line, outgoing, "relieved", f"{text} You are no longer its foreman.")
    _pass_time_limit(write, line, is_first=outgoing is None)


def _from(outgoing: Holder | None) -> str:
    return f" from {outgoing.title}" if outgoing else " as its first foreman"


def _check_fit(write: Write, line: Line, incoming: Holder) -> None:
    people.require_qualified(incoming, zone=write.zone)
    groups.require_room(incoming, [each.employee for each in line.shares.filter(cleared_at=None)])


def _check_track(write: Write, line: Line, incoming: Holder) -> None:
    """Lines that are passing to the same relief do not hold each other up, nor does the foul time of a foreman who
    cannot answer: it can be passed on only once the Form B has been.
    """
    territory, spans = write.territory, line.restriction.spans
    lapped = [other.restriction for other in selectors.overlapping(territory, spans) if other.relief_id != incoming.id]
    holders = [] if line.relief_reason else selectors.holders_of(territory, spans)
    passed = replace(line.restriction, foreman=incoming.party)
    restrictions.check_relief(passed, line.restriction.foreman, lapped, holders, now=write.now, zone=write.zone)


def _pass_time_limit(write: Write, line: Line, *, is_first: bool) -> None:
    """The deadlines stand, but the new foreman needs any reminder that has already gone to the old one."""
    if is_first:
        services.set_foremans_deadlines(write, line)
    elif line.until and line.until - timedelta(minutes=write.settings.warning_minutes) <= write.now:
        services.remind(write, line, overdue=line.until <= write.now)
