"""Django spools a whole body to disk before any view can refuse it, so its size is limited here."""

from typing import Any

from django.conf import settings

from dispatch.observed import Application
from dispatch.refusals import refuse
from gateway import bodies

# More than any view takes: a client that is cut off while sending may never see the answer.
LARGEST_BODY = 64 * settings.DATA_UPLOAD_MAX_MEMORY_SIZE
_LENGTH = b"content-length"


def limited(application: Application) -> Application:
    async def limit(scope: Any, receive: Any, send: Any) -> None:
        stated, received = dict(scope["headers"]).get(_LENGTH, b""), 0

        async def counted() -> Any:
            nonlocal received
            message = await receive()
            if message["type"] == "http.request":
                received += len(message.get("body", b""))
                if received > LARGEST_BODY:
                    await _too_large(send)
                    return {"type": "http.disconnect"}
                if received and not message.get("more_body"):
                    # A body sent in chunks states no length, and the API would take it for an empty one.
                    scope["headers"] = [*scope["headers"], (_LENGTH, b"%d" % received)]
            return message

        if stated.isdigit() and int(stated) > LARGEST_BODY:
            await _too_large(send)
        else:
            await application(scope, receive if stated else counted, send)

    return limit


async def _too_large(send: Any) -> None:
    await refuse(send, 413, "too_large", str(bodies.TooLarge.default_detail))
