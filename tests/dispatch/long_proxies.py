"""The Caddyfile, the manual's nginx recipe and `serve --cert`, each with a phone in Chromium. It needs caddy and nginx.

Everything listens on loopback. Caddy uses its internal authority, which is installed nowhere.
"""

import http.client
import json
import os
import re
import shutil
import ssl
import subprocess
from contextlib import closing, contextmanager

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

from tests import chromium, railway
from tests.browser.phone import SCREEN, Phone
from tests.dispatch import compose
from tests.dispatch.authority import Authority, chromium_flag
from tests.second_factor import set_up_codes
from tests.shift import limit
from tests.stack import PATIENCE_SECONDS, ROOT, Stack, free_port, is_listening, wait_until

HOST = "localhost"
MAKE_A_LINK = """
from accounts import links
from railroad.models import Employee
print(links.make(Employee.objects.get(username="amy")))
"""


@pytest.fixture
def stack(tmp_path):
    with Stack(tmp_path / "data") as stack:
        stack.run("import", railway.FILES)
        stack.token = stack.run("token", "dora").stdout.strip()
        stack.secret = stack.run("manage", "shell", "--no-imports", "-c", MAKE_A_LINK).stdout.strip()
        yield stack


@contextmanager
def running(command, log, port, **options):
    assert shutil.which(command[0]), f"Install {command[0]}."
    with log.open("w") as file, subprocess.Popen(command, stdout=file, stderr=file, **options) as process:
        try:
            wait_until(lambda: process.poll() is not None or is_listening(port), f"{command[0]} listens")
            assert process.poll() is None, log.read_text()
            assert {each.laddr.ip for each in psutil.Process(process.pid).net_connections()} == {"127.0.0.1"}
            yield
        finally:
            process.terminate()


def https(port, root, path, body=None, **headers):
    trust = ssl.create_default_context(cafile=root)
    with closing(http.client.HTTPSConnection(HOST, port, context=trust, timeout=PATIENCE_SECONDS)) as link:
        headers["Content-Type"] = "application/json"
        link.request("GET" if body is None else "POST", path, None if body is None else json.dumps(body), headers)
        certificate, answer = link.sock.getpeercert(binary_form=True), link.getresponse()
        answer.certificate = certificate
        return answer


def enrol_a_phone(stack, port, root, *, protocol):
    """From her password link to a warrant that arrives by the stream, and is still there with no signal."""

    def post(path, body):
        assert https(port, root, f"/api/v1/{path}", body, Authorization=f"Token {stack.token}").status in (200, 201)

    post("desks/South/take/", {})
    expect.set_options(timeout=30_000)
    flag = chromium_flag(https(port, root, "/healthz").certificate)
    with sync_playwright() as playwright, chromium.launch(playwright, flag) as browser:
        page = browser.new_page(**SCREEN)
        page.goto(f"https://{HOST}:{port}/welcome/{stack.secret}/")
        for name in ("new_password", "again"):
            page.locator(f"[name={name}]").fill("a long enough password")
        page.keyboard.press("Enter")
        set_up_codes(page)
        phone = Phone(page)
        assert page.evaluate("performance.getEntriesByType('navigation')[0].nextHopProtocol") == protocol
        assert {cookie["secure"] for cookie in page.context.cookies()} == {True}
        post(
            "authorities/", {"kind": "track_warrant", "holder": "amy", "limits": [limit("2", "4")], "electronic": True}
        )
        phone.tick_each_line()
        phone.save(press="Acknowledge")
        expect(phone.status("Track warrant")).to_have_text("In effect")
        phone.is_live()
        phone.signal(False)
        page.reload()
        expect(phone.status("Track warrant")).to_have_text("In effect")


def fail_a_link(stack, port, root):
    """A proxy's error log quotes more of a request than its access log does."""
    path = f"/welcome/{stack.secret}/"
    assert https(port, root, "/static/icon.svg", Referer=f"https://{HOST}{path}").status == 200
    assert https(port, root, path.removesuffix("/")).status == 301
    stack.stop()
    for each in (path, f"/first-run/{stack.secret}/"):
        assert https(port, root, each, Referer=f"https://{HOST}{each}").status == 502
    assert stack.secret not in stack.log


def test_through_the_caddyfile(stack, tmp_path):
    plain, port, log = free_port(), free_port(), tmp_path / "caddy.log"
    services = compose.services({"CLEARPOINT_HOSTS": HOST, "CADDY_OPTIONS": "local_certs"}, compose.HTTPS_FILE)
    stack.env |= services["web"]["environment"] | {"CLEARPOINT_HOSTS": HOST}
    stack.start()
    env = services["caddy"]["environment"] | {"PATH": os.environ["PATH"], "HOME": str(tmp_path)}
    env |= {"CADDY_UPSTREAM": f"127.0.0.1:{stack.port}", "CADDY_HTTP_PORT": str(plain), "CADDY_HTTPS_PORT": str(port)}
    env["CADDY_OPTIONS"] += "\ndefault_bind 127.0.0.1"
    config = ["--config", ROOT / "Caddyfile"]
    apps = json.loads(subprocess.run(["caddy", "adapt", *config], env=env, capture_output=True).stdout)["apps"]
    assert [each["issuers"] for each in apps["tls"]["automation"]["policies"]] == [[{"module": "internal"}]]
    assert apps["pki"]["certificate_authorities"]["local"]["install_trust"] is False
    assert [each["listen"] for each in apps["http"]["servers"].values()] == [[f"127.0.0.1:{port}"]]

    with running(["caddy", "run", *config], log, port, env=env):
        wait_until(lambda: "certificate obtained successfully" in log.read_text(), "Caddy has a certificate")
        root = next(tmp_path.rglob("root.crt"))
        with closing(http.client.HTTPConnection(HOST, plain)) as link:
            link.request("GET", f"/welcome/{stack.secret}/")
            assert link.getresponse().getheader("Location").startswith("https://")
        enrol_a_phone(stack, port, root, protocol="h2")
        fail_a_link(stack, port, root)
    assert '"status":502' in log.read_text()
    assert "handled request" in log.read_text()
    assert stack.secret not in log.read_text()


def test_through_the_manuals_nginx_recipe(stack, tmp_path):
    authority, port, logs = Authority(tmp_path / "authority"), free_port(), tmp_path / "logs"
    certificate = authority.issue("nginx", f"DNS:{HOST}")
    stack.env |= {"CLEARPOINT_TLS": "1", "CLEARPOINT_HOSTS": HOST}
    stack.start()
    [recipe] = re.findall(r"```nginx\n(.*?)```", (ROOT / "docs/operations.md").read_text(), re.DOTALL)
    for written, here in {
        "listen 443": f"listen 127.0.0.1:{port}",
        "127.0.0.1:8000": f"127.0.0.1:{stack.port}",
        "/etc/ssl/dispatch/fullchain.pem": certificate.chain,
        "/etc/ssl/dispatch/key.pem": certificate.key,
        "/var/log/nginx": logs,
    }.items():
        recipe = recipe.replace(written, str(here))
    logs.mkdir()
    folders = "".join(
        f"{each}_temp_path {tmp_path}/{each};" for each in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    around = f"daemon off; master_process off; pid {tmp_path}/pid; error_log {logs}/error.log; events {{}}"
    (tmp_path / "nginx.conf").write_text(f"{around} http {{ access_log {logs}/access.log; {folders}\n{recipe} }}")
    with running(["nginx", "-e", "stderr", "-c", tmp_path / "nginx.conf"], logs / "stderr", port):
        enrol_a_phone(stack, port, authority.root, protocol="h2")
        fail_a_link(stack, port, authority.root)
    logged = "".join(file.read_text() for file in logs.iterdir())
    assert " 502 " in logged
    assert stack.secret not in logged


def test_with_no_proxy(stack, tmp_path):
    authority = Authority(tmp_path / "authority")
    certificate = authority.issue("own", f"DNS:{HOST}")
    stack.start("--cert", certificate.chain, "--key", certificate.key)
    enrol_a_phone(stack, stack.port, authority.root, protocol="http/1.1")
    assert stack.secret not in stack.log
