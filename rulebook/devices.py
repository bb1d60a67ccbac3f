"""What a field device owes its user: a sealed copy, kept long enough, and a right clock (49 CFR 214.322, 1.48)."""

import hmac
from datetime import timedelta

KEPT = timedelta(hours=72)
CLOCK_TOLERANCE_SECONDS = 30


def seal(key: str, text: str) -> str:
    """HMAC-SHA-256 of the text's UTF-8. The key and the answer are in hex."""
    return hmac.digest(bytes.fromhex(key), text.encode(), "sha256").hex()


def is_sealed(key: str, text: str, given: str) -> bool:
    return hmac.compare_digest(seal(key, text).encode(), given.encode())


def clock_is_wrong(error_seconds: int | None) -> bool:
    return error_seconds is not None and abs(error_seconds) > CLOCK_TOLERANCE_SECONDS


def clock_error(seconds: int) -> str:
    amount = f"{abs(seconds)} seconds" if abs(seconds) < 120 else f"{round(abs(seconds) / 60)} minutes"
    return f"{amount} {'fast' if seconds > 0 else 'slow'}"
