"""A page's query string, checked as the API checks it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from rest_framework.exceptions import ValidationError

from gateway import problems
from gateway.bodies import Body
from rulebook.errors import BadInput


def valid(kind: type[Body], given: Any) -> dict[str, Any]:
    """A field left empty is left out."""
    return kind.reused().run_validation({key: value for key, value in given.items() if value})


@contextmanager
def mistakes(context: dict[str, Any]) -> Iterator[None]:
    """Bad input ends the block and goes into the page's context, so that its form is shown again as it was filled."""
    try:
        yield
    except (BadInput, ValidationError) as error:
        problem = problems.describe(error)
        assert problem
        context["mistakes"] = problem["errors"]


def status(context: dict[str, Any]) -> int:
    return 400 if "mistakes" in context else 200
