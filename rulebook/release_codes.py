"""A worker's protection cannot be given up over the radio by someone who does not have the worker's device."""

import hmac
from dataclasses import dataclass
from datetime import datetime, timedelta

from rulebook.errors import Refusal

DIGITS = 4
MOST_TRIES = 5
COUNTERSIGNATURE_LASTS = timedelta(minutes=30)
RULE = "14.10"
WRONG = "wrong_release_code"
_WAY_OUT = "They can release it on the device, or a supervisor can countersign."


@dataclass(frozen=True)
class Lock:
    code: str
    wrong_tries: int = 0
    countersigned_at: datetime | None = None
    countersigned_by: int | None = None

    def is_countersigned(self, now: datetime) -> bool:
        return self.countersigned_at is not None and now < self.countersigned_at + COUNTERSIGNATURE_LASTS


def check(lock: Lock, heard: str, *, holder: str, dispatcher: int, now: datetime) -> str:
    """Returns what opened the lock: `code` or `countersignature`."""
    heard = "".join(heard.split())
    if not heard and lock.is_countersigned(now):
        if lock.countersigned_by == dispatcher:
            raise Refusal("own_countersignature", RULE, "The countersignature must be someone else's.")
        return "countersignature"
    if lock.wrong_tries >= MOST_TRIES:
        raise Refusal("release_code_spent", RULE, f"The code of {holder} was wrong {MOST_TRIES} times. {_WAY_OUT}")
    if not heard:
        raise Refusal("release_code_needed", RULE, f"Ask {holder} for the release code on their device. {_WAY_OUT}")
    if not hmac.compare_digest(heard.encode(), lock.code.encode()):
        raise Refusal(WRONG, RULE, f"That is not the release code of {holder}. Make sure who is calling.")
    return "code"
