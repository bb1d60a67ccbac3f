"""What these tests do to a running server."""

import http.client
import json
from contextlib import closing, contextmanager

import psutil

from tests.shift import limit, stated
from tests.stack import PATIENCE_SECONDS


def call(stack, path, *, body=None, headers=None):
    """The response, with its `text`. A body makes it a POST."""
    with closing(http.client.HTTPConnection("127.0.0.1", stack.port, timeout=PATIENCE_SECONDS)) as connection:
        method, payload = ("GET", None) if body is None else ("POST", json.dumps(body))
        connection.request(method, path, payload, {"Content-Type": "application/json"} | (headers or {}))
        response = connection.getresponse()
        response.text = response.read().decode()
        return response


def api(stack, token, path, body=None):
    response = call(stack, f"/api/v1/{path}", body=body, headers={"Authorization": f"Token {token}"})
    assert response.status in (200, 201), response.text
    return json.loads(response.text)


@contextmanager
def paused(stack, part):
    process = psutil.Process(stack.pid(part))
    process.suspend()
    try:
        yield
    finally:
        process.resume()


def issue_and_release(stack, token):
    """One warrant's whole life on the test railway. Returns it as released."""
    warrant = api(stack, token, "authorities/", {"kind": "track_warrant", "holder": "amy", "limits": [limit("2", "4")]})
    path, ends = f"authorities/{warrant['id']}", [{"from": "2", "to": "4"}]
    api(stack, token, f"{path}/repeat/", {"lines": [line["key"] for line in warrant["lines"]], "limits": ends})
    api(stack, token, f"{path}/ok/", {})
    api(stack, token, f"{path}/acknowledge/", {})
    release = {"holder": "amy", "number": warrant["number"], "limits": ends} | stated("amy")
    return api(stack, token, f"{path}/release/", release)
