import json
import os
from typing import Any

from django.core.asgi import get_asgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dispatch.settings")
django_application = get_asgi_application()

from django.conf import settings  # noqa: E402

from dispatch import live  # noqa: E402
from dispatch.observed import LIVE, observed  # noqa: E402
from gateway import bodies, problems  # noqa: E402


@observed
async def application(scope: Any, receive: Any, send: Any) -> None:
    length = dict(scope["headers"]).get(b"content-length", b"0")
    if scope["path"] == LIVE:
        await live.stream(scope, receive, send)
    elif length.isdigit() and int(length) > _LARGEST_UNREAD:
        await _too_large(send)
    else:
        await django_application(scope, receive, send)


# Django spools a whole body before any view can refuse it. A little over the limit is still read, because a client
# that is cut off while sending may never see the answer.
_LARGEST_UNREAD = 64 * settings.DATA_UPLOAD_MAX_MEMORY_SIZE


async def _too_large(send: Any) -> None:
    body = json.dumps(problems.document(413, "too_large", str(bodies.TooLarge.default_detail))).encode()
    headers = [(b"content-type", problems.MEDIA_TYPE.encode()), (b"connection", b"close")]
    await send({"type": "http.response.start", "status": 413, "headers": headers})
    await send({"type": "http.response.body", "body": body})
