"""A primary and its synchronous standby on loopback, which change places at each failover."""

from collections.abc import Iterator
from contextlib import contextmanager

from tests.postgres import Cluster, Postgres
from tests.stack import free_port

# Every write takes a transaction id, even one that is rolled back or leaves no row behind.
_TRANSACTIONS = "SELECT pg_snapshot_xmax(pg_current_snapshot())::text::bigint"
# The worst case: it would acknowledge writes, and not only take them.
_UNFENCED = ("synchronous_standby_names=", "autovacuum=off")


class Pair:
    def __init__(self, cluster: Cluster) -> None:
        self.primary: Postgres = cluster.server("first").create(durable=True)
        self.other: Postgres = cluster.server("second").follow(self.primary)
        self.url = self.primary.url_through(self.primary.address, self.other.address)
        self.url += "?target_session_attrs=read-write"
        self.stray_writes: list[str] = []

    def promote(self) -> None:
        self.other.promote()
        self.primary, self.other = self.other, self.primary

    @contextmanager
    def old_primary_back(self) -> Iterator[None]:
        """It takes writes at its old address during this block. Afterwards it is made the standby."""
        old, port = self.other, self.other.port
        old.port = free_port()  # Where Clearpoint cannot find it, for the first count.
        [(before,)] = old.start(*_UNFENCED).sql(_TRANSACTIONS)
        old.stop()
        old.port = port
        assert old.start(*_UNFENCED).sql("SELECT pg_is_in_recovery()") == [(False,)]
        try:
            yield
        finally:
            [(after,)] = old.sql(_TRANSACTIONS)
            self.stray_writes += [f"transaction {number} on {old.address}" for number in range(before, after)]
        old.follow(self.primary)
