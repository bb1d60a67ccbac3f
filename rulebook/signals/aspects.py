"""Aspects: their colours, what a failed lamp leaves, and filing them (236.23)."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from rulebook import names
from rulebook.signals.findings import Finding, Outcome, met
from rulebook.signals.plant import DARK, Aspect, Indication

FILE_WITHIN = timedelta(days=30)
# Position lights and semaphore blades stand for the colours.
_COLOURS = {"horizontal": "red", "diagonal": "yellow", "lunar": "yellow", "vertical": "green"}
_NEEDS = {
    Indication.STOP: ("236.23(d)(1)", "red"),
    Indication.RESTRICTED_SPEED: ("236.23(d)(2)", "yellow"),
    Indication.APPROACH: ("236.23(d)(2)", "yellow"),
    Indication.PROCEED: ("236.23(d)(3)", "green"),
}


def review(aspects: Sequence[Aspect], today: date) -> Iterator[Finding]:
    if not aspects:
        yield Finding("236.23", "Aspects", Outcome.NOT_CHECKED, "No aspects are on file.")
    by_name = {names.key(aspect.name): aspect for aspect in aspects}
    for aspect in aspects:
        section, needed = _NEEDS[Indication(aspect.indication)]
        subject = f"Aspect {aspect.name}"
        yield Finding(section, subject, *_colour(aspect, needed))
        yield Finding("236.23(e)", subject, *_filing(aspect, today))
        yield Finding("236.23(f)", subject, *_fallback(aspect, "a lamp out", aspect.lamp_out, by_name))
        if aspect.marker:
            cause = f"its {aspect.marker} missing"
            yield Finding("236.23(f)", subject, *_fallback(aspect, cause, aspect.marker_missing, by_name))


def _colour(aspect: Aspect, needed: str) -> tuple[Outcome, str]:
    if not aspect.lights:
        return Outcome.NOT_CHECKED, "Its lights are not on file."
    lit = {_COLOURS.get(word, word) for word in aspect.lights.split()}
    # On a signal with several heads red only fills the unused ones, and a yellow qualifies a green.
    shown = next((colour for colour in ("yellow", "green", "red") if colour in lit), DARK)
    said = f"It shows {aspect.lights} for {Indication(aspect.indication).label}"
    if shown == "red" != needed and (aspect.marker or "flashing" in lit):
        return Outcome.NOT_CHECKED, f"{said}. A red that is qualified by flashing or a marker is for a person to judge."
    return met(shown == needed), f"{said}, which takes {'yellow or lunar' if needed == 'yellow' else needed}."


def _filing(aspect: Aspect, today: date) -> tuple[Outcome, str]:
    if aspect.effective_on is None:
        return Outcome.NOT_CHECKED, "The day that it took effect is not on file."
    due = aspect.effective_on + FILE_WITHIN
    said = f"In effect from {aspect.effective_on}, so due at FRA within 30 days, by {due}."
    if aspect.filed_on and aspect.filed_on < aspect.effective_on:
        said += f" The filing of {aspect.filed_on} is older, and may be of the aspect as it was before."
        return (Outcome.DUE if today <= due else Outcome.NOT_CHECKED), said
    if aspect.filed_on:
        return met(aspect.filed_on <= due), f"{said} Filed on {aspect.filed_on}."
    return (Outcome.DUE if today <= due else Outcome.FAILED), f"{said} No filing is recorded."


def _fallback(aspect: Aspect, cause: str, result: str, by_name: dict[str, Aspect]) -> tuple[Outcome, str]:
    other = by_name.get(names.key(result))
    if other is None and names.key(result) == DARK:
        return Outcome.PASSED, f"With {cause} it goes dark, which is read as its most restrictive (Rule 5.15)."
    if other is None:
        return Outcome.NOT_CHECKED, f"What it shows with {cause} is not on file."
    said = f"With {cause}, {_meaning(aspect)} becomes {other.name}, {_meaning(other)}"
    faster = aspect.mph is not None and (other.mph is None or other.mph > aspect.mph)
    rank, other_rank = Indication(aspect.indication).rank, Indication(other.indication).rank
    if other_rank > rank or (faster and other_rank >= Indication.APPROACH.rank):
        return Outcome.FAILED, f"{said}, which is less restrictive."
    return Outcome.PASSED, f"{said}, which is no less restrictive."


def _meaning(aspect: Aspect) -> str:
    return Indication(aspect.indication).label + (f" at {aspect.mph} mph" if aspect.mph else "")
