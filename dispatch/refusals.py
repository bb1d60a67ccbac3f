"""A problem document for a request that is refused before it reaches Django."""

import json
from typing import Any

from gateway import problems


async def refuse(send: Any, status: int, code: str, detail: str, *, retry_seconds: int | None = None) -> None:
    headers = [(b"content-type", problems.MEDIA_TYPE.encode()), (b"connection", b"close")]
    if retry_seconds:
        headers.append((b"retry-after", b"%d" % retry_seconds))
    await send({"type": "http.response.start", "status": status, "headers": headers})
    await send({"type": "http.response.body", "body": json.dumps(problems.document(status, code, detail)).encode()})
