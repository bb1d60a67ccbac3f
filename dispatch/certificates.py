"""The certificate and key of `serve --cert FILE --key FILE`. Nothing here imports Django."""

import logging
import re
import ssl
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import ip_address
from pathlib import Path
from typing import NoReturn

from dispatch.errors import Failure

_OUT_OF_DATE = {9: "is not valid yet. Check this machine's clock", 10: "has expired"}  # By OpenSSL's codes.
_FIRST = re.compile(rb"-----BEGIN CERTIFICATE-----.*?-----END CERTIFICATE-----", re.DOTALL)
_LARGEST_BYTES = 1_000_000
logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Certificate:
    """The paths are absolute, and links are not followed: renewal points them at new files."""

    chain: Path
    key: Path

    def load(self) -> ssl.SSLContext:
        if b"-----BEGIN CERTIFICATE-----" not in _read(self.chain, "certificate"):
            raise Failure(f"{self.chain} holds no certificate. --cert takes a PEM file, with its chain.")
        if not re.search(rb"-----BEGIN [A-Z ]*PRIVATE KEY-----", _read(self.key, "key")):
            raise Failure(f"{self.key} holds no private key. --key takes a PEM file.")
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        try:
            context.load_cert_chain(self.chain, self.key, password=self._refuse_passphrase)
        except ssl.SSLError as error:
            if error.reason in ("KEY_VALUES_MISMATCH", "KEY_TYPE_MISMATCH", "NO_CERTIFICATE_ASSIGNED"):
                raise Failure(f"{self.key} is not the key of the first certificate in {self.chain}.") from None
            reason = (error.reason or "one of them is damaged").lower().replace("_", " ")
            raise Failure(f"Cannot use {self.chain} with {self.key}: {reason}.") from None
        return context

    def names(self) -> list[str]:
        """The hosts that it is good for, as CLEARPOINT_HOSTS writes them. It must be in date."""
        client = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        client.check_hostname = False
        client.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
        server = self.load()
        # Alone, because a chain may carry an expired certificate that browsers find a way around.
        with tempfile.NamedTemporaryFile() as first:
            first.write(_FIRST.findall(_read(self.chain, "certificate"))[0])
            first.flush()
            server.load_cert_chain(first.name, self.key, password=self._refuse_passphrase)
            client.load_verify_locations(first.name)
        try:
            seen = _shake_hands(client, server).getpeercert() or {}
        except ssl.SSLCertVerificationError as error:
            fault = _OUT_OF_DATE.get(error.verify_code, f"cannot be used: {error.verify_message}")
            raise Failure(f"The certificate in {self.chain} {fault}.") from None
        alternatives: list[tuple[str, str]] = list(seen.get("subjectAltName", ()))  # type: ignore[arg-type]
        if names := [_as_host(kind, name) for kind, name in alternatives if kind in ("DNS", "IP Address")]:
            return names
        raise Failure(f"The certificate in {self.chain} has no subject alternative name, so no browser would take it.")

    def renewing(self) -> ssl.SSLContext:
        """A context that takes up new files at the next connection, so that a renewal needs no restart."""
        stamp, current = self._stamp(), self.load()

        def choose(connection: ssl.SSLObject | ssl.SSLSocket, name: str | None, first: object) -> None:
            nonlocal stamp, current
            if (found := self._stamp()) != stamp:
                stamp = found
                try:
                    self.names()
                    current = self.load()
                except (Failure, OSError) as error:  # One of the two may be still to come.
                    logger.warning("Keeping the certificate in use. %s", error)
            connection.context = current

        first = self.load()
        first.sni_callback = choose
        return first

    def _stamp(self) -> list[tuple[int, int, int]]:
        with suppress(OSError):
            return [(each.st_ino, each.st_size, each.st_ctime_ns) for each in (self.chain.stat(), self.key.stat())]
        return []

    def _refuse_passphrase(self) -> NoReturn:
        raise Failure(f"{self.key} has a passphrase, which nobody is there to type when a web process starts again.")


def covers(names: list[str], host: str) -> bool:
    return host.lower() in names or f".{host.lower().partition('.')[2]}" in names


def _read(path: Path, what: str) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(_LARGEST_BYTES)
    except OSError as error:
        raise Failure(f"Cannot read the {what} {path}: {error.strerror}.") from None


def _shake_hands(client: ssl.SSLContext, server: ssl.SSLContext) -> ssl.SSLObject:
    """In memory. It is the only way that the standard library offers to read a certificate."""
    up, down = ssl.MemoryBIO(), ssl.MemoryBIO()
    ends = [client.wrap_bio(down, up), server.wrap_bio(up, down, server_side=True)]
    for end in ends * 3:
        with suppress(ssl.SSLWantReadError):
            end.do_handshake()
    return ends[0]


def _as_host(kind: str, name: str) -> str:
    if kind == "DNS":
        return name.lower().removeprefix("*")
    address = ip_address(name.strip())
    return f"[{address}]" if address.version == 6 else str(address)
