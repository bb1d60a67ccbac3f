"""`serve --cert FILE --key FILE`."""

import http.client
import re
import shutil
import ssl
from contextlib import closing
from http.cookies import SimpleCookie
from urllib.parse import urlencode

import pytest

from dispatch import certificates
from dispatch.certificates import Certificate
from dispatch.errors import Failure
from tests.dispatch.authority import Authority, openssl
from tests.stack import PATIENCE_SECONDS, on_test_database


@pytest.fixture(scope="module")
def authority(tmp_path_factory):
    made = Authority(tmp_path_factory.mktemp("an authority"))
    good = made.issue("good", "DNS:Dispatch.example,DNS:*.yard.example,IP:192.0.2.1,IP:2001:db8::1")
    made.issue("other", "DNS:other.example")
    made.issue("old", "DNS:dispatch.example", days=-1)
    made.issue("nameless", "")
    openssl("pkey", "-in", good.key, "-aes128", "-passout", "pass:hunter2", "-out", made.folder / "locked.key")
    openssl("genpkey", "-algorithm", "ed25519", "-out", made.folder / "unlike.key")
    (made.folder / "cut.pem").write_text(good.chain.read_text()[:200])
    return made


@pytest.mark.parametrize(
    ("chain", "key", "said"),
    [
        ("absent.pem", "good.key", "Cannot read the certificate .*absent.pem: No such file"),
        ("good.pem", ".", "Cannot read the key .*: Is a directory"),
        ("good.key", "good.pem", "good.key holds no certificate"),
        ("good.pem", "good.pem", "good.pem holds no private key"),
        ("good.pem", "other.key", "other.key is not the key of the first certificate"),
        ("good.pem", "unlike.key", "unlike.key is not the key of the first certificate"),
        ("good.pem", "locked.key", "locked.key has a passphrase"),
        ("cut.pem", "good.key", "Cannot use .*cut.pem"),
        ("old.pem", "old.key", "has expired"),
        ("nameless.pem", "nameless.key", "no subject alternative name"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(authority, chain, key, said):
    with pytest.raises(Failure, match=said):
        Certificate(authority.folder / chain, authority.folder / key).names()


def test_a_certificate_gives_the_hosts(authority):
    whole = authority.folder / "whole.pem"
    whole.write_text("".join((authority.folder / name).read_text() for name in ("good.key", "good.pem", "root.pem")))
    names = Certificate(whole, whole).names()
    assert names == ["dispatch.example", ".yard.example", "192.0.2.1", "[2001:db8::1]"]
    hosts = ["DISPATCH.example", "north.yard.example", "yard.example", "a.b.yard.example"]
    assert [certificates.covers(names, host) for host in hosts] == [True, True, False, False]


def test_a_railroad_is_set_up_over_https_and_its_certificate_renewed(transactional_db, authority, tmp_path):
    served, trust = authority.issue("served", "DNS:localhost"), ssl.create_default_context(cafile=authority.root)

    def call(path, form=None, **headers):
        link = http.client.HTTPSConnection("localhost", stack.port, timeout=PATIENCE_SECONDS, context=trust)
        with closing(link):
            headers["Content-Type"] = "application/x-www-form-urlencoded"
            link.request("POST" if form else "GET", path, form and urlencode(form), headers)
            subject, answer = link.sock.getpeercert()["subject"][0][0][1], link.getresponse()
            answer.subject, answer.cookies = subject, SimpleCookie("; ".join(answer.headers.get_all("Set-Cookie", [])))
            return answer

    with on_test_database(tmp_path) as stack:
        stack.env["REDIS_URL"] = f"redis+socket://{tmp_path}/absent.sock"
        stack.start("--only", "web", "--cert", served.chain, "--key", served.key)
        origin = f"https://localhost:{stack.port}"
        assert f"is ready at {origin}/" in stack.log
        [path] = re.findall(rf"{origin}(/first-run/\S+)", stack.log)
        assert stack.run("health", "--port", stack.port).stdout.startswith("Ready.")

        page = call(path)
        assert page.cookies["csrftoken"]["secure"]
        assert "max-age=31536000" in page.getheader("Strict-Transport-Security")
        csrf, password = page.cookies["csrftoken"].value, "a long enough password"
        form = {"username": "sue", "name": "Sue", "initials": "SU", "new_password": password, "again": password}
        form["csrfmiddlewaretoken"] = csrf
        assert call(path, form, Cookie=f"csrftoken={csrf}", Referer=f"https://other.example{path}").status == 403
        done = call(path, form, Cookie=f"csrftoken={csrf}", Origin=origin)
        assert (done.status, done.cookies["sessionid"]["secure"]) == (302, True)
        assert stack.log.count(path.split("/")[2]) == 1  # Where it was printed, and in no line of the log.

        renewed = authority.issue("renewed", "DNS:localhost")
        shutil.copy(renewed.chain, served.chain)
        assert call("/healthz").subject == "served"
        shutil.copy(renewed.key, served.key)
        assert call("/healthz").subject == "renewed"
