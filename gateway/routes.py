"""A route is a plain function with its roles, body and answer declared above it.

The function gets `user`, the parts of its path, and `body` or `query` if it declares one. It returns what the answer is
made from: one object, or for a list a queryset.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

from django.urls import URLPattern, path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from gateway import field_work, idempotency, paging, problems, queries, schema
from gateway.bodies import Body, Record
from rulebook import names
from rulebook.errors import Forbidden

Handler = TypeVar("Handler", bound=Callable[..., Any])
_ERRORS = {"get": (400, 401, 403, 404, 503), "post": (400, 401, 403, 404, 409, 413, 415, 422, 503)}


@dataclass(frozen=True)
class Route:
    method: str
    path: str
    handler: Callable[..., Any]
    roles: frozenset[str]
    answer: type[Record]
    body: type[Body] | None = None
    query: type[Body] | None = None
    status: int = 200
    listed: bool = False
    view_options: ClassVar[dict[str, Any]] = {}

    def respond(self, request: Request, **arguments: Any) -> Response:
        user: Any = request.user
        if user.role not in self.roles:
            raise Forbidden(
                f"This is only for the role of {names.listed(sorted(self.roles)).replace(' and ', ' or ')}."
            )
        return self._perform(request, arguments) if self.method == "get" else self._once(request, arguments)

    def _once(self, request: Request, arguments: dict[str, Any]) -> Response:
        return idempotency.once(request, lambda: self._perform(request, arguments))

    def _perform(self, request: Request, arguments: dict[str, Any]) -> Response:
        if self.body:
            arguments["body"] = self.body.reused().run_validation(request.data)
        if self.query:
            arguments["query"] = queries.valid(self.query, request.GET)
        result = self.handler(user=request.user, **arguments)
        if not self.listed:
            return Response(self.answer.of(result), status=self.status)
        rows, following = paging.page(request, result, arguments["query"])
        return Response({"results": [self.answer.of(row) for row in rows], "next": following})

    def view_method(self) -> Callable[..., Response]:
        def method(view: APIView, request: Request, **arguments: Any) -> Response:
            field_work.confine(request.user, self.method, self.path, self.roles)
            return self.respond(request, **arguments)

        method.__name__ = self.handler.__name__
        parameters: list[Any] = [self.query] if self.query else []
        if self.method == "post":
            key = {"type": "string", "maxLength": idempotency.LONGEST_KEY}
            parameters.append(OpenApiParameter(idempotency.HEADER, key, OpenApiParameter.HEADER))
        devices = "" if field_work.includes(self.method, self.path, self.roles) else " Never a device's token."
        return extend_schema(
            description=f"{self.handler.__doc__ or ''}\n\nRoles: {', '.join(sorted(self.roles))}.{devices}".strip(),
            parameters=parameters,
            request=self.body,
            responses={
                self.status: schema.list_of(self.answer) if self.listed else self.answer,
                **{(status, problems.MEDIA_TYPE): schema.Problem for status in _ERRORS[self.method]},
            },
        )(method)


class Routes(list[Route]):
    def get(
        self, at: str, roles: frozenset[str], answer: type[Record], query: type[Body] | None = None
    ) -> Callable[[Handler], Handler]:
        return self._add("get", at, roles, answer, query=query)

    def listing(
        self, at: str, roles: frozenset[str], answer: type[Record], query: type[paging.Page] = paging.Page
    ) -> Callable[[Handler], Handler]:
        return self._add("get", at, roles, answer, query=query, listed=True)

    def create(
        self, at: str, roles: frozenset[str], answer: type[Record], body: type[Body]
    ) -> Callable[[Handler], Handler]:
        return self._add("post", at, roles, answer, body=body, status=201)

    def action(
        self, at: str, roles: frozenset[str], answer: type[Record], body: type[Body] | None = None
    ) -> Callable[[Handler], Handler]:
        return self._add("post", at, roles, answer, body=body)

    def _add(
        self, method: str, at: str, roles: frozenset[str], answer: type[Record], **options: Any
    ) -> Callable[[Handler], Handler]:
        def register(handler: Handler) -> Handler:
            self.append(Route(method, at, handler, roles, answer, **options))
            return handler

        return register


def patterns(routes: list[Route]) -> list[URLPattern]:
    by_path: dict[str, dict[str, Any]] = {}
    for route in routes:
        by_path.setdefault(route.path, {}).update({route.method: route.view_method(), **route.view_options})
    views: dict[str, type[APIView]] = {
        at: type("RouteView", (APIView,), {**methods, "metadata_class": None}) for at, methods in by_path.items()
    }
    return [path(at, view.as_view()) for at, view in views.items()]
