"""A list is `{"results": [...], "next": ...}`. Pages go by key, so a write between two never hides a row."""

from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.utils.urls import replace_query_param

from gateway.bodies import Body, Choice


class Page(Body):
    after = serializers.IntegerField(required=False, min_value=0, max_value=2**62, help_text="Set by `next`.")
    limit = serializers.IntegerField(default=200, min_value=1, max_value=1000)
    order = Choice(["oldest", "newest"], default="oldest")


def page(request: Request, rows: QuerySet[Any], query: dict[str, Any]) -> tuple[list[Any], str | None]:
    newest_first = query["order"] == "newest"
    if "after" in query:
        rows = rows.filter(pk__lt=query["after"]) if newest_first else rows.filter(pk__gt=query["after"])
    found = list(rows.order_by("-pk" if newest_first else "pk")[: query["limit"] + 1])
    if len(found) <= query["limit"]:
        return found, None
    return found[:-1], replace_query_param(request.build_absolute_uri(), "after", found[-2].pk)
