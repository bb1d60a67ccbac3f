"""One web process, on a listening socket that the supervisor hands down: `python -m dispatch.web FD [CERT KEY]`."""

import gc
import importlib
import socket
import sys
from pathlib import Path

import uvicorn

from dispatch import logs
from dispatch.certificates import Certificate

# Event streams never end by themselves, so a longer wait would only delay every stop.
GRACE_SECONDS = 2
YOUNG_OBJECTS = 20_000  # More than most requests make, so few are collected while still in use.


class Server(uvicorn.Server):
    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        """Listen to the database before taking requests, so that /healthz knows of the pulse with no screen open."""
        from dispatch.live import pulse  # Django is set up by now.

        pulse.start()
        await pulse.changed.wait()
        await super().startup(sockets)


def main(descriptor: int, certificate: Certificate | None = None) -> None:
    logs.to_standard_error()
    config = uvicorn.Config(
        "dispatch.asgi:application",
        lifespan="off",
        ws="none",
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_graceful_shutdown=GRACE_SECONDS,
        ssl_context_factory=(lambda *_: certificate.renewing()) if certificate else None,
    )
    config.load()
    importlib.import_module("dispatch.urls")
    # What is loaded by now lives for good. Left in the collector's sight, it is all walked in mid-request.
    gc.collect()
    gc.freeze()
    gc.set_threshold(YOUNG_OBJECTS)
    # uvicorn's own --fd takes every descriptor for a Unix socket, which loses TCP_NODELAY and the client's address.
    Server(config).run(sockets=[socket.socket(fileno=descriptor)])


if __name__ == "__main__":
    main(int(sys.argv[1]), Certificate(*map(Path, sys.argv[2:])) if sys.argv[2:] else None)
