"""The walk-through in docs/api.md, run as it is written. Its test shares the server of the installed demo."""

import re
import subprocess

from tests.stack import PATIENCE_SECONDS, ROOT

DIVIDER = "--- next step ---"
ADDRESS = "http://127.0.0.1:8000"


def shown_and_printed(demo, folder):
    """Each step's output as the page shows it, and as it came. `folder` has the `./run` that goes with `demo`."""
    section = (ROOT / "docs/api.md").read_text().partition("## Walk-through")[2].partition("\n## ")[0]
    steps = re.findall(r"```sh\n(.*?)```\n```text\n(.*?)```", section, re.DOTALL)
    assert len(steps) == section.count("```sh") > 0
    script = f"echo {DIVIDER}\n".join(commands for commands, _ in steps)
    assert script.count("://") == script.count(ADDRESS) == 1
    command = ["bash", "-euo", "pipefail", "-c", script.replace(ADDRESS, demo.url)]
    env = demo.env | {"no_proxy": "127.0.0.1"}
    ran = subprocess.run(command, cwd=folder, env=env, text=True, capture_output=True, timeout=PATIENCE_SECONDS)
    assert ran.returncode == 0, ran.stderr
    return [output for _, output in steps], ran.stdout.split(f"{DIVIDER}\n")
