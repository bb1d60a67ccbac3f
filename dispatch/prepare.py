"""Makes the database fit to serve, and prints how to get in: `python -m dispatch.prepare ADDRESS [FLAG]`."""

import sys

import django
from django.core.management import call_command

from dispatch import cli, manage, training
from dispatch.embedded.folder import DataFolder, Use
from dispatch.errors import Failure


def prepare(address: str, use: Use) -> None:
    """`address` is the web server's, and is empty for a role that has none."""
    django.setup()
    from administration import first_run  # Models cannot be imported before set-up.
    from railroad import selectors

    with manage.connected():
        manage.migrate()
        if use == Use.DEMO:
            call_command("seed_demo")
            return
        if selectors.settings().is_demo:
            raise Failure("This database holds the demo, whose sign-ins are public. Serve it with --demo.")
        if use == Use.TRAINING:
            print("Training: not for operating use.")
            training.fill(DataFolder.chosen(use))
        if address:
            print(first_run.way_in(address), end="")


if __name__ == "__main__":
    sys.exit(cli.reporting(lambda: prepare(sys.argv[1], Use.among(sys.argv))))
