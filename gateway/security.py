"""Middleware for what a browser is told about every answer."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.http.request import split_domain_port

Respond = Callable[[HttpRequest], HttpResponse]
LOOPBACK = ("127.0.0.1", "localhost", "[::1]")
# Images may be data: URLs, for the QR code and the API page's icons. They cannot run anything.
POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; "
    "frame-ancestors 'none'"
)
_EXCUSED = "clearpoint.excused"


def content_security_policy(respond: Respond) -> Respond:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return middleware


def excuse_loopback(respond: Respond) -> Respond:
    """Keep Django from redirecting to HTTPS a request made on this machine, where nothing speaks HTTPS.

    Django excuses only by path. So the request passes for secure as far as `end_excuse`, and no further.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        if settings.SECURE_PROXY_SSL_HEADER:
            header, secure = settings.SECURE_PROXY_SSL_HEADER
            host, _ = split_domain_port(request.META.get("HTTP_HOST", ""))
            local = host in LOOPBACK and request.META.get("REMOTE_ADDR") in ("127.0.0.1", "::1")
            if local and header not in request.META:
                request.META |= {header: secure, _EXCUSED: header}
        return respond(request)

    return middleware


def end_excuse(respond: Respond) -> Respond:
    def middleware(request: HttpRequest) -> HttpResponse:
        if header := request.META.pop(_EXCUSED, None):
            del request.META[header]
        return respond(request)

    return middleware
