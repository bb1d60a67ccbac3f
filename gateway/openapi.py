"""The OpenAPI document as a whole. It changes only with the code, so a process makes it once."""

from functools import cache
from http import HTTPStatus
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator
from rest_framework.renderers import JSONRenderer

_MEANINGS = {
    "400": "Malformed, or an unknown name. `errors` names each field.",
    "401": "No token, or one that is no longer good.",
    "403": "Not for this role or for a device, or the caller does not have the desk.",
    "404": "No such record, or not the caller's.",
    "409": "Refused by the `rule` that it names.",
    "413": "The body is too large.",
    "415": "The body is not sent as application/json.",
    "422": "The Idempotency-Key was used for a different request.",
    "503": "The database did not answer.",
}


@require_safe
def serve(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_document(), content_type="application/json")


@cache
def _document() -> bytes:
    return JSONRenderer().render(SchemaGenerator().get_schema(public=True))


def finish(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """What the generator cannot see in the serializers."""
    for name, component in result["components"]["schemas"].items():
        if name.endswith("Request") and "properties" in component:
            component["additionalProperties"] = False
        for field in component.get("properties", {}).values():
            for choice in field.get("oneOf", [field]):
                if choice.get("pattern", "").startswith("(?i)"):  # JSON Schema's patterns have no flags.
                    del choice["pattern"]
    for methods in result["paths"].values():
        for operation in methods.values():
            for status, response in operation["responses"].items():
                response["description"] = _MEANINGS.get(status) or HTTPStatus(int(status)).phrase
    return result
