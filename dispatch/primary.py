"""Which of several hosts in DATABASE_URL is the primary. Nothing here imports Django.

libpq takes the first that is writable, and an old primary that starts again is writable too. It would show as free the
track that has since been given out. A promotion begins a higher timeline, so the highest is taken, and no lower one
ever again.
"""

import os
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import psycopg

if TYPE_CHECKING:
    from dispatch.connections import Connection

Opened = TypeVar("Opened", bound="Connection")
FOLDER_VARIABLE = "CLEARPOINT_TIMELINES_FOLDER"  # The command sets it.
PASSED_OVER_SECONDS = 30  # Or a machine that is switched off would delay every connection by its timeout.
# The name of the log's current file starts with the timeline. pg_control has it only after the next checkpoint.
_TIMELINE = "SELECT system_identifier, left(pg_walfile_name(pg_current_wal_lsn()), 8) FROM pg_control_system()"
_BY_HOST = ("host", "hostaddr", "port")


class Timeline(NamedTuple):
    cluster: int  # A primary and its standbys share it. A backup restored elsewhere has another.
    number: int


_seen: set[Timeline] = set()
_silent_at: dict[str, float] = {}


def has_choice(options: dict[str, Any]) -> bool:
    return "," in f"{options.get('host')}{options.get('hostaddr')}"


def choose(open_one: Callable[[dict[str, Any]], Opened], options: dict[str, Any]) -> Opened:
    found: list[tuple[Timeline, Opened]] = []
    reasons = []
    with ExitStack() as others:
        for host in sorted(_hosts(options), key=_was_silent):
            if _was_silent(host) and any(not is_superseded(timeline) for timeline, _ in found):
                break
            try:
                opened = open_one(host | {"target_session_attrs": "read-write"})
                others.callback(opened.close)
                [(cluster, number)] = opened.ask(_TIMELINE)
            except psycopg.OperationalError as error:
                reasons.append(f"{_name(host)}: {str(error).splitlines()[0]}")
                if error.pgconn is None:  # It was not refused.
                    _silent_at[_name(host)] = time.monotonic()
            else:
                _silent_at.pop(_name(host), None)
                opened.timeline = _remember(Timeline(cluster, int(number, 16)))
                found.append((opened.timeline, opened))
        others.pop_all()
    current = [opened for timeline, opened in found if not is_superseded(timeline)]
    for timeline, opened in found:
        if opened not in current[:1]:
            if is_superseded(timeline):
                reasons.insert(0, f"{opened.info.host}:{opened.info.port} is an old primary, and will not be used")
            opened.close()
    if not current:
        raise psycopg.OperationalError("; ".join(reasons))
    return current[0]


def is_superseded(timeline: Timeline) -> bool:
    return any(each.cluster == timeline.cluster and each.number > timeline.number for each in tuple(_seen))


def _remember(timeline: Timeline) -> Timeline:
    """On disk too, for a process that starts while only the old primary answers. Empty files need no lock."""
    _seen.add(timeline)
    if name := os.environ.get(FOLDER_VARIABLE):
        with suppress(OSError):  # A full disk must not cut us off from the database.
            Path(name).mkdir(exist_ok=True)
            (Path(name) / f"{timeline.cluster}.{timeline.number}").open("a").close()
        for file in Path(name).glob("*.*"):
            with suppress(TypeError, ValueError):
                _seen.add(Timeline(*map(int, file.name.split("."))))
    return timeline


def _hosts(options: dict[str, Any]) -> list[dict[str, Any]]:
    lists = {key: str(options[key]).split(",") for key in _BY_HOST if options.get(key)}
    count = max(len(each) for key, each in lists.items() if key != "port")
    if len(lists.get("port", ())) == 1:
        lists["port"] *= count
    if any(len(each) != count for each in lists.values()):
        raise psycopg.OperationalError("the hosts and their ports do not pair up")
    return [dict(zip(lists, values, strict=True)) for values in zip(*lists.values(), strict=True)]


def _name(host: dict[str, Any]) -> str:
    return f"{host.get('host') or host.get('hostaddr')}:{host.get('port') or 5432}"


def _was_silent(host: dict[str, Any]) -> bool:
    return time.monotonic() - _silent_at.get(_name(host), float("-inf")) < PASSED_OVER_SECONDS
