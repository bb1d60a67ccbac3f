"""What is wrong with an import, gathered so that all of it is told at once."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from imports.progress import Progress
from rulebook import names

_SUGGESTIONS = 200


@dataclass(frozen=True, order=True)
class Source:
    file: str
    line: int = 0


@dataclass(frozen=True, order=True)
class Problem:
    source: Source
    column: str
    detail: str

    def __str__(self) -> str:
        line = f", line {self.source.line}" if self.source.line else ""
        column = f", column {self.column}" if self.column else ""
        return printable(f"{self.source.file}{line}{column}: {self.detail}")


class ImportRefused(Exception):
    """Nothing was saved."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = sorted(dict.fromkeys(problems), key=lambda problem: problem.source)
        super().__init__("\n".join(map(str, self.problems)))


class Unreadable(Exception):
    """A whole file, or the rest of it, cannot be read."""

    def __init__(self, detail: str, line: int = 0) -> None:
        super().__init__(detail)
        self.line = line


@dataclass
class Report:
    """Problems stop the import. Notes are shown with its summary."""

    problems: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    progress: Progress = field(default_factory=Progress)

    def refuse(self, source: Source, column: str, detail: str) -> None:
        self.problems.append(Problem(source, column, detail))

    def note(self, source: Source, detail: str) -> None:
        self.notes.append(Problem(source, "", detail))

    def nearest(self, name: str, known: Iterable[str]) -> str | None:
        # The search is slow, and a file that is wrong throughout must still be refused quickly.
        return names.nearest(name, known) if len(self.problems) < _SUGGESTIONS else None


def printable(text: str) -> str:
    """Text from a file, made safe to show on a terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
