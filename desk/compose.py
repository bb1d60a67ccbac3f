"""The answer to a line as it is being typed."""

from contextlib import suppress
from dataclasses import asdict
from typing import Any

from django.db.models import Q

from audit import clock
from authorities import preview, selectors, terms
from authorities.api import bodies
from authorities.api.records import CheckRecord
from authorities.drafts import Draft
from desk.diagram import Mark, drawn, drawn_limits
from desk.typed import clauses, suggestions, writing
from desk.typed.reading import Reader, Unfinished
from desk.typed.vocabulary import Vocabulary
from railroad import selectors as railroad
from railroad import territory as stored
from railroad.models import Desk
from rulebook import limits
from rulebook.errors import BadInput, Refusal
from rulebook.territory import Territory


def compose(*, line: str, subdivision: str, on_paper: bool = False) -> dict[str, Any]:
    """A line `on_paper` has been given already, so it may name anyone, anywhere, and has a request however flawed."""
    territory, now = stored.current(), clock.now()
    on_screen = territory.subdivision(subdivision)
    same_desk = Desk.objects.get(subdivisions=on_screen.id).subdivisions.exclude(id=on_screen.id).order_by("id")
    others = [territory.subdivisions[each] for each in same_desk.values_list("id", flat=True)]
    holders = railroad.holders().filter(Q(employee=None) | Q(employee__is_active=True, employee__qualified=True))
    if on_paper:
        holders = railroad.holders()
        others += [each for each in territory.subdivisions.values() if each not in (on_screen, *others)]
    vocabulary = Vocabulary(territory, [on_screen, *others], list(holders.order_by("name")))
    parts = clauses.split(line, vocabulary.keys)
    reader = Reader(parts, vocabulary, now)
    answer: dict[str, Any] = {"prompt": "", "error": "", "request": None, "check": None, "lines": [], "marks": []}
    try:
        draft = reader.read()
        answer["request"] = bodies.body_of(draft) if on_paper else None
        checked = preview.preview(draft)
    except Unfinished as question:
        answer["prompt"] = str(question)
    except BadInput as error:
        answer["error"] = error.detail
    else:
        answer |= {"request": bodies.body_of(draft), "check": CheckRecord(checked).data}
        answer["lines"] = [
            writing.line(territory, way.steps[-1], now=now, on_screen=on_screen.name) for way in checked.ways_out
        ]
        if checked.overlap:
            answer["marks"].append(asdict(Mark("overlap", "overlap", "alarm", "Overlap", "", drawn(checked.overlap))))
    title = next((each.title for each in vocabulary.holders if each.name == reader.draft.holder), "")
    refused = answer["check"] and not answer["check"]["lawful"]
    answer["marks"] += _band(territory, reader.draft, [title, "refused" if refused else "not issued"])
    answer["suggestions"] = suggestions.suggest(line, parts, vocabulary, complete=answer["check"] is not None)
    return answer


def _band(territory: Territory, draft: Draft, words: list[str]) -> list[dict[str, Any]]:
    """The limits are drawn as soon as they can be, even before the line names its holder."""
    with suppress(BadInput, Refusal):
        if spans := drawn_limits(limits.resolve(territory, draft.limits, draft.at_last_point)):
            label = " · ".join(filter(None, words))
            return [asdict(Mark("draft", "hold", "draft", label, label, spans))]
    return []


def replacement_line(*, authority_id: int, subdivision: str) -> str:
    """The line for a replacement that changes nothing, for the dispatcher to edit."""
    territory = stored.current()
    draft = terms.restate(territory, selectors.authorities().get(pk=authority_id))
    return writing.line(territory, draft, now=clock.now(), on_screen=territory.subdivision(subdivision).name)
