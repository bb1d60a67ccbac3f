"""Keeping in touch with someone who travels or works alone (22.22)."""

from datetime import datetime
from enum import StrEnum

from rulebook.errors import BadInput, Refusal
from rulebook.ontrack.methods import require_time_limit


class Word(StrEnum):
    """What a call says."""

    SETTING_OUT = "setting_out"
    ALL_WELL = "all_well"
    ENTERING_SLIDE_ZONE = "entering_slide_zone"
    OUT_OF_SLIDE_ZONE = "out_of_slide_zone"
    FINISHED = "finished"
    SEARCH = "search"  # Not the worker's word: what was done to reach them.


def in_slide_zone_after(word: Word, *, in_slide_zone: bool, next_at: datetime | None, now: datetime) -> bool:
    """Check a call, and say whether it leaves the worker in a slide zone."""
    if word == Word.FINISHED and in_slide_zone:
        raise Refusal("in_slide_zone", "22.22", "First check in as out of the slide zone.")
    if word == Word.OUT_OF_SLIDE_ZONE and not in_slide_zone:
        raise Refusal("not_in_slide_zone", "22.22", "No entry into a slide zone is on record.")
    if word != Word.FINISHED:
        if next_at is None:
            raise BadInput("next_at", "Give the time of the next check-in.")
        require_time_limit(next_at, now, "next_at")
    return word == Word.ENTERING_SLIDE_ZONE or (in_slide_zone and word != Word.OUT_OF_SLIDE_ZONE)


def minutes_before_search(*, in_slide_zone: bool, usual: int) -> int:
    """How long the contact tries before supervisors are told. Someone under a slide cannot wait."""
    return 0 if in_slide_zone else usual
