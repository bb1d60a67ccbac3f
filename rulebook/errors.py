"""The three ways a request fails: it makes no sense, a rule forbids it, or it is not this person's to make."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any


class BadInput(Exception):
    """A malformed value or an unknown name."""

    def __init__(self, field: str, detail: str, suggestion: str | None = None) -> None:
        self.field = field
        self.detail = f"{detail} Did you mean {suggestion}?" if suggestion else detail
        self.suggestion = suggestion
        super().__init__(self.detail)


class Refusal(Exception):
    """A well-formed request that an operating rule forbids."""

    def __init__(self, code: str, rule: str, detail: str, conflicts: Sequence[dict[str, Any]] = ()) -> None:
        super().__init__(detail)
        self.code = code
        self.rule = rule
        self.detail = detail
        self.conflicts = list(conflicts)


class Forbidden(Exception):
    """The wrong person is asking."""


@contextmanager
def inside(field: str) -> Iterator[None]:
    """Report bad input under its full path, such as `limits[0].from`."""
    try:
        yield
    except BadInput as error:
        error.field = ".".join(filter(None, (field, error.field)))
        raise
