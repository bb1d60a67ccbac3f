"""The database and broker of one data folder, shared by the server and any number of commands.

The first to need the embedded PostgreSQL starts it and the last to leave stops it, so it belongs to none of them.
"""

import fcntl
import os
import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

import psycopg

from dispatch import environment, primary, signals
from dispatch.connections import Connection
from dispatch.embedded import broker, locks, postgres, processes
from dispatch.embedded.folder import DataFolder, Use
from dispatch.errors import Failure


class Services:
    def __init__(self, folder: DataFolder) -> None:
        environment.check()
        self.folder = folder
        self.database_url, self.broker_url = postgres.url(folder), broker.url(folder)
        # On the railroad's broker, a training worker would take the sweeps that raise the real alarms.
        if folder.use != Use.TRAINING:
            self.database_url = os.environ.get("DATABASE_URL") or self.database_url
            self.broker_url = os.environ.get("REDIS_URL") or self.broker_url
        self.own_database = self.database_url == postgres.url(folder)
        self.own_broker = self.broker_url == broker.url(folder)

    def export(self) -> None:
        """Fill in what the settings read, for this process and those that it starts."""
        self.folder.create()
        os.environ.update(
            CLEARPOINT_DATABASE_FOLDER=str(self.folder.path / postgres.NAME) if self.own_database else "",
            DATABASE_URL=self.database_url,
            REDIS_URL=self.broker_url,
            CLEARPOINT_TRAINING=str(self.folder.use == Use.TRAINING),
            CLEARPOINT_SECRET_KEY=os.environ.get("CLEARPOINT_SECRET_KEY") or self.folder.secret_key(),
        )
        os.environ[primary.FOLDER_VARIABLE] = str(self.folder.path / "timelines")

    @contextmanager
    def database(self) -> Iterator[None]:
        """The database answers inside this block. If nobody else uses the folder, nothing runs on it afterwards."""
        with (self.folder.run / "users.lock").open("ab") as users:
            try:
                with self._control():
                    fcntl.flock(users, fcntl.LOCK_SH)
                    self.folder.link()
                    if self.own_database:
                        postgres.start(self.folder)
                if not self.own_database:
                    self.check_database()
                yield
            finally:
                with signals.deferred(), self._control():
                    if locks.try_exclusive(users):
                        self.stop_parts()
                        postgres.stop(self.folder)
                        self.folder.unlink()
                    # Inside the control lock: of two that leave together, the second must find itself alone.
                    fcntl.flock(users, fcntl.LOCK_UN)

    @contextmanager
    def alone(self) -> Iterator[None]:
        """Nothing else uses the folder inside this block. A newcomer waits."""
        with self._control(), (self.folder.run / "users.lock").open("ab") as users:
            if not locks.try_exclusive(users):
                raise Failure(f"Clearpoint is running on {self.folder.path}. Stop it first.")
            yield

    def check_database(self) -> None:
        """Django's pool would retry for ten seconds and then hide the reason."""
        try:
            Connection.connect(self.database_url, connect_timeout=10).close()
        except psycopg.OperationalError as error:
            reason = re.sub(r"^connection (failed|is bad): ", "", str(error).splitlines()[0])
            raise Failure(f"Cannot reach the database in DATABASE_URL: {reason}") from None
        except psycopg.Error:  # Its message would quote the URL, password and all.
            raise Failure("DATABASE_URL is not in the form postgres://USER:PASSWORD@HOST:PORT/NAME.") from None

    def revive_database(self) -> None:
        with self._control():
            if not processes.is_running(self.folder, postgres.NAME):  # A command may have got there first.
                postgres.launch(self.folder)

    def stop_parts(self) -> None:
        """Stop all but PostgreSQL, including whatever a killed supervisor left. The broker outlasts its clients."""
        processes.stop(self.folder, set(processes.running(self.folder)) - {postgres.NAME, broker.NAME})
        processes.stop(self.folder, [broker.NAME])

    def _control(self) -> AbstractContextManager[None]:
        """Keeps a newcomer from joining a PostgreSQL that the last user is about to stop."""
        return locks.exclusive(self.folder.run / "control.lock")
