"""`./run test`: pytest, on a database and a broker that are thrown away afterwards."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from dispatch import cli, signals
from dispatch.embedded import broker, postgres
from dispatch.embedded.folder import DataFolder
from dispatch.embedded.services import Services

ROOT = Path(__file__).resolve().parent.parent
# Some tests share a server: a file's stay together, and files run in order so that a folder's do too.
PARALLEL = ["-n", "2", "--dist", "loadfile", "--no-loadscope-reorder"]


def test(args: list[str]) -> None:
    with tempfile.TemporaryDirectory(prefix="clearpoint-test-") as scratch:
        services = Services(DataFolder(Path(scratch).resolve()))
        services.export()
        os.environ["CLEARPOINT_DATA"] = scratch  # No test can reach the developer's own data by accident.
        os.environ.pop("DJANGO_SETTINGS_MODULE", None)  # It would override the tests' settings.
        postgres.SETTINGS["fsync"] = "off"  # For this throwaway database only. Servers that tests start keep it on.
        with services.database():
            if services.own_broker:
                broker.launch(services.folder)
            sys.exit(_pytest(in_parallel(args)))


def in_parallel(args: list[str]) -> list[str]:
    """Two processes, unless one file is named or the arguments choose otherwise."""
    files = {name for arg in args if (name := arg.partition("::")[0]).endswith(".py") and not arg.startswith("-")}
    chooses = any(arg.startswith(("-n", "--numprocesses", "--dist", "--pdb", "--trace")) for arg in args)
    return args if len(files) == 1 or chooses else [*PARALLEL, *args]


def _pytest(args: list[str]) -> int:
    # From inside the project, relative paths keep their meaning. From outside, pytest would find no settings.
    if not Path.cwd().is_relative_to(ROOT):
        args = [os.path.abspath(arg) if os.path.exists(arg.partition("::")[0]) else arg for arg in args]
        os.chdir(ROOT)
    with signals.deferred() as received, subprocess.Popen([sys.executable, "-P", "-m", "pytest", *args]) as pytest:
        while pytest.poll() is None:
            # Only an interrupt makes pytest tear its fixtures down. Ctrl-C reaches it without our help.
            if received and received.pop() != signal.SIGINT:
                pytest.send_signal(signal.SIGINT)
            time.sleep(0.1)
    return pytest.returncode


if __name__ == "__main__":
    signals.interrupt_on_stop()
    sys.exit(cli.reporting(lambda: test(sys.argv[1:])))
