"""Every error is an RFC 9457 problem document."""

import logging
from collections.abc import Iterator
from http import HTTPStatus
from typing import Any

from django.core.exceptions import ObjectDoesNotExist, RequestDataTooBig, TooManyFieldsSent
from django.db import OperationalError
from django.http import Http404
from psycopg.errors import DiskFull, ReadOnlySqlTransaction
from rest_framework import exceptions
from rest_framework.response import Response

from gateway.bodies import TooLarge
from rulebook.errors import BadInput, Forbidden, Refusal

MEDIA_TYPE = "application/problem+json"
logger = logging.getLogger(__name__)


def document(status: int, code: str, detail: str, **more: Any) -> dict[str, Any]:
    title = HTTPStatus(status).phrase
    return {"type": "about:blank", "title": title, "status": status, "code": code, "detail": detail, **more}


def describe(error: Exception) -> dict[str, Any] | None:
    """The problem document for an error that is the caller's to mend; None for a fault of ours."""
    match error:
        case Refusal():
            return document(409, error.code, error.detail, rule=error.rule, conflicts=error.conflicts)
        case BadInput():
            return _invalid([{"field": error.field, "detail": error.detail, "suggestion": error.suggestion}])
        case exceptions.ValidationError():
            return _invalid(list(_flatten(error.detail, "")))
        case Forbidden():
            return document(403, "forbidden", str(error))
        case Http404() | ObjectDoesNotExist():
            return document(404, "not_found", "There is no such record, or it is not yours.")
        case RequestDataTooBig():
            return describe(TooLarge())
        case TooManyFieldsSent():
            return _invalid([{"field": "", "detail": "The query has too many parameters.", "suggestion": None}])
        case exceptions.APIException():
            return document(error.status_code, error.default_code, str(error.detail))
    return None


def respond(problem: dict[str, Any]) -> Response:
    return Response(problem, status=problem["status"], content_type=MEDIA_TYPE)


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    problem = describe(error)
    if why := _outage(error):
        logger.error(why)  # PostgreSQL's own log may be on the disk that is full.
        detail = f"{why} Retry with the same Idempotency-Key, or look before trying again."
        problem = document(503, "database_unavailable", detail)
    if problem is None:
        return None
    response = respond(problem)
    if challenge := getattr(error, "auth_header", None):
        response["WWW-Authenticate"] = challenge
    return response


def _outage(error: Exception) -> str | None:
    if isinstance(error.__cause__, DiskFull):
        return "The database's disk is full."
    if isinstance(error.__cause__, ReadOnlySqlTransaction):
        return "The database is read-only, as a standby is until it is promoted."
    return "The database did not answer." if isinstance(error, OperationalError) else None


def _invalid(errors: list[dict[str, Any]]) -> dict[str, Any]:
    detail = " ".join(f"{each['field']}: {each['detail']}" if each["field"] else each["detail"] for each in errors[:5])
    return document(400, "invalid", detail, errors=errors[:50])


def _flatten(detail: Any, path: str) -> Iterator[dict[str, Any]]:
    if isinstance(detail, dict):
        for key, value in detail.items():
            step = f"[{key}]" if isinstance(key, int) else "" if key == "non_field_errors" else f".{key}"
            yield from _flatten(value, (path + step).lstrip("."))
    elif isinstance(detail, list):
        for index, value in enumerate(detail):
            yield from _flatten(value, path if isinstance(value, str) else f"{path}[{index}]")
    else:
        yield {"field": _printable(path), "detail": _printable(str(detail)), "suggestion": None}


def _printable(text: str) -> str:
    """An error may quote its input, which may be long or hold halves of surrogate pairs."""
    return text[:400].encode(errors="replace").decode()
