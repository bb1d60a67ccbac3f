"""`clearpoint serve`: prepare the database, then keep every part running until told to stop."""

import errno
import logging
import os
import socket
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import partial

from dispatch import certificates, checkup, connection_count, logs, parts, signals, training
from dispatch.certificates import Certificate
from dispatch.embedded import locks, processes
from dispatch.embedded.folder import DataFolder, Use
from dispatch.embedded.services import Services
from dispatch.embedded.supervisor import Part
from dispatch.errors import Failure

TICK_SECONDS = 0.2
LOOPBACK_FOR = {"0.0.0.0": "127.0.0.1", "::": "::1"}
SHARED_BY_ROLES = ("DATABASE_URL", "REDIS_URL", "CLEARPOINT_SECRET_KEY")
UNACKNOWLEDGED_MS = 60_000
logger = logging.getLogger(__name__)


def serve(
    *,
    host: str,
    port: int,
    web_processes: int,
    use: Use,
    only: str | None = None,
    certificate: Certificate | None = None,
) -> None:
    services = Services(DataFolder.chosen(use))
    folder = services.folder
    if only and use == Use.TRAINING:
        raise Failure("Training runs whole, on a database and broker of its own, so it does not take --only.")
    # Left to the defaults, each role would quietly make a database, a broker or a key of its own.
    if only and (missing := [name for name in SHARED_BY_ROLES if not os.environ.get(name)]):
        raise Failure(f"--only needs what the other roles share. Set {', '.join(missing)}.")
    logs.to_standard_error()
    if certificate:
        _answer_to(certificate.names())
    if use == Use.TRAINING:
        training.copy_railroad(folder)
    services.export()
    with suppress(KeyboardInterrupt), (folder.run / "server.lock").open("ab") as only_copy:
        if not locks.try_exclusive(only_copy):
            raise Failure(f"Clearpoint is already serving the data in {folder.path}.")
        services.stop_parts()  # A killed supervisor's web process would still hold the port.
        with _listen(host, port) if only in (None, "web") else nullcontext() as listener, services.database():
            try:
                if listener and certificate:
                    os.environ["CLEARPOINT_OWN_HTTPS_PORT"] = str(_reached_at(listener)[1])
                address = _address(listener, secure=bool(certificate)) if listener else ""
                greeting = _prepare(folder, address)
                web = parts.web(folder, listener, count=web_processes, certificate=certificate) if listener else []
                background = parts.background(folder, parts.ROLES[only] if only else parts.BACKGROUND)
                workers = sum(part.name in parts.ROLES["worker"] for part in background)
                wanted = connection_count.most(web_processes=len(web), workers=workers)
                connection_count.warn_if_short(services.database_url, wanted)
                announcement = partial(_announcement, folder, listener, web, only, address)
                _supervise(folder, [*parts.embedded(services), *web, *background], announcement, greeting)
            finally:
                with signals.deferred():
                    if listener:
                        listener.close()
                    services.stop_parts()


def _answer_to(names: list[str]) -> None:
    """A certificate's own names, unless CLEARPOINT_HOSTS gives others."""
    if not (hosts := _hosts()):
        os.environ["CLEARPOINT_HOSTS"] = ",".join(names)
    for host in hosts:
        if host[0] not in ".*" and not certificates.covers(names, host):
            logger.warning("The certificate is not for %s, so browsers will refuse that name.", host)


def _hosts() -> list[str]:
    return os.environ.get("CLEARPOINT_HOSTS", "").replace(",", " ").split()


def _listen(host: str, port: int) -> socket.socket:
    """The supervisor owns the socket, so a request made while a web process restarts waits instead of failing."""
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server(address, family=family, backlog=2048)
        if hasattr(socket, "TCP_USER_TIMEOUT"):  # Or the stream of a phone that lost its signal stays for 15 minutes.
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, UNACKNOWLEDGED_MS)
        return listener
    except UnicodeError:
        raise Failure(f"{host} is not a host name or an address.") from None
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise Failure(f"Port {port} is already in use. Choose another with --port.") from None
        raise Failure(f"Cannot listen on {host} port {port}: {str(error.strerror).partition(' (')[0]}.") from None


def _prepare(folder: DataFolder, address: str) -> str:
    """Migrate and seed in a process that ends, so the supervisor never carries Django. Returns what it printed."""
    command = ["dispatch.prepare", address, *folder.use.flags]
    with tempfile.TemporaryFile("w+", dir=folder.run) as output:
        if parts.start_python(folder, "prepare", command, stdout=output).wait():
            sys.exit(1)  # It has said why.
        output.seek(0)
        return output.read()


def _supervise(folder: DataFolder, everything: list[Part], announcement: Callable[[], str], greeting: str) -> None:
    announced = ""
    with signals.deferred() as told_to_stop:
        while not told_to_stop:
            folder.link()  # Some systems sweep /tmp.
            for part in everything:
                part.keep_running(folder)
            time.sleep(TICK_SECONDS)
            if not announced and (announced := announcement()):
                print(f"{announced} (Ctrl-C stops it)\n{greeting}", end="", flush=True)


def _announcement(
    folder: DataFolder, listener: socket.socket | None, web: list[Part], only: str | None, address: str
) -> str:
    """Empty until it is ready."""
    if listener is None:
        return f"Clearpoint's {only} is ready"
    if (checkup.healthz(*_reached_at(listener), seconds=2) or {}).get("ready"):
        return f"Clearpoint is ready at {address}/"
    if not any(processes.is_running(folder, part.name) for part in web):
        raise Failure("The web server could not start; its message is above.")
    return ""


def _reached_at(listener: socket.socket) -> tuple[str, int]:
    host, port, *_ = listener.getsockname()
    return LOOPBACK_FOR.get(host, host), port


def _address(listener: socket.socket, *, secure: bool) -> str:
    host, port = _reached_at(listener)
    host = f"[{host}]" if ":" in host else host
    if not secure:
        return f"http://{host}:{port}"
    name = next((each for each in _hosts() if each[0] not in ".*"), host)
    return f"https://{name}" if port == 443 else f"https://{name}:{port}"
