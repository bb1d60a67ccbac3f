"""A retry under the same Idempotency-Key gets the first answer and does nothing twice."""

import hashlib
import json
from collections.abc import Callable

from django.db import connection, transaction
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.encoders import JSONEncoder

from gateway import problems
from gateway.models import Replay
from rulebook.errors import BadInput

HEADER = "Idempotency-Key"
_LOCKS = 7303
LONGEST_KEY = 200


def once(request: Request, perform: Callable[[], Response]) -> Response:
    key = request.headers.get(HEADER)
    if not key:
        return perform()
    if len(key) > LONGEST_KEY or not (key.isascii() and key.isprintable()):
        raise BadInput(HEADER, f"A key is at most {LONGEST_KEY} printable ASCII characters.")
    user_id = request.user.pk
    assert user_id is not None
    fingerprint = hashlib.sha256(json.dumps([request.path, request.data], sort_keys=True).encode()).hexdigest()
    # The answer commits with the write, and a retry that arrives early waits here for both.
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s, hashtext(%s))", [_LOCKS, f"{user_id}:{key}"])
        if first := Replay.objects.filter(user_id=user_id, key=key).first():
            return _replay(first, fingerprint)
        try:
            response = perform()
        except Exception as error:
            # Caught inside the transaction, so that a refusal's journal entry commits.
            if (problem := problems.describe(error)) is None:
                raise
            response = problems.respond(problem)
        body = json.dumps(response.data, cls=JSONEncoder)
        Replay.objects.create(user_id=user_id, key=key, fingerprint=fingerprint, status=response.status_code, body=body)
    return response


def _replay(first: Replay, fingerprint: str) -> Response:
    if first.fingerprint != fingerprint:
        return problems.respond(problems.document(422, "key_reused", "This key was used for a different request."))
    body = json.loads(first.body)
    response = problems.respond(body) if first.status >= 400 else Response(body, status=first.status)
    response["Idempotency-Replayed"] = "true"
    return response
