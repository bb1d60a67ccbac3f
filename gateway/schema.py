"""What the OpenAPI document says about every route."""

from functools import cache
from typing import Any

from drf_spectacular import openapi, plumbing
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import serializers

from gateway.bodies import Body, Record


class FieldError(Record):
    field = serializers.CharField(allow_blank=True)
    detail = serializers.CharField()
    suggestion = serializers.CharField(allow_null=True)


class Problem(Record):
    type = serializers.CharField()
    title = serializers.CharField()
    status = serializers.IntegerField()
    code = serializers.CharField()
    detail = serializers.CharField()
    rule = serializers.CharField(required=False, help_text="On a 409: the rule that refuses the request.")
    conflicts = serializers.ListField(child=serializers.DictField(), required=False, help_text="Who is in the way.")
    errors_ = FieldError(many=True, required=False, help_text="On a 400: each bad field.")


@cache
def list_of(record: type[Record]) -> type[Record]:
    fields = {"results": record(many=True), "next": serializers.URLField(allow_null=True)}
    return type(f"{record.__name__}List", (Record,), fields)


def undescribed() -> list[type]:
    """Classes whose docstrings are not to be inherited as descriptions."""
    return [*plumbing.get_lib_doc_excludes(), Record, Body]


class AutoSchema(openapi.AutoSchema):
    def get_operation_id(self) -> str:
        return getattr(self.view, self.method.lower()).__name__

    def _is_list_view(self, serializer: Any = None) -> bool:
        return False


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = "gateway.access.TokenAuthentication"
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "apiKey", "in": "header", "name": "Authorization", "description": "`Token KEY`"}
