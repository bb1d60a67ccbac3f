import sys

from dispatch import cli

sys.exit(cli.main(settings="benchmarks.floor.settings"))
