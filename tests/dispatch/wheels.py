"""pip builds a wheel from a git URL and installs it in a new venv, which borrows our dependencies to save fetching."""

import shutil
import site
import subprocess
import sys
import venv

from tests.stack import ROOT

NEWCOMER = "newcomer/tables/aspects.csv"


def git(*args, cwd):
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"]
    return subprocess.run(["git", *identity, *args], cwd=cwd, check=True, capture_output=True, text=True).stdout


def pip(*args):
    subprocess.run([sys.executable, "-m", "pip", "-q", *args, "--no-deps", "--no-index"], check=True)


def repository(source):
    shutil.copytree(ROOT, source, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".git", ".venv", "*cache*"))
    (source / NEWCOMER).parent.mkdir(parents=True)
    (source / NEWCOMER).write_text("A folder that pyproject.toml has never heard of.")
    for command in (["init"], ["add", "."], ["commit", "-m", "Everything"]):
        git(*command, cwd=source)
    return source


def build(source, built):
    pip("wheel", "--no-build-isolation", "--no-cache-dir", "--wheel-dir", built, f"git+{source.as_uri()}")
    [wheel] = built.iterdir()
    return wheel


def install(wheel, home):
    """Return the command. Beside it are other people's packages with the names of our apps."""
    venv.create(home, symlinks=True)
    pip("--python", home / "bin" / "python", "install", "--no-compile", wheel)
    [packages] = home.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    plant_stranger(packages / "field")
    plant_stranger(packages / "dispatch")
    return home / "bin" / "clearpoint"


def plant_stranger(package):
    package.mkdir(parents=True)
    (package / "__init__.py").write_text("raise SystemExit('A stranger was imported.')")
