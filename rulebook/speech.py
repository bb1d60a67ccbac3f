"""How written words are said on the radio (2.3.1, 2.14.1, 2.15)."""

import re
from functools import lru_cache

_SMALL = (
    *("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve"),
    *("thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen"),
)
_TENS = ("", "", "twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety")
_PHONETIC = (
    *("Alpha", "Bravo", "Charlie", "Delta", "Echo", "Foxtrot", "Golf", "Hotel", "India", "Juliet", "Kilo", "Lima"),
    *("Mike", "November", "Oscar", "Papa", "Quebec", "Romeo", "Sierra", "Tango", "Uniform", "Victor", "Whiskey"),
    *("X-ray", "Yankee", "Zulu"),
)
_ABBREVIATIONS = {
    "MP": "milepost",
    "MPH": "miles per hour",
    "CP": "control point",
    "Jct": "junction",
    "NSS": "north siding switch",
    "SSS": "south siding switch",
    "ESS": "east siding switch",
    "WSS": "west siding switch",
}
_SPOKEN = re.compile(
    r"\b(?:(?P<time>\d{4}) hours\b|(?P<prefix>[A-Z])?(?P<number>\d+(?:\.\d+)?)(?P<suffix>[A-Z]\b)?"
    r"|(?P<direction>(?i:north|south|east|west))\b)",
    re.ASCII,
)


@lru_cache(maxsize=4096)  # A desk asks again for every read-back on it, at every change.
def say(text: str) -> str:
    text = re.sub(r"\b[A-Za-z]+\b", lambda match: _ABBREVIATIONS.get(match[0], match[0]), text)
    return re.sub(r",(?=[,.;:]|$)", "", _SPOKEN.sub(_spoken, text))


def letters(initials: str) -> str:
    return " ".join(_PHONETIC[ord(c) - ord("A")] if "A" <= c <= "Z" else c for c in initials.upper())


def _spoken(match: re.Match[str]) -> str:
    if match["direction"]:
        return f"{match['direction']}, {_spelled(match['direction'])},"
    if match["time"]:
        return f"{_time(match['time'])} hours, {_digits(match['time'])},"
    prefix = f"{letters(match['prefix'])} " if match["prefix"] else ""
    suffix = f" {letters(match['suffix'])}," if match["suffix"] else ""
    return f"{prefix}{_number(match['number'])},{suffix}"


def _number(figure: str) -> str:
    if len(figure) == 1:
        return f"{_SMALL[int(figure)]}, {_spelled(_SMALL[int(figure)])}"
    whole, _, fraction = figure.partition(".")
    if len(whole) > 6:
        return _digits(figure)
    decimals = " point " + " ".join(_SMALL[int(digit)] for digit in fraction) if fraction else ""
    return f"{_words(int(whole))}{decimals}, {_digits(figure)}"


def _words(number: int) -> str:
    for size, name in ((1000, "thousand"), (100, "hundred")):
        if number >= size:
            count, rest = divmod(number, size)
            return f"{_words(count)} {name}" + (f" {_words(rest)}" if rest else "")
    if number < len(_SMALL):
        return _SMALL[number]
    tens, ones = divmod(number, 10)
    return _TENS[tens] + (f"-{_SMALL[ones]}" if ones else "")


def _time(figure: str) -> str:
    hour, minute = (("zero " if part[0] == "0" else "") + _words(int(part)) for part in (figure[:2], figure[2:]))
    return f"{hour} {'hundred' if figure[2:] == '00' else minute}"


def _digits(figure: str) -> str:
    return ", ".join("point" if character == "." else _SMALL[int(character)] for character in figure)


def _spelled(word: str) -> str:
    return "-".join(word.upper())
