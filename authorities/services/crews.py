"""A train's new crew takes over its authorities."""

from collections.abc import Sequence

from authorities import selectors
from authorities.models import AFTER_OK, HALF_ISSUED
from notices import services as notices
from notices.models import OPEN
from railroad import crews
from railroad import selectors as railroad
from railroad.models import Employee, Holder
from railroad.writes import Write
from rulebook import names
from rulebook.errors import BadInput, Refusal

NEW_CREW = "new_crew"


def relieve_crew(*, train: str, conductor: str, engineer: str, numbers: Sequence[int], dispatcher: Employee) -> Holder:
    """`numbers` are the authorities that the new crew reads back as having in hand. They must be all that it holds."""
    holder = railroad.train(train)
    people = crews.named(conductor=conductor, engineer=engineer)
    with crews.changing(
        trains=[holder.id], people=people.values(), actor=dispatcher, refused="train.relief_refused"
    ) as write:
        if held_on := [limit.span.subdivision_id for use in selectors.uses_of([holder.id]) for limit in use.limits]:
            crews.require_desk(write, held_on)
        write.attempt, write.holder = f"The relief of the crew of {holder.name}", holder.name
        if not (conductor or engineer):
            raise BadInput("conductor", "Name a conductor, an engineer or both.")
        Holder.objects.select_for_update(no_key=True).get(id=holder.id)
        live = list(selectors.authorities().filter(selectors.live_and_held_by([holder.id])).order_by("number"))
        if reading := [each.title for each in live if each.state in HALF_ISSUED]:
            raise Refusal("wrong_state", "14.9", f"{names.listed(reading)} must first be put in effect or cancelled.")
        heard = set(numbers)
        if heard - {number for each in live for number in each.numbers} or any(
            not heard & each.numbers for each in live
        ):
            held = names.listed(each.title.lower() for each in live) or "nothing"
            raise Refusal("hand_over_mismatch", "14.9", f"The new crew must have all that the train holds: {held}.")
        crew = crews.post(write, holder, people)
        summary = f"{names.listed(crew.values())} took over {holder.name}"
        handed = f" and {names.listed(each.title.lower() for each in live)}." if live else "."
        untold = list(holder.notices.filter(OPEN).values_list("id", flat=True))
        write.record("train.crew_relieved", summary + handed, crew=crew, numbers=sorted(numbers), open_notices=untold)
        return holder


def tell_newcomer(write: Write, train: Holder, person: Employee) -> None:
    """For someone who joins with no crew relief, and so has read back nothing that the train holds."""
    theirs = selectors.authorities().filter(selectors.live_and_held_by([train.id]), state__in=AFTER_OK)
    if held := list(theirs.order_by("number")):
        listed = "; ".join(f"{each.title.lower()}, {each.summary}" for each in held)
        text = f"{person.name} has joined {train.name}, and must have what it holds: {listed}."
        last = held[-1]
        there = write.on(last.subdivision_ids[0])
        notices.tell(
            there, train, kind=NEW_CREW, text=text, subject=last.subject, authority_id=last.pk, escalates=False
        )
