"""`clearpoint serve`: prepare the database, then keep every part running until told to stop."""

import errno
import http.client
import socket
import sys
import tempfile
import time
from contextlib import closing, suppress

from dispatch import parts, signals
from dispatch.embedded import locks, processes
from dispatch.embedded.folder import DataFolder
from dispatch.embedded.services import Services
from dispatch.errors import Failure

TICK_SECONDS = 0.2
LOOPBACK_FOR = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def serve(*, host: str, port: int, web_processes: int, demo: bool) -> None:
    services = Services(DataFolder.chosen(demo=demo))
    services.export()
    with suppress(KeyboardInterrupt), (services.folder.run / "server.lock").open("ab") as only_copy:
        if not locks.try_exclusive(only_copy):
            raise Failure(f"Clearpoint is already serving the data in {services.folder.path}.")
        services.stop_parts()  # A killed supervisor's web process would still hold the port.
        with _listen(host, port) as listener, services.database():
            try:
                greeting = _prepare(services.folder, demo=demo)
                _supervise(services, listener, web_processes, greeting)
            finally:
                with signals.deferred():
                    listener.close()
                    services.stop_parts()


def _listen(host: str, port: int) -> socket.socket:
    """The supervisor owns the socket, so a request made while a web process restarts waits instead of failing."""
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        return socket.create_server(address, family=family, backlog=2048)
    except UnicodeError:
        raise Failure(f"{host} is not a host name or an address.") from None
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise Failure(f"Port {port} is already in use. Choose another with --port.") from None
        raise Failure(f"Cannot listen on {host} port {port}: {str(error.strerror).partition(' (')[0]}.") from None


def _prepare(folder: DataFolder, *, demo: bool) -> str:
    """Migrate and seed in a process that ends, so the supervisor never carries Django. Returns what it printed."""
    command = ["dispatch.prepare", *(["--demo"] if demo else [])]
    with tempfile.TemporaryFile("w+", dir=folder.run) as output:
        if parts.start_python(folder, "prepare", command, stdout=output).wait():
            sys.exit(1)  # It has said why.
        output.seek(0)
        return output.read()


def _supervise(services: Services, listener: socket.socket, web_processes: int, greeting: str) -> None:
    folder, (host, port, *_) = services.folder, listener.getsockname()
    host = LOOPBACK_FOR.get(host, host)
    everything = parts.of_server(services, listener, web_processes=web_processes)
    ready = False
    with signals.deferred() as told_to_stop:
        while not told_to_stop:
            folder.link()  # Some systems sweep /tmp.
            for part in everything:
                part.keep_running(folder)
            time.sleep(TICK_SECONDS)
            if ready:
                continue
            if ready := _is_ready(host, port):
                address = f"[{host}]" if ":" in host else host
                print(f"Clearpoint is ready at http://{address}:{port}/ (Ctrl-C stops it)\n{greeting}", end="")
                sys.stdout.flush()
            elif not any(processes.is_running(folder, name) for name in parts.web_names(web_processes)):
                raise Failure("The web server could not start; its message is above.")


def _is_ready(host: str, port: int) -> bool:
    try:
        with closing(http.client.HTTPConnection(host, port, timeout=2)) as connection:
            connection.request("GET", "/healthz", headers={"Host": "localhost"})
            return connection.getresponse().status == 200
    except (OSError, http.client.HTTPException):
        return False
