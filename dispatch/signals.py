"""Ctrl-C, SIGTERM and a closed terminal all mean stop."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager


def _stop_signals() -> list[signal.Signals]:
    under_nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    return [signal.SIGINT, signal.SIGTERM, *([] if under_nohup else [signal.SIGHUP])]


def interrupt_on_stop() -> None:
    """Raise KeyboardInterrupt for each of them, so that clean-up runs."""
    for number in _stop_signals():
        signal.signal(number, signal.default_int_handler)


@contextmanager
def deferred() -> Iterator[list[int]]:
    """Collect them in a list instead, so that a second Ctrl-C cannot cut clean-up short."""
    received: list[int] = []
    before = {number: signal.signal(number, lambda got, _: received.append(got)) for number in _stop_signals()}
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
