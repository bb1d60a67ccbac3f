"""What these tests do to a running server."""

import http.client
import json
from contextlib import closing, contextmanager
from http.cookies import SimpleCookie
from urllib.parse import urlencode

import psutil

from tests.shift import limit, stated
from tests.stack import PATIENCE_SECONDS


def call(stack, path, *, body=None, headers=None):
    """The response, with its `body` and `text`. A body makes it a POST: a string goes as it is, the rest as JSON."""
    with closing(http.client.HTTPConnection("127.0.0.1", stack.port, timeout=PATIENCE_SECONDS)) as connection:
        method, payload = (
            ("GET", None) if body is None else ("POST", body if isinstance(body, str) else json.dumps(body))
        )
        connection.request(method, path, payload, {"Content-Type": "application/json"} | (headers or {}))
        response = connection.getresponse()
        response.body = response.read()
        response.text = response.body.decode(errors="replace")
        return response


def api(stack, token, path, body=None):
    response = call(stack, f"/api/v1/{path}", body=body, headers={"Authorization": f"Token {token}"})
    assert response.status in (200, 201), response.text
    return json.loads(response.text)


def sign_in(stack, username, password):
    """The headers of a browser that has signed in."""

    def cookie(response, name):
        return SimpleCookie("; ".join(response.headers.get_all("Set-Cookie")))[name].value

    token = cookie(call(stack, "/sign-in/"), "csrftoken")
    form = urlencode({"username": username, "password": password, "csrfmiddlewaretoken": token})
    headers = {"Content-Type": "application/x-www-form-urlencoded", "Cookie": f"csrftoken={token}"}
    return {"Cookie": f"sessionid={cookie(call(stack, '/sign-in/', body=form, headers=headers), 'sessionid')}"}


def refusal(stack, *args):
    result = stack.run(*args, check=False)
    [line] = result.stderr.splitlines()
    assert (result.returncode, result.stdout) == (1, "")
    return line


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
