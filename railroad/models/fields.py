"""What the models of every app share."""

from collections.abc import Iterable
from enum import StrEnum

NAME_LENGTH = 80


def choices(values: Iterable[StrEnum | str]) -> list[tuple[str, str]]:
    return [(str(value), str(value).replace("_", " ")) for value in values]
