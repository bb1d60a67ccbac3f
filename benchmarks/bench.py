"""What the measures share: how large a run is, and its railways, each seeded when it is first asked for."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.railway import Size
from benchmarks.server import Server


@dataclass(frozen=True)
class Scale:
    large: Size
    rounds: int  # Of each timed write. A read gets a tenth as many.
    streams: int
    deadlines: int
    load_seconds: int

    @property
    def sizes(self) -> dict[str, Size]:
        return {"empty": Size(), "tenth": replace(self.large, entries=self.large.entries // 10), "large": self.large}


FULL = Scale(Size(desks=50, foremen=500, live=5000, busy=600, entries=1_000_000), 300, 500, 1000, 300)
QUICK = Scale(Size(desks=3, foremen=10, live=40, busy=20, entries=5_000), 30, 30, 20, 10)


class Bench(ExitStack):
    def __init__(self, scale: Scale, folder: Path) -> None:
        super().__init__()
        self.scale, self.folder = scale, folder
        self._servers: dict[str, Server] = {}

    def new_server(self, name: str, *, floor: bool = False) -> Server:
        return self.enter_context(Server(self.folder / name, floor=floor))

    def seeded(self, *names: str) -> list[Server]:
        new = {name: self.new_server(name, floor=True) for name in names if name not in self._servers}
        self._servers |= new
        pool = ThreadPoolExecutor()
        seedings = pool.map(lambda name: new[name].seed(self.scale.sizes[name]), new)
        pool.shutdown(wait=False)  # On an interrupt, closing the servers is what ends these.
        list(seedings)
        return [self._servers[name] for name in names]

    @contextmanager
    def serving(self, *names: str, web_processes: int = 1) -> Iterator[list[Server]]:
        """These railways run inside the block, and no other does."""
        servers = self.seeded(*names)
        try:
            yield [server.serve(web_processes=web_processes) for server in servers]
        finally:
            for server in servers:
                if server.process:
                    server.stop()
