"""Makes the database fit to serve: `python -m dispatch.prepare [--demo]`."""

import sys

import django
from django.core.management import call_command

from dispatch import cli, manage
from dispatch.errors import Failure


def prepare(*, demo: bool) -> None:
    django.setup()
    from railroad import selectors  # Models cannot be imported before set-up.

    with manage.connected():
        manage.migrate()
        if demo:
            call_command("seed_demo")
        elif selectors.settings().is_demo:
            raise Failure("This database holds the demo, whose sign-ins are public. Serve it with --demo.")


if __name__ == "__main__":
    sys.exit(cli.reporting(lambda: prepare(demo="--demo" in sys.argv)))
