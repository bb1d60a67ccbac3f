"""The guided steps. Whether one is done is read from the data, so they can be left and taken up at any point."""

from typing import NamedTuple

from administration import selectors
from railroad import selectors as railroad
from railroad.models import Track


class Step(NamedTuple):
    name: str  # Its page is `setup-NAME`.
    title: str
    is_done: bool


def all_() -> list[Step]:
    return [
        Step("railroad", "Railroad", bool(railroad.settings().name)),
        Step("territory", "Territory", Track.objects.exists()),
        Step("people", "People", selectors.dispatchers().exists()),
        Step("desk", "To the desk", selectors.with_password(selectors.dispatchers()).exists()),
    ]


def first_undone() -> Step | None:
    return next((step for step in all_() if not step.is_done), None)
