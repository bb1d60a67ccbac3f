"""Who and what is on the ground, and what each person has been told."""

import re
from dataclasses import dataclass, field

from tests.simulation.checker.ledger import Grant, Restriction
from tests.simulation.checker.track import Leg


def says(text, words):
    return all(word.lower() in text.lower() for word in words)


def is_an_ending(notice):
    """A notice that something has ended repeats its words, and warns of nothing."""
    return notice["kind"] in ("bulletin_void", "all_clear", "cleared")


def warning_in(text):
    """To hear who reported something is not to hear that they are on your track."""
    return re.sub(r"(?i)reported by [^.]*", "", text)


@dataclass(eq=False)
class Person:
    username: str
    name: str
    has_phone: bool
    heard: list[tuple[int, str]] = field(default_factory=list)  # The step, and the words.
    duty: tuple[int, str] | None = None  # Their tour on the train sheet, and the subdivision that has it.
    heard_clear: list[tuple[int, str]] = field(default_factory=list)  # The same, of others leaving their track.
    _known: set = field(default_factory=set)

    def knows(self, words, since):
        """Whether any one thing that they have been told since that step had all these words."""
        if (words, since) not in self._known and any(at >= since and says(text, words) for at, text in self.heard):
            self._known.add((words, since))
        return (words, since) in self._known

    def last_heard_clear(self, title):
        """The step after they were last told that this occupant had gone, which they believe until told otherwise."""
        return max((at + 1 for at, text in self.heard_clear if says(text, (title,))), default=0)


@dataclass(eq=False)
class Occupant:
    role: str  # train, listed train, gang, foreman, sharer or permit holder.
    person: Person  # A train's conductor, or the employee in charge.
    since: int  # The step from which it has gone by this name.
    train: str = ""
    body: list[Leg] = field(default_factory=list)  # Where it truly is. Empty off the track.
    limits: list[Leg] = field(default_factory=list)  # Where it believes that it may be.
    ahead: int = -1  # The cells that it has not left behind. Only a train leaves any.
    stands: int = 0  # The cells of its body.
    may_go: int = 0
    grant: Grant | None = None
    line: Restriction | None = None  # A foreman's Form B or closed track.
    written: list[str] = field(default_factory=list)  # The words on its authority, which whoever takes over can read.
    host: "Occupant | None" = None  # Whose protection a sharer is under.
    partners: dict["Occupant", Leg] = field(default_factory=dict)  # Whom it has agreed to be joint with, and where.
    handled: list[str] = field(default_factory=list)  # Switches that it has thrown under this authority and restored.
    busy: bool = False  # Its protection is being changed or ended, so nobody joins it and its sharers keep still.
    recalled: bool = False  # A sharer who has been told to get clear.
    story: str = ""  # The last unusual thing to happen to it, by which a survey sorts its failures.

    @property
    def holder(self):
        return self.train or self.person.username

    @property
    def title(self):
        return self.train or self.person.name

    @property
    def chief(self):
        return self.host or self

    def __str__(self):
        return f"{self.title} ({self.role})"


@dataclass(eq=False)
class Hazard:
    """Something on the ground. It is there before anyone has reported it, and until someone mends it."""

    kind: str
    words: tuple[str, ...]  # Whatever tells of it has all of these.
    cells: int
    subdivision: str
    reported: int | None = None  # The step.
    found_by: Occupant | None = None
    switch: str = ""  # The switch that is reversed.
    opened_by: Occupant | None = None
    blocks: bool = False  # A train that knows of it waits short of it.
    bars: int = 0  # The cells on which nobody else may be given authority.
    may_bar: int = 0  # Those where the rules leave that open.
    story: str = ""

    def __str__(self):
        return f"{self.kind} `{' '.join(self.words)}`"
