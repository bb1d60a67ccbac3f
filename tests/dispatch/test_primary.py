"""Several hosts in DATABASE_URL: a real primary and standby, a promotion, and the old primary's return."""

import psycopg
import pytest

from dispatch import primary
from dispatch.connections import Connection
from tests.postgres import Cluster


def port(url):
    with Connection.connect(url) as database:
        return database.info.port


def test_once_a_standby_is_promoted_the_old_primary_is_never_used(monkeypatch, tmp_path):
    monkeypatch.setenv(primary.FOLDER_VARIABLE, str(tmp_path / "timelines"))
    with Cluster() as cluster:
        old = cluster.server("old").create()
        new = cluster.server("new").follow(old)
        url = old.url_through(old.address, new.address)
        assert port(url) == port(old.url_through(new.address, old.address)) == old.port

        with Connection.connect(url, autocommit=True) as earlier:
            assert earlier.execute("SHOW tcp_keepalives_idle").fetchone() == ("5",)
            new.promote()
            with psycopg.connect(url, target_session_attrs="read-write") as libpqs_choice:
                assert libpqs_choice.info.port == old.port
            assert port(url) == new.port
            with pytest.raises(psycopg.OperationalError, match="has been promoted"):
                earlier.check_primary()

        new.stop()
        monkeypatch.setattr(primary, "_seen", set())  # As in a process that has just started.
        with pytest.raises(psycopg.OperationalError, match=f"^{old.address} is an old primary"):
            port(url)
