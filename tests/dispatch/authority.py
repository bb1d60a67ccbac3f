"""A certificate authority for one test, made with openssl. Nothing else ever trusts it."""

import base64
import hashlib
import subprocess
from contextlib import contextmanager

from dispatch.certificates import Certificate
from tests.stack import free_port, is_listening, wait_until

_NEW_KEY = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes"]


def openssl(*args, stdin=None):
    return subprocess.run(["openssl", *map(str, args)], input=stdin, check=True, capture_output=True).stdout


class Authority:
    def __init__(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.root, self._key = folder, folder / "root.pem", folder / "root.key"
        usage = ["-addext", "keyUsage=keyCertSign"]
        openssl("req", "-x509", *_NEW_KEY, "-subj", "/CN=Test root", *usage, "-keyout", self._key, "-out", self.root)

    def issue(self, name, alternatives, *, days=1):
        made = Certificate(self.folder / f"{name}.pem", self.folder / f"{name}.key")
        names = ["-addext", f"subjectAltName={alternatives}"] if alternatives else []
        request = openssl("req", "-new", *_NEW_KEY, "-subj", f"/CN={name}", *names, "-keyout", made.key)
        signer = ["-CA", self.root, "-CAkey", self._key, "-copy_extensions", "copy", "-days", days]
        openssl("x509", "-req", *signer, "-out", made.chain, stdin=request)
        return made


@contextmanager
def tls_redis(authority):
    """The port of a Redis that speaks only TLS, as localhost."""
    certificate, port = authority.issue("redis", "DNS:localhost"), free_port()
    command = ["redis-server", "--bind", "127.0.0.1", "--port", "0", "--tls-port", str(port), "--save", ""]
    command += ["--tls-cert-file", certificate.chain, "--tls-key-file", certificate.key, "--tls-auth-clients", "no"]
    with subprocess.Popen(command, cwd=authority.folder, stdout=subprocess.DEVNULL) as redis:
        try:
            wait_until(lambda: is_listening(port), "Redis listens")
            yield port
        finally:
            redis.terminate()


def chromium_flag(certificate):
    """Makes Chromium take this one key, given as a DER certificate, as it would one that it trusted."""
    public = openssl("x509", "-inform", "der", "-pubkey", "-noout", stdin=certificate)
    digest = hashlib.sha256(openssl("pkey", "-pubin", "-outform", "der", stdin=public)).digest()
    return f"--ignore-certificate-errors-spki-list={base64.b64encode(digest).decode()}"
