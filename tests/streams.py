"""Live streams, opened in this process."""

import asyncio
import json
from contextlib import closing

from asgiref.testing import ApplicationCommunicator
from django.db import connection

from dispatch.asgi import application
from tests.stack import PATIENCE_SECONDS


def cookie(browser):
    return [(b"cookie", f"sessionid={browser.cookies['sessionid'].value}".encode())]


def token(phone):
    return [(b"authorization", f"Token {phone.token}".encode())]


async def connect(headers):
    stream = ApplicationCommunicator(
        application, {"type": "http", "method": "GET", "path": "/api/v1/live/", "headers": headers}
    )
    start = await stream.receive_output(PATIENCE_SECONDS)
    asyncio.current_task().add_done_callback(lambda _: stream)  # It would hang up when it was collected.
    stream.headers = dict(start["headers"])
    return start["status"], stream


async def next_event(stream):
    """None when the stream ends."""
    while not (message := await stream.receive_output(PATIENCE_SECONDS))["body"]:
        if not message.get("more_body"):
            return None
    return json.loads(message["body"].partition(b"data: ")[2])


async def hang_up(stream):
    await stream.send_input({"type": "http.disconnect"})
    await stream.wait(PATIENCE_SECONDS)


async def meanwhile(work):
    """Do something with the database from a test that is listening."""

    def do():
        with closing(connection):
            return work()

    return await asyncio.to_thread(do)
