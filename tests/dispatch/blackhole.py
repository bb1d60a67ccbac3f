"""A loopback TCP proxy that can swallow all that is sent. Its kernel still acknowledges, so keepalives see nothing."""

import socket
import threading
from contextlib import suppress


class Blackhole:
    def __init__(self, host, port):
        """A host that is a path is the folder of PostgreSQL's socket."""
        self._target = f"{host}/.s.PGSQL.{port}" if host.startswith("/") else (host, port)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self.address = f"127.0.0.1:{self.port}"
        self._sockets, self._swallowed, self._swallows_new = [], set(), False

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        for each in [self._listener, *self._sockets]:
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()

    def swallow(self, *, new_too=False):
        """Connections that are open now never carry anything again, not even a hang-up."""
        self._swallows_new = new_too
        self._swallowed.update(self._sockets)

    def admit_new(self):
        self._swallows_new = False

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                self._sockets.append(client)
                if self._swallows_new:
                    continue
                server = socket.socket(socket.AF_UNIX if isinstance(self._target, str) else socket.AF_INET)
                self._sockets.append(server)
                server.connect(self._target)
                for ends in ((client, server), (server, client)):
                    threading.Thread(target=self._carry, args=ends, daemon=True).start()

    def _carry(self, source, sink):
        with suppress(OSError):
            while data := source.recv(65536):
                if source not in self._swallowed:
                    sink.sendall(data)
        if source not in self._swallowed:
            with suppress(OSError):
                sink.shutdown(socket.SHUT_RDWR)
