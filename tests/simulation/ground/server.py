"""Clearpoint as the people on the ground reach it: the HTTP API, with the worker behind it."""

import json
from functools import cache

from django.urls import resolve
from rest_framework.test import APIRequestFactory, force_authenticate

from administration.uploads.work import work
from notices.sweep import sweep
from railroad.models import Employee


class Server:
    def __init__(self):
        self.requests, self._users = 0, {}

    def get(self, path, user, **query):
        status, body = self._send(APIRequestFactory().get(f"/api/v1/{path}", query), user)
        assert status == 200, (path, user, status, body)
        return body

    def post(self, path, body, user):
        how = {"content_type": "application/octet-stream"} if isinstance(body, bytes) else {"format": "json"}
        return self._send(APIRequestFactory().post(f"/api/v1/{path}", body, **how), user)

    def offers(self, path, field=None):
        """Whether the OpenAPI document has this route, and this field in its body. An older release lacks some."""
        document = _document()
        if (route := document["paths"].get(f"/api/v1/{path}")) is None or field is None:
            return route is not None
        body = route["post"].get("requestBody", {}).get("content", {}).get("application/json")
        return bool(body) and field in document["components"]["schemas"][_name(body["schema"])]["properties"]

    def run_the_worker(self):
        sweep()
        work()

    def _send(self, request, user):
        self.requests += 1
        if user not in self._users:
            self._users[user] = Employee.objects.get(username=user)
        force_authenticate(request, self._users[user])
        route = resolve(request.path)
        response = route.func(request, **route.kwargs)
        return response.status_code, json.loads(getattr(response, "render", lambda: response)().content)


def _name(schema):
    return schema["$ref"].rpartition("/")[2]


@cache
def _document():
    return Server().get("schema/", "sam", format="json")
