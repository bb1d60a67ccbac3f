"""rediss:// against a real redis-server that speaks only TLS."""

import runpy

import pytest

from dispatch import environment, health
from dispatch.errors import Failure
from tests.dispatch.authority import Authority, tls_redis
from tests.stack import ROOT


@pytest.fixture(scope="module")
def authority(tmp_path_factory):
    return Authority(tmp_path_factory.mktemp("an authority"))


@pytest.fixture(scope="module")
def port(authority):
    with tls_redis(authority) as port:
        yield port


@pytest.mark.parametrize(
    ("url", "is_taken"),
    [
        ("localhost:{port}/0", False),
        ("localhost:{port}/0?ssl_ca_certs={root}", True),
        ("127.0.0.1:{port}/0?ssl_ca_certs={root}", False),  # The right authority, and another name.
        ("localhost:{port}/0?ssl_cert_reqs=none", True),
    ],
)
def test_only_the_server_that_is_named_is_believed(monkeypatch, settings, authority, port, url, is_taken):
    monkeypatch.setattr(health, "BROKER_SECONDS", 30)
    monkeypatch.setenv("REDIS_URL", f"rediss://{url.format(port=port, root=authority.root)}")
    environment.check()
    settings.CELERY_BROKER_URL = runpy.run_path(ROOT / "dispatch/settings.py")["CELERY_BROKER_URL"]
    assert health._broker_answers() == is_taken


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("ssl_ca_certs=/absent.pem", "No such file"),
        (f"ssl_ca_certs={__file__}", "no PEM certificate"),
        ("ssl_cert_reqs=yes", "must be required or none"),
    ],
)
def test_a_mistake_in_the_url_gets_one_line(monkeypatch, query, said):
    monkeypatch.setenv("REDIS_URL", f"rediss://:hunter2@localhost/0?{query}")
    with pytest.raises(Failure, match=said) as raised:
        environment.check()
    assert "hunter2" not in str(raised.value)
