"""pip builds a wheel from a git URL and installs it in a new venv, which borrows our dependencies to save fetching."""

import re
import shutil
import site
import subprocess
import sys
import venv
import zipfile

import pytest

from tests.dispatch.calls import api
from tests.stack import ROOT, Stack

NOT_SHIPPED = ("benchmarks/", "docs/", "tests/", ".")
NEWCOMER = "newcomer/tables/aspects.csv"


def git(*args, cwd):
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"]
    return subprocess.run(["git", *identity, *args], cwd=cwd, check=True, capture_output=True, text=True).stdout


def pip(*args):
    subprocess.run([sys.executable, "-m", "pip", "-q", *args, "--no-deps", "--no-index"], check=True)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    source = tmp_path_factory.mktemp("source")
    shutil.copytree(ROOT, source, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".git", ".venv", "*cache*"))
    (source / NEWCOMER).parent.mkdir(parents=True)
    (source / NEWCOMER).write_text("A folder that pyproject.toml has never heard of.")
    for command in (["init"], ["add", "."], ["commit", "-m", "Everything"]):
        git(*command, cwd=source)
    return source


@pytest.fixture(scope="module")
def wheel(source, tmp_path_factory):
    built = tmp_path_factory.mktemp("dist")
    pip("wheel", "--no-build-isolation", "--no-cache-dir", "--wheel-dir", built, f"git+{source.as_uri()}")
    [wheel] = built.iterdir()
    return wheel


def test_the_wheel_has_every_file_of_the_product_under_one_name(source, wheel):
    with zipfile.ZipFile(wheel) as archive:
        shipped = {name for name in archive.namelist() if ".dist-info/" not in name}
    files = git("ls-files", cwd=source).splitlines()
    product = {name for name in files if "/" in name and not name.startswith(NOT_SHIPPED)}
    assert {NEWCOMER, "templates/base.html", "static/css/base.css"} <= product
    assert shipped == {f"clearpoint/{name}" for name in product - {"dispatch/launcher.py"} | {"__init__.py"}}


def test_the_installed_command_serves_the_demo_from_any_folder_beside_packages_of_our_names(wheel, tmp_path):
    home, elsewhere = tmp_path / "venv", tmp_path / "elsewhere"
    venv.create(home, symlinks=True)
    pip("--python", home / "bin" / "python", "install", "--no-compile", wheel)
    [packages] = home.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    for stranger in (packages / "field", packages / "dispatch", elsewhere / "railroad"):
        stranger.mkdir(parents=True)
        (stranger / "__init__.py").write_text("raise SystemExit('A stranger was imported.')")

    command = [home / "bin" / "clearpoint"]
    with Stack(tmp_path / "data", command=command, cwd=elsewhere, env={"PYTHONPATH": ""}) as stack:
        stack.start("--demo")
        token = stack.run("token", "--demo", "dispatcher").stdout.strip()
        assert api(stack, token, "authorities/?live=true")["results"]
        status, page = stack.get("/sign-in/")
        assets = re.findall(r'"(/static/[^"]+)"', page)
        assert status == 200
        assert "/static/css/base.css" in assets
        assert {stack.get(asset)[0] for asset in assets} == {200}
        assert stack.stop() == 0
