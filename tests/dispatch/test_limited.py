import asyncio
import json

import pytest
from asgiref.testing import ApplicationCommunicator

from dispatch import credentials, limited
from dispatch.asgi import application
from railroad.models import Employee
from tests.stack import PATIENCE_SECONDS


def post(chunks, headers=()):
    headers = [(b"host", b"localhost"), (b"content-type", b"application/json"), *headers]

    async def exchange():
        scope = {"type": "http", "method": "POST", "path": "/api/v1/audit/verify/", "headers": headers}
        server = ApplicationCommunicator(application, scope)
        for chunk in [*chunks, b""]:
            await server.send_input({"type": "http.request", "body": chunk, "more_body": bool(chunk)})
        start, rest = await server.receive_output(PATIENCE_SECONDS), await server.receive_output(PATIENCE_SECONDS)
        await server.wait(PATIENCE_SECONDS)
        return start["status"], json.loads(rest["body"])

    return asyncio.run(exchange())


def test_a_body_sent_in_chunks_is_read_and_not_taken_for_an_empty_one(transactional_db, shift):
    [token] = credentials.issue_tokens(employees=[Employee.objects.get(username="sam")], lifetime=None)
    status, verdict = post([b'{"heads": ["999:', b"0" * 64, b'"]}'], [(b"authorization", f"Token {token}".encode())])
    assert (status, verdict["whole"]) == (200, False)


@pytest.mark.parametrize("headers", [[], [(b"content-length", b"12")]], ids=["in chunks", "stated"])
def test_a_body_past_the_limit_is_refused_before_it_is_stored(monkeypatch, headers):
    monkeypatch.setattr(limited, "LARGEST_BODY", 10)
    status, problem = post([b"123456"] * 2, headers)
    assert (status, problem["code"]) == (413, "too_large")
