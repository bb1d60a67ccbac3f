"""The reads that screens make by themselves take turns, so that a crowd of them never keeps a write waiting.

Each request in Django has a thread and a database connection. Hundreds of phones coming back into signal together would
take every one, and a dispatcher's release would queue behind them. Here they wait with neither.
"""

import asyncio
from typing import Any

from dispatch.observed import Application
from dispatch.refusals import refuse

# How many of each run at once in one process. Python runs one thread at a time, so more would finish no sooner.
WIDTHS = {"desks": 3, "phones": 2}
LANES = {"/api/v1/desk/board/": "desks", "/api/v1/field/copy/": "phones", "/api/v1/sync/": "phones"}
LONGEST_WAIT_SECONDS = 30


def in_lanes(application: Application) -> Application:
    turns = {lane: asyncio.Semaphore(width) for lane, width in WIDTHS.items()}

    async def take_turn(scope: Any, receive: Any, send: Any) -> None:
        # Django would wait for a body, and hold the turn meanwhile. No screen sends one with these.
        has_body = any(name in (b"content-length", b"transfer-encoding") for name, _ in scope["headers"])
        if scope["path"] not in LANES or has_body:
            return await application(scope, receive, send)
        turn, held = turns[LANES[scope["path"]]], True
        try:
            await asyncio.wait_for(turn.acquire(), LONGEST_WAIT_SECONDS)
        except TimeoutError:
            return await refuse(send, 503, "busy", "The server is too busy to answer. Try again.")

        def give_way() -> None:
            nonlocal held
            if held:
                held = False
                turn.release()

        async def answer(message: Any) -> None:
            give_way()  # The work is done. A slow link holds up nobody else.
            await send(message)

        try:
            await application(scope, receive, answer)
        finally:
            give_way()

    return take_turn
