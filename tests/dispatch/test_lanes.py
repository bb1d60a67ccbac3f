import asyncio

from django.urls import resolve

from dispatch import lanes

COPY, BOARD, WRITE = "/api/v1/field/copy/", "/api/v1/desk/board/", "/api/v1/authorities/"


async def whole_body():
    return {"type": "http.request"}


class Crowd:
    """Requests to a server that works until `done` is set, for clients that never take their answers."""

    def __init__(self):
        self.begun, self.statuses, self.done = [], [], asyncio.Event()
        self._server, self._calls = lanes.in_lanes(self._work), []

    async def _work(self, scope, receive, send):
        if (await receive())["type"] == "http.disconnect":
            return
        self.begun.append(scope["path"])
        await self.done.wait()
        await send({"type": "http.response.start", "status": 200})

    async def _stall(self, message):
        self.statuses.append(message["status"])
        await asyncio.Event().wait()

    async def ask(self, *paths):
        self._calls += [asyncio.create_task(self._server({"path": p}, whole_body, self._stall)) for p in paths]
        for _ in range(50):
            await asyncio.sleep(0)


def test_a_crowd_of_phones_holds_up_neither_a_desk_nor_a_write_and_a_slow_link_holds_up_nobody():
    async def happen():
        crowd = Crowd()
        await crowd.ask(*[COPY] * 6, BOARD, WRITE)
        assert sorted(crowd.begun) == [WRITE, BOARD, COPY, COPY]
        crowd.done.set()
        await crowd.ask()
        assert crowd.statuses == [200] * 8

    asyncio.run(happen())


def test_one_that_has_waited_too_long_is_refused(monkeypatch):
    async def happen():
        crowd = Crowd()
        await crowd.ask(COPY, COPY)
        monkeypatch.setattr(lanes, "LONGEST_WAIT_SECONDS", 0)
        await crowd.ask(COPY)
        assert (crowd.begun, crowd.statuses) == ([COPY, COPY], [503])

    asyncio.run(happen())


def test_every_lane_is_for_a_real_route():
    assert [f"/{resolve(path).route}" for path in lanes.LANES] == list(lanes.LANES)
