"""What could be typed next, each as the whole line that choosing it would give."""

from desk.typed.clauses import Clause
from desk.typed.reading import VERBS
from desk.typed.vocabulary import Vocabulary
from rulebook import mileposts, names

MOST = 9
_FIRST_WORDS = ("proceed", "work", "track and time", "foul time")
_OPTIONS = ("hold main", "clear main", "until", "for", "on", "behind", "joint", "speed", "leave reversed", "note")

Suggestion = dict[str, str | bool]


def suggest(line: str, clauses: list[Clause], vocabulary: Vocabulary, *, complete: bool) -> list[Suggestion]:
    last = clauses[-1]
    holders = [(holder.title, holder.name) for holder in sorted(vocabulary.holders, key=lambda each: not each.is_train)]
    if not clauses[0].text and len(clauses) > 1 and (complete or last.keyword == "to"):
        return [_one(title, f"{name} {line.strip()} ") for title, name in holders[: 2 * MOST]]
    if last.keyword == "note":
        return []
    choices = _choices(last.keyword, vocabulary, holders)
    typed = names.key(last.text)
    if not typed and last.keyword not in ("hold_main", "clear_main"):
        offered = (
            choices[: 2 * MOST] if last.keyword == "holder" else choices[:MOST] if last.keyword == "behind" else []
        )
        return [_one(title, f"{line.strip()} {name} ".lstrip()) for title, name in offered]
    exact = any(typed in (names.key(title), names.key(name)) for title, name in choices) or mileposts.is_milepost(typed)
    begun = [(title, name) for title, name in choices if _begins(typed, title, name)]
    if begun and not complete and (not exact or (last.keyword == "holder" and not line.endswith(" "))):
        return [_one(title, f"{line[: last.start]} {name} ".lstrip(), completes=True) for title, name in begun[:MOST]]
    following = (
        _FIRST_WORDS if last.keyword == "holder" else ("to",) if last.keyword in (*VERBS, "between") else _OPTIONS
    )
    if last.keyword in ("joint", "speed", "after"):
        following = ("at",) if last.keyword == "after" else ("between",)
    head, _, word = line.rpartition(" ")
    if word and not exact and not complete:
        return [_one(each, f"{head} {each} ", completes=True) for each in following if each.startswith(word.lower())]
    return [_one(each, f"{line.strip()} {each} ") for each in following]


def _choices(keyword: str, vocabulary: Vocabulary, holders: list[tuple[str, str]]) -> list[tuple[str, str]]:
    if keyword in ("holder", "joint", "permission"):
        return holders
    if keyword in ("behind", "after"):
        return [(holder.name, holder.name) for holder in vocabulary.holders if holder.is_train]
    if keyword in (*VERBS, "to", "between", "at", "leave"):
        return [(place, place) for place in vocabulary.places]
    known = {"on": vocabulary.tracks, "in": [each.name for each in vocabulary.subdivisions]}
    return [(name, name) for name in known.get(keyword, ())]


def _begins(typed: str, *spellings: str) -> bool:
    return any(names.key(part).startswith(typed) for each in spellings for part in (each, each.split()[-1]))


def _one(label: str, line: str, *, completes: bool = False) -> Suggestion:
    return {"label": label, "line": line, "completes": completes}
