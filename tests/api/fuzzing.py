"""Sends odd requests to the populated railway, and holds each answer to the OpenAPI document with Schemathesis."""

import json
import re
import traceback
from contextlib import contextmanager
from urllib.parse import urlencode

import requests
import schemathesis
from django.db import connection
from django.test import Client
from django.urls import resolve
from schemathesis import checks

from tests.api.populated import undone
from tests.api.table import PEOPLE
from tests.field.conftest import browser_of

CHECKS = [
    checks.not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]


class Fuzzer:
    def __init__(self, made):
        self.made, self.client, self.faults, self.statuses = made, Client(), {}, []
        self.document = self.client.get("/api/v1/schema/").json()
        config = schemathesis.Config.from_dict({"generation": {"with-security-parameters": False}})
        self.schema = schemathesis.openapi.from_dict(self.document, config=config)
        self.headers = {
            caller: {"Cookie": f"sessionid={browser_of(name).cookies['sessionid'].value}"}
            for caller, name in PEOPLE.items()
        }
        self.headers["device"] = self.headers["owner"] | {"Authorization": f"Token {made.device['phone'].token}"}

    def operation(self, row):
        """None for a page."""
        path = "/" + re.sub(r"<\w+:(\w+)>", r"{\1}", resolve(row.url(self.made).partition("?")[0]).route)
        return self.schema[path][row.method] if path in self.document["paths"] else None

    @contextmanager
    def trying(self, what):
        """Undoes what the block writes. A fault is noted once for each place where it arises."""
        try:
            with undone():
                yield
                connection.check_constraints()
        except BaseExceptionGroup as group:
            self._note(f"{group.exceptions[0].operation}: {group.exceptions[0]!s:.300}", what)
        except Exception as error:
            ours = [each for each in traceback.extract_tb(error.__traceback__) if "site-packages" not in each.filename]
            self._note(f"{type(error).__name__} at {ours[-1].filename}:{ours[-1].lineno}", (str(error)[:200], what))

    def _note(self, place, example):
        if place not in self.faults:
            self.faults[place] = f"{example!a:.800}"
            print(f"\n{place}\n    {self.faults[place]}", flush=True)

    def send(self, caller, method, path, *, operation=None, query=None, body=b"", form=None, headers=None):
        if not isinstance(body, bytes):
            body = json.dumps(self._aimed_nowhere(body)).encode()
        described = operation.definition.raw.get("requestBody") if operation else None
        media_type = next(iter(described["content"])) if described else "application/json"
        if form is not None:
            body, media_type = _encoded(form), "application/x-www-form-urlencoded"
        self.client.cookies.clear()
        headers = (headers or {}) | self.headers[caller]
        response = self.client.generic(
            method, path, body, media_type, headers=headers, QUERY_STRING=_encoded(query or {})
        )
        content = response.getvalue()
        self.statuses.append(response.status_code)
        assert response.status_code < 500
        if operation:
            answer = schemathesis.Response(
                status_code=response.status_code,
                headers={name.lower(): [value] for name, value in response.items()},
                content=content,
                request=requests.Request(method, "http://testserver/").prepare(),
                elapsed=0,
                verify=False,
            )
            operation.Case(path_parameters=dict.fromkeys(re.findall(r"{(\w+)}", operation.path), 1)).validate_response(
                answer, checks=CHECKS
            )
        return response

    def _aimed_nowhere(self, body):
        """The only URL that a channel is ever given is the test's own."""
        if isinstance(body, dict) and "://" in str(body.get("url")):
            return body | self.made.receiver
        return body

    def report(self):
        return "\n".join(f"{place}\n    {example}" for place, example in self.faults.items())


def _encoded(fields):
    return fields if isinstance(fields, str) else urlencode(fields, doseq=True, errors="surrogatepass")
