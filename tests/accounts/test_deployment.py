import os
import runpy
import secrets
import subprocess
import sys

import pytest
from django.test import Client

from tests.accounts.people import PASSWORD
from tests.stack import ROOT

HOST = "dispatch.example.com"


@pytest.fixture
def behind_tls(settings, monkeypatch):
    monkeypatch.setenv("CLEARPOINT_TLS", "1")
    monkeypatch.setenv("CLEARPOINT_HOSTS", HOST)
    for name, value in runpy.run_path(ROOT / "dispatch/settings.py").items():
        if name.startswith(("SECURE_", "CSRF_", "SESSION_COOKIE_", "ALLOWED_HOSTS")):
            setattr(settings, name, value)


def test_the_deployment_check_is_clean_with_production_settings(tmp_path):
    env = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    env |= {"CLEARPOINT_TLS": "1", "CLEARPOINT_HOSTS": HOST, "CLEARPOINT_SECRET_KEY": secrets.token_urlsafe(50)}
    command = [sys.executable, "-m", "dispatch", "manage", "check", "--deploy", "--fail-level", "WARNING"]
    done = subprocess.run(command, cwd=ROOT, env=env | {"CLEARPOINT_DATA": str(tmp_path)}, capture_output=True)
    assert (done.returncode, done.stdout) == (0, b"System check identified no issues (0 silenced).\n"), done.stderr


def test_behind_tls_cookies_are_secure_and_hsts_is_sent(behind_tls):
    client = Client(headers={"Host": HOST, "X-Forwarded-Proto": "https"})
    assert client.get("/sign-in/").cookies["csrftoken"]["secure"]
    response = client.post("/sign-in/", {"username": "dora", "password": PASSWORD})
    assert response.cookies["sessionid"]["secure"]
    assert "max-age=31536000" in response["Strict-Transport-Security"]


def test_behind_tls_plain_http_is_redirected_except_on_this_machine(behind_tls):
    assert Client(headers={"Host": HOST}).get("/sign-in/").url == f"https://{HOST}/sign-in/"
    loopback = {"Host": "127.0.0.1:8000"}
    assert Client(headers=loopback, REMOTE_ADDR="192.0.2.1").get("/healthz").status_code == 301
    assert Client(headers=loopback | {"X-Forwarded-Proto": "http"}).get("/healthz").status_code == 301
    local = Client(headers=loopback).get("/healthz")
    assert (local.status_code, local.get("Strict-Transport-Security")) == (200, None)


def test_no_page_gives_its_path_away_in_a_referer():
    assert Client().get("/welcome/a-secret/")["Referrer-Policy"] == "strict-origin"


def test_without_tls_the_proxy_header_is_not_believed():
    response = Client(headers={"X-Forwarded-Proto": "https"}).get("/sign-in/")
    assert not response.cookies["csrftoken"]["secure"]
    assert "Strict-Transport-Security" not in response


@pytest.mark.parametrize("path", ["/sign-in/", "/api/v1/docs/", "/api/v1/me/", "/nowhere/", "/static/icon.svg"])
def test_every_answer_carries_a_strict_policy(path):
    policy = Client().get(path)["Content-Security-Policy"]
    assert policy.startswith("default-src 'self';")
    assert "unsafe" not in policy
