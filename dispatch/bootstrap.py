"""What `./run` does before any package is installed, so it uses the standard library only."""

import os
import platform
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
BUILT_ON = VENV / "built-on"
UNFINISHED = "unfinished"
TOOLS = {"test": "dispatch.testing", "bench": "benchmarks"}  # A checkout has these; an installed package does not.
# Where the embedded PostgreSQL and broker have wheels.
OLDEST_GLIBC = (2, 28)
PROCESSORS = ("x86_64", "aarch64")


def main(args: list[str]) -> None:
    wanted = ["requirements.txt"]
    tool = TOOLS.get(args[0]) if args else None
    if tool:
        wanted.append("requirements-dev.txt")
    try:
        if not (_is_usable(wanted) and all(map(_is_installed, wanted))):
            _set_up(wanted)
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:
        sys.exit(f"clearpoint: Cannot set up {VENV}: {error.strerror}.")
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    command = [tool, *args[1:]] if tool else ["dispatch", *args]
    # -P: a folder named like one of our packages, where the user happens to stand, must not be imported.
    os.execv(PYTHON, [str(PYTHON), "-P", "-m", *command])


def _unfit_platform() -> str:
    """What this machine is, if there are no wheels for it. pip would only say that it found no such version."""
    if sys.platform == "darwin":  # Untried, and not refused.
        return ""
    if sys.platform != "linux":
        return platform.system()
    library, version = platform.libc_ver()
    if library != "glibc":
        return "Linux without glibc, such as Alpine"
    if tuple(map(int, re.findall(r"\d+", version)[:2])) < OLDEST_GLIBC:
        return f"Linux with glibc {version}"
    if sys.maxsize < 2**32:
        return "a 32-bit system"
    return "" if platform.machine() in PROCESSORS else f"Linux on {platform.machine()}"


def _set_up(wanted: list[str]) -> None:
    if unfit := _unfit_platform():
        needed = f"Linux on {' or '.join(PROCESSORS)} with glibc {OLDEST_GLIBC[0]}.{OLDEST_GLIBC[1]} or newer"
        sys.exit(f"clearpoint: This is {unfit}, which has no wheels. Clearpoint needs {needed}, or Docker Compose.")
    import fcntl  # Windows has none.

    lock = os.open(VENV.resolve().parent, os.O_RDONLY)  # Several checkouts may link to one venv.
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        _say("Waiting for another ./run to finish installing.")
        fcntl.flock(lock, fcntl.LOCK_EX)
    if not _is_usable(wanted):
        _say("Making .venv.")
        BUILT_ON.unlink(missing_ok=True)
        advice = "Python could not make .venv. On Debian and Ubuntu, install python3-venv."
        _call([sys.executable, "-m", "venv", "--clear", str(VENV)], lock, advice)
        BUILT_ON.write_text(os.path.realpath(PYTHON))
    for name in wanted:
        if not _is_installed(name):
            _say(f"Installing {name}. This takes a minute, once.")
            pins = (ROOT / name).read_text()
            (VENV / name).write_text(UNFINISHED)
            pip = [str(PYTHON), "-I", "-m", "pip", "install", "-qq", "--disable-pip-version-check"]
            _call([*pip, "-r", str(ROOT / name)], lock, f"pip could not install {name}; its message is above.")
            (VENV / name).write_text(pins)
    os.close(lock)


def _is_usable(wanted: list[str]) -> bool:
    """An interrupted pip can leave half a package that it then takes for whole, so that venv is made again."""
    same_python = os.access(PYTHON, os.X_OK) and _read(BUILT_ON) == os.path.realpath(PYTHON)
    return same_python and all(_read(VENV / name) != UNFINISHED for name in wanted)


def _is_installed(name: str) -> bool:
    pins = (ROOT / name).read_text()
    return _read(VENV / name) == pins or _are_present(pins)


def _are_present(pins: str) -> bool:
    """Whether the venv has each of these exact versions already, whoever put them there."""
    present = {_plain(path.stem) for path in VENV.glob("lib/*/site-packages/*.dist-info")}
    wanted = [_plain(line) for line in pins.splitlines() if line[:1].isalnum()]
    return bool(wanted) and present.issuperset(wanted)


def _plain(release: str) -> str:
    return re.sub(r"[-_.=]+", "-", release).lower()


def _read(path: Path) -> str | None:
    try:
        return path.read_text()
    except FileNotFoundError:
        return None


def _call(command: list[str], lock: int, failure: str) -> None:
    # The child shares the lock: if we are killed, the next ./run waits for it instead of installing beside it.
    if subprocess.call(command, stdin=subprocess.DEVNULL, stdout=sys.stderr, pass_fds=[lock]):
        sys.exit(f"clearpoint: {failure}")


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
