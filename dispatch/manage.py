"""Runs Django management commands with the services that they need."""

import gc
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import django
import psycopg
from django.core import management
from django.db import DatabaseError, OperationalError, connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from psycopg import errors

from dispatch import training
from dispatch.connections import Connection
from dispatch.embedded.folder import DataFolder, Use
from dispatch.embedded.services import Services
from dispatch.errors import Failure
from rulebook.errors import BadInput, Forbidden, Refusal

MIGRATION_LOCK = 0x436C_6561_7270_6F69  # Any number that no other advisory lock uses.
NEED_NO_DATABASE = {"check", "diffsettings", "findstatic", "help", "spectacular", "startapp", "version", "--version"}
LEAVE_UNMIGRATED = {
    "makemigrations",
    "migrate",
    "optimizemigration",
    "showmigrations",
    "sqlmigrate",
    "squashmigrations",
}


def run_as(name: str, django_name: str, args: list[str], *, use: Use) -> None:
    """Run a management command as `clearpoint NAME`."""
    services = Services(DataFolder.chosen(use))
    if not _asks_for_help(args):
        services.export()
    django.setup()
    command = management.load_command_class(management.get_commands()[django_name], django_name)
    command.suppressed_base_arguments |= {"--skip-checks", "--version", "--verbosity", "--settings", "--pythonpath"}
    command.suppressed_base_arguments |= {"--traceback", "--no-color", "--force-color"}
    parser = command.create_parser("clearpoint", name)
    parser.add_argument("--demo", action="store_true", help="Work on the demo's data.")
    parser.add_argument("--training", action="store_true", help="Work on the training data.")
    try:
        options = vars(parser.parse_args(args))
    except management.CommandError as error:
        raise Failure(f"{str(error).removeprefix('Error: ')} (see clearpoint {name} --help)") from None
    with services.database(), connected():
        migrate()
        command.execute(*options.pop("args", ()), **options | {"skip_checks": True})


def run_plain(args: list[str], *, use: Use) -> None:
    """What `manage.py ARGS` does."""
    if not args or args[0] in NEED_NO_DATABASE or _asks_for_help(args):
        management.execute_from_command_line(["manage.py", *args])
        return
    services = Services(DataFolder.chosen(use))
    services.export()
    django.setup()
    with services.database(), connected():
        if args[0] not in LEAVE_UNMIGRATED:
            migrate()
        if args[0] == "migrate":
            with _only_migrator():
                management.execute_from_command_line(["manage.py", *args])
        else:
            management.execute_from_command_line(["manage.py", *args])


@contextmanager
def connected() -> Iterator[None]:
    """Turn the errors that are not bugs into one line, and hang up before the database is stopped."""
    try:
        yield
    except (management.CommandError, BadInput, Forbidden, Refusal) as error:
        raise Failure(str(error)) from None
    except (OperationalError, psycopg.OperationalError) as error:
        raise Failure(f"The database failed: {str(error).splitlines()[0]}") from None
    except DatabaseError as error:
        if refusal := _refusal_behind(error):
            raise Failure(f"The database refused: {str(refusal).splitlines()[0]}. See DATABASE_URL.") from None
        raise
    finally:
        connection.close()
        connection.close_pool()  # type: ignore[attr-defined]


def _refusal_behind(error: BaseException | None) -> BaseException | None:
    """A user who does not own the database, or a standby that has not been promoted."""
    while error and not isinstance(error, errors.InsufficientPrivilege | errors.ReadOnlySqlTransaction):
        error = error.__cause__ or error.__context__
    return error


def migrate() -> None:
    with _only_migrator():
        executor = MigrationExecutor(connection)
        applied = (f"{app}.{name}" for app, name in executor.loader.applied_migrations)
        if unknown := unknown_migrations(applied, executor.loader):
            # Older code would not see what the newer tables protect.
            raise Failure(f"This data is from a newer Clearpoint: it has {unknown[0]}. Run that release on it.")
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            gc.set_threshold(100_000)  # Django makes its models anew at each step, and would keep collecting them.
            management.call_command("migrate", interactive=False, verbosity=0)
        training.mark()


def unknown_migrations(applied: Iterable[str], loader: MigrationLoader | None = None) -> list[str]:
    """Those, each named APP.NAME, that this release does not have."""
    ours = (loader or MigrationLoader(None)).disk_migrations
    known = {f"{app}.{name}" for key, migration in ours.items() for app, name in [key, *migration.replaces]}
    return sorted(set(applied) - known)


@contextmanager
def _only_migrator() -> Iterator[None]:
    """Two first starts would otherwise both create the tables. The lock is PostgreSQL's, so it spans machines."""
    with Connection.connect(os.environ["DATABASE_URL"], autocommit=True, connect_timeout=10) as holder:
        holder.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
        yield


def _asks_for_help(args: list[str]) -> bool:
    return "--help" in args or "-h" in args
