"""`clearpoint health`: a container's health check. It runs often, so it does without Django."""

import http.client
import json
import ssl
from contextlib import closing
from typing import Any

from dispatch import parts
from dispatch.connections import Connection
from dispatch.embedded import processes
from dispatch.embedded.folder import DataFolder, Use
from dispatch.embedded.services import Services
from dispatch.errors import Failure

# Longer than the desk waits before it warns: a container that fails its check may be restarted.
SWEEP_SECONDS = 30
_SWEPT = "SELECT 1 FROM notices_heartbeat WHERE at > now() - make_interval(secs => %s)"


def check(role: str, *, port: int, use: Use) -> None:
    if role == "web":
        _check_web(port)
    else:
        _check_background(role, Services(DataFolder.chosen(use)))


def healthz(host: str, port: int, *, seconds: float) -> dict[str, Any] | None:
    """What the web server says of itself, or None if it does not answer."""
    # The certificate is for another name than loopback's, and nothing secret is sent.
    unverified = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    unverified.check_hostname, unverified.verify_mode = False, ssl.CERT_NONE
    try:
        try:
            answer = _get(http.client.HTTPConnection(host, port, timeout=seconds))
        except (ConnectionResetError, http.client.BadStatusLine):  # It may be serving HTTPS.
            answer = _get(http.client.HTTPSConnection(host, port, timeout=seconds, context=unverified))
    except (OSError, http.client.HTTPException, ValueError):
        return None
    return answer if isinstance(answer, dict) else None  # Another program may have the port.


def _get(connection: http.client.HTTPConnection) -> Any:
    with closing(connection):
        connection.request("GET", "/healthz", headers={"Host": "localhost"})
        return json.load(connection.getresponse())


def _check_web(port: int) -> None:
    answer = healthz("127.0.0.1", port, seconds=12)  # It waits 10 for the database.
    if answer is None:
        raise Failure(f"Clearpoint does not answer on port {port}.")
    down = f" Down: {', '.join(answer['down'])}." if answer.get("down") else ""
    disk = " The database's disk is nearly full." if answer.get("disk") == "low" else ""
    if not answer.get("ready"):
        raise Failure(f"Not ready.{down}{disk}")
    print(f"Ready.{down}{disk}")


def _check_background(role: str, services: Services) -> None:
    if stopped := [name for name in parts.ROLES[role] if not processes.is_running(services.folder, name)]:
        raise Failure(f"Not running here: {', '.join(stopped)}.")
    services.check_database()
    with Connection.connect(services.database_url, connect_timeout=10) as database:
        if not database.ask(_SWEPT, [SWEEP_SECONDS]):
            raise Failure(f"No deadline sweep for {SWEEP_SECONDS} seconds. It takes beat, the broker and a worker.")
    print("Ready.")
