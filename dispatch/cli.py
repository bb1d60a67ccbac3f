"""The `clearpoint` command."""

import argparse
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, NoReturn

import psycopg

from dispatch import checkup, parts, signals, systemd
from dispatch.backup import encryption
from dispatch.backup.taking import backup
from dispatch.certificates import Certificate
from dispatch.embedded.folder import Use
from dispatch.errors import Failure
from dispatch.serve import serve
from rulebook import names


class Command(NamedTuple):
    arguments: str
    summary: str
    django_name: str = ""  # The management command that does the work.


COMMANDS = {
    "serve": Command("[--port N]", "Run the database, broker, web server and background work"),
    "import": Command("PATH [--dry-run]", "Load territory and people from spreadsheets", "import_territory"),
    "import-crossings": Command("FILE", "Load crossings from the FRA's national inventory", "import_crossings"),
    "check-signals": Command("[--all]", "Review the signal layout against 49 CFR part 236", "check_signals"),
    "export": Command("DIR", "Write territory and people as spreadsheets", "export_territory"),
    "token": Command("USERNAME...", "Make or revoke API tokens", "token"),
    "password": Command("USERNAME", "Set a person's password", "password"),
    "verify-audit": Command("", "Check that the journal's hash chain is whole", "verify_audit"),
    "printout": Command("", "Print everything in effect, for dispatching on paper", "printout"),
    "backup": Command("FILE", "Copy the records and their key to one file, even while serving"),
    "backup-key": Command("FILE", "Make a key for encrypted backups"),
    "restore": Command("FILE [--key KEY]", "Load a backup into an empty data folder"),
    "health": Command("[ROLE]", "Exit 0 if the web server, worker or beat on this machine is working"),
    "systemd-unit": Command("[--port N]", "Print a systemd unit that runs serve with these options"),
    "manage": Command("COMMAND...", "Run any Django management command"),
}
PORTS = {Use.OPERATING: 8000, Use.DEMO: 8000, Use.TRAINING: 8001}  # Training runs beside the real server.
MOST_WEB_PROCESSES = 8  # By default each may open 18 of the embedded database's 200 connections.


def main(args: list[str] | None = None, *, settings: str = "dispatch.settings") -> int:
    os.environ["DJANGO_SETTINGS_MODULE"] = settings
    signals.interrupt_on_stop()
    return reporting(lambda: _run(sys.argv[1:] if args is None else args))


def reporting(work: Callable[[], None]) -> int:
    """Do the work and give its exit status."""
    try:
        work()
    except (Failure, OSError) as error:
        print(f"clearpoint: {error}", file=sys.stderr)
        return 1
    except psycopg.OperationalError as error:
        print(f"clearpoint: The database failed: {str(error).splitlines()[0]}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("clearpoint: Interrupted.", file=sys.stderr)
        return 130
    return 0


def _run(args: list[str]) -> None:
    use = Use.among(args) if args else Use.DEMO
    name, *rest = [arg for arg in args if arg not in use.flags] or ["serve"]
    if name in ("-h", "--help", "help"):
        print(_help())
    elif name not in COMMANDS:
        nearest = names.nearest(name, COMMANDS)
        advice = f"Did you mean {nearest}?" if nearest else "See clearpoint --help."
        raise Failure(f'There is no command "{name}". {advice}')
    elif name == "serve":
        options = _serve_parser(use).parse_args(rest)
        where = {"host": options.host, "port": options.port, "certificate": _certificate(options)}
        serve(**where, web_processes=options.workers, use=use, only=options.only)
    elif name == "systemd-unit":
        print(_unit(rest, use), end="")
    elif name == "health":
        options = _health_parser(use).parse_args(rest)
        checkup.check(options.role, port=options.port, use=use)
    elif name == "backup":
        backup(_file(name, rest), use=use)
    elif name == "backup-key":
        encryption.make_key(_file(name, rest))
    elif name == "restore":
        from dispatch.backup.restoring import restore  # Imports Django.

        parser = _file_parser(name)
        parser.add_argument("--key", type=Path, help="the file with the private key, for an encrypted backup")
        options = parser.parse_args(rest)
        restore(options.file, use=use, key_file=options.key)
    else:
        from dispatch import manage  # Imports Django, which the long-lived supervisor does without.

        if name == "manage":
            manage.run_plain(rest, use=use)
        else:
            manage.run_as(name, COMMANDS[name].django_name, rest, use=use)


def _help() -> str:
    rows = "\n".join(f"  {f'{name} {command.arguments}':26}{command.summary}" for name, command in COMMANDS.items())
    return (
        f"usage: clearpoint [COMMAND] [--demo | --training]\n\n{rows}\n\n"
        "With no command it serves the demo. Every command takes --help.\n"
        "--demo works on the demo's data, and --training on a separate copy of your railroad, for practice.\n"
        "Data is kept in $CLEARPOINT_DATA, or else in your user data folder."
    )


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Failure(f"{message} (see {self.prog} --help)")


def _parser(name: str) -> argparse.ArgumentParser:
    parser = _Parser(prog=f"clearpoint {name}", description=COMMANDS[name].summary, allow_abbrev=False)
    parser.add_argument("--demo", action="store_true", help="use the demonstration railroad")
    parser.add_argument("--training", action="store_true", help="use the training copy of your railroad")
    return parser


def _file(name: str, args: list[str]) -> Path:
    return _file_parser(name).parse_args(args).file


def _file_parser(name: str) -> argparse.ArgumentParser:
    parser = _parser(name)
    parser.add_argument("file", type=Path, metavar="FILE")
    return parser


def _health_parser(use: Use) -> argparse.ArgumentParser:
    parser = _parser("health")
    parser.add_argument("role", nargs="?", choices=parts.ROLES, default="web", help="default: %(default)s")
    parser.add_argument("--port", type=_between(1, 65535), default=PORTS[use], help="default: %(default)s")
    return parser


def _serve_parser(use: Use, name: str = "serve") -> argparse.ArgumentParser:
    parser = _parser(name)
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
    parser.add_argument(
        "--port", type=_between(0, 65535), default=PORTS[use], help="default: %(default)s; 0 picks a free one"
    )
    parser.add_argument("--workers", type=_between(1, MOST_WEB_PROCESSES), default=1, help="web processes (default: 1)")
    parser.add_argument("--only", choices=parts.ROLES, help="run one role, on a shared database and broker")
    parser.add_argument("--cert", type=_path, metavar="FILE", help="serve HTTPS with this PEM certificate and chain")
    parser.add_argument("--key", type=_path, metavar="FILE", help="the certificate's private key")
    return parser


def _certificate(options: argparse.Namespace) -> Certificate | None:
    if not (options.cert or options.key):
        return None
    if not (options.cert and options.key):
        raise Failure("Give --cert and --key together. They may name the same file.")
    if options.only not in (None, "web"):
        raise Failure(f"--cert is for the web server, which --only {options.only} does not run.")
    return Certificate(options.cert, options.key)


def _unit(args: list[str], use: Use) -> str:
    parser = _serve_parser(use, "systemd-unit")
    parser.add_argument("--environment-file", type=_path, metavar="FILE", help="where DATABASE_URL and the keys are")
    options = vars(found := parser.parse_args(args))
    if certificate := _certificate(found):
        certificate.names()  # A mistake is better told now than in the journal at boot.
    file = options.pop("environment_file")
    given = [f"--{name}={value}" for name, value in options.items() if value != parser.get_default(name)]
    return systemd.unit([*use.flags, *given], port=found.port, environment_file=file)


def _path(text: str) -> Path:
    return Path(text).absolute()


def _between(low: int, high: int) -> Callable[[str], int]:
    def number(text: str) -> int:
        if not (text.isdecimal() and low <= int(text) <= high):
            raise argparse.ArgumentTypeError(f"must be a number from {low} to {high}")
        return int(text)

    return number
