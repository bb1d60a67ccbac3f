"""What a holder records about the others named on its authority."""

import re
from datetime import datetime

from authorities import lineage, selectors
from authorities.drafts import Between
from authorities.models import AFTER_OK, Authority, Note
from authorities.services import frame
from railroad import selectors as railroad
from railroad.models import Employee, Holder
from railroad.writes import Write
from rulebook import names, releases, times
from rulebook.errors import BadInput, Refusal


def record_passage(
    *, authority_id: int, actor: Employee, train: str, engine_number: str, passed_at: datetime | None = None
) -> Authority:
    """A worker behind a train identifies it as it goes by, before fouling the track."""
    with frame.on_authority(authority_id, actor, "passage") as (write, authority):
        write.require_word_of(authority.holder)
        passed, at = railroad.train(train), passed_at or write.now
        frame.require_state(authority, AFTER_OK, rule="14.5")
        known_as = {each: lineage.train_now(each, named_on=authority) for each in authority.use.terms.behind}
        named = next((each for each, now in known_as.items() if passed.party in (each, now)), None)
        if named is None:
            raise Refusal("not_behind", "14.5", f"{authority.title} is not behind {passed.name}.")
        if passed.party != known_as[named] and selectors.uses_of([passed.id]):
            detail = (
                f"The train ahead is {known_as[named].name} now, and {passed.name} is another. Do not foul the track."
            )
            raise Refusal("wrong_engine", "49 CFR 214.321(e)", detail)
        if at > write.now:
            raise BadInput("passed_at", "That time has not come yet.")
        # A train that has changed its engine number may have gone by under either.
        either = (named.name, known_as[named].name)
        figures = re.findall(r"\d+", " ".join(either))
        if figures and names.key(engine_number) not in (*figures, *map(names.key, either)):
            detail = f"Engine {engine_number} is not {either[1]}. Do not foul the track."
            raise Refusal("wrong_engine", "49 CFR 214.321(e)", detail)
        text = f"{passed.name}, engine {engine_number}, passed at {times.written(at, write.zone, today=write.now)}."
        return _note(write, authority, Note.Kind.PASSAGE, Holder.objects.get(id=named.id), text, at)


def record_briefing(
    *, authority_id: int, actor: Employee, holder: str, working_limits: Between | None = None
) -> Authority:
    """The job briefing with a joint holder, with the exact working limits if there are any (10.3.3)."""
    with frame.on_authority(authority_id, actor, "briefing") as (write, authority):
        write.require_word_of(authority.holder)
        other, use = railroad.holder(holder), authority.use
        frame.require_state(authority, AFTER_OK, rule="10.3.3")
        if all(joint.party != other.party for joint in use.terms.joint):
            raise Refusal("not_joint", "10.3.3", f"{authority.title} is not joint with {other.title}.")
        text = f"Job briefing held with {other.title}."
        if working_limits:
            ends = (("from", working_limits.first), ("to", working_limits.last))
            first, last = (releases.place(write.territory, use.limits, end, field=key)[0].first for key, end in ends)
            text += f" Working limits between {first} and {last}."
        return _note(write, authority, Note.Kind.BRIEFING, other, text, write.now)


def record_arrival(*, authority_id: int, actor: Employee) -> Authority:
    with frame.on_authority(authority_id, actor, "arrival") as (write, authority):
        write.require_word_of(authority.holder)
        frame.require_state(authority, AFTER_OK, rule="6.2.1")
        arrived = authority.waits_on
        if arrived is None:
            raise Refusal("not_waiting", "6.2.1", f"{authority.title} is not waiting on a train.")
        authority.waits_on = None
        authority.save(update_fields=["waits_on"])
        return _note(write, authority, Note.Kind.ARRIVAL, arrived, f"{arrived.name} has arrived.", write.now)


def _note(write: Write, authority: Authority, kind: Note.Kind, other: Holder, text: str, at: datetime) -> Authority:
    Note.objects.create(authority=authority, kind=kind, other=other, text=text, at=at)
    frame.record(
        write, authority, kind, f"{authority.holder_name}, on {authority.title.lower()}: {text}", other=other.name
    )
    return authority
