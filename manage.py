#!/usr/bin/env python3
"""Django's management commands, on the same data and embedded database as `./run`."""

import os
import sys
from pathlib import Path

if __name__ == "__main__":
    try:
        from dispatch.cli import main
    except ImportError:  # This Python lacks the packages; ./run has one that does not.
        run = str(Path(__file__).resolve().with_name("run"))
        os.execv(run, [run, "manage", *sys.argv[1:]])
    sys.exit(main(["manage", *sys.argv[1:]]))
