"""Screens' own reads, and sign-ins, take turns, so that a crowd of them never keeps a write waiting.

Each request in Django has a thread and a database connection. Hundreds of phones coming back into signal together would
take every one, and a dispatcher's release would queue behind them. Here they wait with neither.
"""

import asyncio
from typing import Any

from dispatch.observed import Application
from dispatch.refusals import refuse

# How many of each run at once in one process. Python runs one thread at a time, so more would finish no sooner.
WIDTHS = {"desks": 3, "phones": 2, "sign-ins": 2}
LANES = {
    "/api/v1/desk/board/": "desks",
    "/api/v1/field/copy/": "phones",
    "/api/v1/sync/": "phones",
    "/sign-in/": "sign-ins",  # Checking a password is slow on purpose.
}
LONGEST_WAIT_SECONDS = 30


def in_lanes(application: Application) -> Application:
    turns = {lane: asyncio.Semaphore(width) for lane, width in WIDTHS.items()}

    async def take_turn(scope: Any, receive: Any, send: Any) -> None:
        if scope["path"] not in LANES:
            return await application(scope, receive, send)
        turn, held = turns[LANES[scope["path"]]], False

        async def receive_in_turn() -> Any:
            """Django starts work once it has the whole body. Until then, a slow sender holds up nobody."""
            nonlocal held
            message = await receive()
            if message["type"] == "http.request" and not message.get("more_body"):
                try:
                    async with asyncio.timeout(LONGEST_WAIT_SECONDS):
                        held = await turn.acquire()
                except TimeoutError:
                    await refuse(send, 503, "busy", "The server is too busy to answer. Try again.")
                    return {"type": "http.disconnect"}
            return message

        def give_way() -> None:
            nonlocal held
            if held:
                held = False
                turn.release()

        async def answer(message: Any) -> None:
            give_way()  # The work is done. A slow link holds up nobody else.
            await send(message)

        try:
            await application(scope, receive_in_turn, answer)
        finally:
            give_way()

    return take_turn
