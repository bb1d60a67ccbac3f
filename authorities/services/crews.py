"""A train's new crew takes over its authorities."""

from collections.abc import Sequence

from authorities import selectors
from authorities.models import HALF_ISSUED
from notices.models import OPEN
from railroad import crews
from railroad import selectors as railroad
from railroad.models import Employee, Holder
from rulebook import names
from rulebook.errors import BadInput, Refusal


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
        live = list(selectors.authorities().filter(holder=holder, ended_at=None).order_by("number"))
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
