from typing import Any

from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from railroad import selectors


def railroad_context(request: HttpRequest) -> dict[str, Any]:
    return {"railroad": SimpleLazyObject(selectors.settings)}
