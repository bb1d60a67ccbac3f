"""The entry point of an installed Clearpoint. The wheel carries this file as `clearpoint/__init__.py`.

Names such as `field`, `static` and `templates` would collide with other packages in site-packages. So the wheel
keeps the whole project inside one folder, and only Clearpoint's own processes put that folder on their path.
"""

import sys
from pathlib import Path


def main() -> int:
    sys.path.insert(0, str(Path(__file__).resolve().parent))
    from dispatch import cli

    return cli.main()
