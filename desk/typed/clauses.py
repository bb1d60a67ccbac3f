"""Splitting a typed line at its keywords. A known name is never split, even if it holds a keyword."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from rulebook import names

KEYWORDS = {
    "proceed": ("proceed", "proceed from"),
    "work": ("work", "work between"),
    "track_and_time": ("track and time", "track and time between", "t&t", "tt"),
    "foul_time": ("foul", "foul time", "foul time between"),
    "to": ("to", "and"),
    "between": ("between", "from"),
    "on": ("on",),
    "in": ("in",),
    "hold_main": ("hold main", "hold the main"),
    "clear_main": ("clear main", "clear the main"),
    "until": ("until",),
    "for": ("for",),
    "void": ("void", "voids"),
    "joint": ("joint", "joint with"),
    "behind": ("behind",),
    "after": ("after", "after arrival of"),
    "at": ("at",),
    "leave": ("leave reversed",),
    "speed": ("speed",),
    "permission": ("permission", "permission of"),
    "note": ("note",),
}
_PHRASES = {phrase: keyword for keyword, phrases in KEYWORDS.items() for phrase in phrases}
_LONGEST_NAME = 8  # Words.


@dataclass
class Clause:
    keyword: str  # "holder" for whatever comes before the first keyword.
    start: int  # Where its text begins in the line.
    text: str = ""


def split(line: str, known: Collection[str]) -> list[Clause]:
    """`known` are the keys of every name. A note runs to the end of the line, or to `; note`."""
    words = list(re.finditer(r"[^\s,]+", line))
    clauses, index = [Clause("holder", 0)], 0
    while index < len(words):
        ahead = [word[0].lower() for word in words[index : index + _LONGEST_NAME]]
        lengths = range(len(ahead), 0, -1)
        phrase = next((n for n in lengths if " ".join(ahead[:n]) in _PHRASES), 0)
        name = next((n for n in lengths if names.key("".join(ahead[:n])) in known), 0)
        last = clauses[-1]
        if phrase and phrase >= name:
            index += phrase
            end = words[index - 1].end()
            clauses.append(Clause(_PHRASES[" ".join(ahead[:phrase])], end))
            if clauses[-1].keyword == "note":
                notes = re.split(r"(?i);\s*note\b", line[end:])
                return [*clauses[:-1], *(Clause("note", end, text.strip()) for text in notes)]
        else:
            index += name or 1
            last.text = line[last.start : words[index - 1].end()].strip(" ,")
    return clauses
