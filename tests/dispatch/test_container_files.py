"""What can be known of the Dockerfile and docker-compose.yml without a Docker engine."""

import json
import re
import subprocess
import sys

import pytest
import yaml

from dispatch import cli
from dispatch.embedded import postgres
from dispatch.embedded.folder import Use
from tests.dispatch import compose
from tests.stack import ROOT

WRITTEN = yaml.safe_load(compose.FILE.read_text())
SERVICES = WRITTEN["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
IMAGE = dict(re.findall(r"^([A-Z]+) (.*)", DOCKERFILE.rpartition("\nFROM ")[2], re.MULTILINE))


def test_the_compose_file_meets_the_compose_specification():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    command += [compose.FILE, compose.HTTPS_FILE]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def test_every_service_is_checked_restarted_and_not_root():
    assert set(SERVICES) == {"postgres", "redis", *compose.ROLES}
    for service in SERVICES.values():
        assert service["healthcheck"]["test"][0] == "CMD"
        assert service["restart"] == "unless-stopped"
        assert service.get("user", IMAGE["USER"] if "build" in service else "root") not in ("root", "0")


def test_the_records_are_on_a_named_volume_of_the_embedded_major_version():
    assert SERVICES["postgres"]["image"].startswith(f"postgres:{postgres.VERSION}-")
    assert SERVICES["postgres"]["volumes"] == ["database:/var/lib/postgresql/data"]
    mounted = {volume.partition(":")[0] for service in SERVICES.values() for volume in service.get("volumes", [])}
    assert mounted == set(WRITTEN["volumes"])


def test_only_the_web_server_is_published_and_only_on_loopback():
    published = [(name, port.partition(":")[0]) for name, each in SERVICES.items() for port in each.get("ports", [])]
    assert published == [("web", "127.0.0.1")]


def test_caddy_fronts_the_web_server_with_the_caddyfile_and_keeps_its_certificates():
    added = compose.services({"CLEARPOINT_HOSTS": "dispatch.example"}, compose.HTTPS_FILE)
    assert added["web"]["environment"]["CLEARPOINT_TLS"] == "true"
    assert added["caddy"]["environment"]["CADDY_UPSTREAM"] == f"web:{IMAGE['EXPOSE']}"
    assert added["caddy"]["volumes"] == ["./Caddyfile:/etc/caddy/Caddyfile:ro", "certificates:/data"]
    read = set(re.findall(r"\{\$(\w+)", (ROOT / "Caddyfile").read_text()))
    assert set(added["caddy"]["environment"]) <= read


@pytest.mark.parametrize("secret", ["POSTGRES_PASSWORD", "CLEARPOINT_SECRET_KEY"])
def test_no_secret_has_a_default(secret):
    assert {kind for name, kind, _ in compose.VARIABLE.findall(compose.FILE.read_text()) if name == secret} == {"?"}
    assert secret not in DOCKERFILE


def test_the_image_copies_what_exists_and_starts_real_commands():
    sources = re.findall(r"^COPY (?!--from)(\S+)", DOCKERFILE, re.MULTILINE)
    assert sources
    assert all((ROOT / source).exists() for source in sources)
    assert json.loads(IMAGE["ENTRYPOINT"]) == ["clearpoint"]
    name, *options = json.loads(IMAGE["CMD"])
    assert (name, cli._serve_parser(Use.OPERATING).parse_args(options).port) == ("serve", int(IMAGE["EXPOSE"]))
    assert json.loads(IMAGE["HEALTHCHECK"].partition(" CMD ")[2]) == SERVICES["web"]["healthcheck"]["test"][1:]
