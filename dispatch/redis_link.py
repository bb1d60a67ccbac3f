"""How every part connects to Redis: with deadlines, and over TLS only to the server that REDIS_URL names."""

import socket
import ssl
from urllib.parse import parse_qsl, urlencode

from dispatch.errors import Failure

_TCP = {"TCP_KEEPIDLE": 5, "TCP_KEEPINTVL": 2, "TCP_KEEPCNT": 3, "TCP_USER_TIMEOUT": 10_000}
TIMEOUTS = {
    "socket_connect_timeout": 3,
    "socket_timeout": 3,
    "socket_keepalive": True,
    "socket_keepalive_options": {getattr(socket, name): value for name, value in _TCP.items() if hasattr(socket, name)},
    # A worker waits for tasks in an event loop, where no socket timeout applies. This is how late their answer may be.
    "health_check_interval": 3,
}
_VERIFIED = {"ssl_cert_reqs": "required", "ssl_check_hostname": "true"}
_DEMANDS = ("required", "optional", "none", "CERT_REQUIRED", "CERT_OPTIONAL", "CERT_NONE")


def verified(url: str) -> str:
    """Left to itself, Celery takes any certificate for a rediss:// URL."""
    if not url.startswith("rediss://"):
        return url
    server, _, query = url.partition("?")
    return f"{server}?{urlencode(_VERIFIED | dict(parse_qsl(query)))}"


def check(url: str) -> None:
    """A mistake here would otherwise show only as a broker that stays down."""
    given = dict(parse_qsl(url.partition("?")[2]))
    if given.get("ssl_cert_reqs", "required") not in _DEMANDS:
        raise Failure("ssl_cert_reqs in REDIS_URL must be required or none.")
    if authority := given.get("ssl_ca_certs"):
        try:
            ssl.create_default_context(cafile=authority)
        except OSError as error:
            reason = "It holds no PEM certificate" if isinstance(error, ssl.SSLError) else error.strerror
            raise Failure(f"Cannot use {authority}, the ssl_ca_certs in REDIS_URL: {reason}.") from None
