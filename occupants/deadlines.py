from notices import services as notices
from notices.sweep import handles
from occupants import upgrade
from occupants.models import UNSETTLED, Place
from occupants.places import alarm_text
from railroad.writes import Write


@handles(upgrade.PENDING)
def adopt(write: Write, _: int) -> None:
    """Only if the server was stopped between its last migration and doing this."""
    upgrade.adopt(write)


@handles("claim.begins")
def begin(write: Write, claim_id: int) -> None:
    """The clock alone has put someone on the track, as when the time of a Form B comes."""
    write.touch(claims=[claim_id])


@handles("place.unsettled")
def escalate(write: Write, place_id: int) -> None:
    if place := Place.objects.filter(UNSETTLED, id=place_id).first():
        notices.tell_supervisors(write, text=f"The desk has not settled this: {alarm_text(place)}", subject=place.key)
