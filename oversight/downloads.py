"""API routes that answer with a file, made piece by piece as it is sent."""

from collections.abc import AsyncIterator, Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from asgiref.sync import sync_to_async
from django.db import connection
from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from gateway import problems, queries, schema
from gateway.access import SUPERVISORS
from gateway.bodies import Body, Record
from gateway.routes import Handler, Route, Routes


class Stream(StreamingHttpResponse):
    async def __aiter__(self) -> AsyncIterator[bytes]:
        """Under ASGI, Django would gather a plain iterator whole before sending any of it."""
        chunks = iter(self)
        while (chunk := await sync_to_async(_following)(chunks)) is not None:
            yield chunk


def _following(chunks: Iterator[bytes]) -> bytes | None:
    try:
        return next(chunks, None)
    finally:
        # A slow download must not keep a pooled connection from the dispatchers.
        if not connection.in_atomic_block:
            connection.close()


@dataclass(frozen=True)
class File:
    name: str
    chunks: Iterable[bytes]


@dataclass(frozen=True)
class Download(Route):
    media_type: str = ""

    def _perform(self, request: Request, arguments: dict[str, Any]) -> Any:
        if self.query:
            arguments["query"] = queries.valid(self.query, request.GET)
        file = self.handler(user=request.user, **arguments)
        disposition = content_disposition_header(as_attachment=True, filename=file.name)
        return Stream(file.chunks, content_type=self.media_type, headers={"Content-Disposition": disposition})

    def view_method(self) -> Callable[..., Any]:
        errors = {(status, problems.MEDIA_TYPE): schema.Problem for status in (400, 401, 403, 404)}
        answers: dict[Any, Any] = {(200, self.media_type): OpenApiTypes.BINARY, **errors}
        return extend_schema(responses=answers)(super().view_method())


def download(routes: Routes, at: str, media_type: str, query: type[Body] | None = None) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        routes.append(Download("get", at, handler, SUPERVISORS, Record, query=query, media_type=media_type))
        return handler

    return register
