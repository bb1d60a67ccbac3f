import json
import logging
import sys

import pytest
from django.urls import resolve

from dispatch import logs


def line(message, *, exc_info=None, **extra):
    record = logging.makeLogRecord({"msg": message, "levelname": "ERROR", "exc_info": exc_info, **extra})
    text = logs.JsonFormatter().format(record)
    assert "\n" not in text
    return json.loads(text)


@pytest.mark.parametrize(
    ("message", "logged"),
    [
        ("Cannot reach redis://:hunter2@broker:6379/0", "Cannot reach redis://[hidden]@broker:6379/0"),
        ("mailtos://me:p@ss@example.com failed", "mailtos://[hidden]@example.com failed"),
        (f"Authorization: Token {'ab12' * 16}", "Authorization: Token [hidden]"),
        ("host=db password=hunter2 user=me", "host=db password=[hidden] user=me"),
        ("duplicate key\nDETAIL:  Key (url)=(slack://x) exists.", "duplicate key\nDETAIL:  [hidden]"),
        ("signed with the-secret-key", "signed with [hidden]"),
        ("refused for long pass!", "refused for [hidden]"),
        ("Referer https://a.example/welcome/x-Y_1/ failed", "Referer https://a.example/welcome/[hidden]/ failed"),
        ("Not found: /first-run/x-Y_1", "Not found: /first-run/[hidden]"),
        ("/sign-in/?next=%2Fwelcome%2FxY1%2F", "/sign-in/?next=%2Fwelcome%2F[hidden]%2F"),
        ("Token expired for amy@example.com", "Token expired for amy@example.com"),
    ],
)
def test_secrets_are_hidden_and_other_words_are_kept(monkeypatch, message, logged):
    monkeypatch.setenv("CLEARPOINT_SECRET_KEY", "the-secret-key")
    monkeypatch.setenv("REDIS_URL", "redis://:long%20pass!@broker/0")
    assert line(message)["message"] == logged


def test_a_traceback_stays_on_its_line_without_its_secret():
    url = "postgres://me:" + "hunter2@db/x"
    try:
        raise ValueError(url)
    except ValueError:
        exception = line("It failed", exc_info=sys.exc_info())["exception"]
    assert exception.startswith("Traceback")
    assert exception.endswith("ValueError: postgres://[hidden]@db/x")


def test_a_failed_request_is_named_by_its_route_and_its_id(rf):
    request = rf.get("/api/v1/authorities/4711/")
    request.resolver_match = resolve(request.path)
    before = logs.request_id.set("the-request")
    logged = line(f"Internal Server Error: {request.path}", request=request)
    logs.request_id.reset(before)
    assert logged["message"] == f"Internal Server Error: /{request.resolver_match.route}"
    assert logged["request_id"] == "the-request"
    assert "request_id" not in line("Afterwards")
