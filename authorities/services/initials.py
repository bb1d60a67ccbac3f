"""A second member of the crew reads and initials an authority before anyone fouls the track (6.3)."""

from datetime import datetime

from authorities.models import Authority
from authorities.services import frame
from railroad import selectors as railroad
from railroad.models import Employee
from rulebook import names
from rulebook.errors import BadInput, Refusal


def initial(
    *,
    authority_id: int,
    actor: Employee,
    employee: str = "",
    name: str = "",
    initials: str = "",
    alone: bool = False,
    at: datetime | None = None,
) -> Authority:
    """`name` is for someone who is not on file. It may arrive after the release, from a device that had no signal."""
    with frame.on_authority(authority_id, actor, "initialing") as (write, authority):
        if [bool(employee), bool(name), alone].count(True) != 1:
            raise BadInput("employee", "Give one of employee, name and alone.")
        reader = railroad.employee(employee) if employee else None
        if reader != actor:
            write.require_word_of(authority.holder)
        if authority.acknowledged_at is None:
            raise Refusal("wrong_state", "6.3", f"{authority.title} has not been acknowledged.")
        if authority.initialed and authority.initialed["initials"]:
            raise Refusal("already_initialed", "6.3", f"{authority.initialed['name']} has initialed it already.")
        if alone:
            name, initials, summary = "", "", f"{authority.holder_name} is alone on {authority.title.lower()}."
        else:
            name = reader.name if reader else name
            _check_reader(authority, reader, name, initials)
            summary = f"{name} read, understood and initialed {authority.title.lower()}: {initials.upper()}."
        when = min(max(at or write.now, authority.acknowledged_at), write.now)
        authority.initialed = {"name": name, "initials": initials.upper(), "at": when.isoformat()}
        authority.save(update_fields=["initialed"])
        frame.record(write, authority, "initialed", summary, **authority.initialed)
        return authority


def _check_reader(authority: Authority, reader: Employee | None, name: str, initials: str) -> None:
    if not initials:
        raise BadInput("initials", "This field is required.")
    first = authority.holder.employee or authority.acknowledged_by
    if first and (reader == first if reader else names.key(name) == names.key(first.name)):
        raise Refusal("not_a_second_person", "6.3", f"Someone other than {first.name} must initial it.")
    if reader and names.key(initials.replace(".", "")) != names.key(reader.initials):
        raise BadInput("initials", f"Those are not the initials of {reader.name}.")
