"""How far a long import has got."""

import time
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")
_ROWS_BETWEEN_LOOKS = 500


class Progress:
    """Passes `show` a sentence and a percentage, if there is one, at most once in `seconds`."""

    def __init__(self, show: Callable[[str, int | None], object] | None = None, *, seconds: float = 0) -> None:
        self._show, self._seconds, self._shown_at = show, seconds, time.monotonic()

    def tell(self, doing: str, percent: int | None = None) -> None:
        if self._show and time.monotonic() - self._shown_at >= self._seconds:
            self._show(doing, percent)
            self._shown_at = time.monotonic()

    def through(self, doing: str, rows: Iterable[T], share: Callable[[int], float] | None = None) -> Iterator[T]:
        """`share` says how much of the work a number of rows is."""
        for count, row in enumerate(rows, 1):
            if count % _ROWS_BETWEEN_LOOKS == 0:
                self.tell(f"{doing}, row {count:,}", int(100 * share(count)) if share else None)
            yield row
