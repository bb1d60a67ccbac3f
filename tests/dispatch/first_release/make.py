"""Writes the three data files beside it, with the first release's own code and never a later one's.

git worktree add ../first 6b40c54
.venv/bin/python tests/dispatch/first_release/make.py ../first

The key and the tokens in them belong to this made-up railroad and open nothing else.
"""

import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent


def main(checkout):
    with tempfile.TemporaryDirectory() as scratch:
        data = Path(scratch) / "data"
        env = {"PATH": os.environ["PATH"], "CLEARPOINT_DATA": str(data), "ANSWERS": str(HERE / "answers.json")}

        def clearpoint(*args):
            subprocess.run([sys.executable, "-m", "dispatch", *args], cwd=checkout, env=env, check=True)

        clearpoint("manage", "shell", "-v0", "-c", f"import runpy; runpy.run_path({str(HERE / 'shift.py')!r})")
        (HERE / "backup.zip").unlink(missing_ok=True)
        clearpoint("backup", HERE / "backup.zip")
        with tarfile.open(HERE / "folder.tar.xz", "w:xz", preset=9) as packed:
            # The rest is logs, locks, and files that name this machine's user and paths, which each start writes.
            (data / "postgres/16/postmaster.opts").unlink()
            for name in ("secret-key", "postgres/16"):
                packed.add(data / name, name, filter=_anonymous)


def _anonymous(member):
    return member.replace(uid=0, gid=0, uname="", gname="", mtime=0, deep=False)


if __name__ == "__main__":
    main(sys.argv[1])
