"""Connections to PostgreSQL, and the streams that rest on one, when packets are dropped."""

import asyncio
import socket
from contextlib import closing

import psycopg
import pytest
from django.db import connection
from psycopg_pool import ConnectionPool

from dispatch import connection_count, connections, health, live, pool, pulse
from dispatch.connections import Connection
from tests.dispatch.blackhole import Blackhole
from tests.field.conftest import browser_of
from tests.streams import connect, cookie, meanwhile, next_event


@pytest.fixture
def hole(db, monkeypatch):
    monkeypatch.setattr(connections, "QUIET_SECONDS", 0.5)
    connection.ensure_connection()
    with Blackhole(connection.connection.info.host, connection.connection.info.port) as hole:
        through = {"host": "127.0.0.1", "port": hole.port, "connect_timeout": 2}
        hole.options = connection.get_connection_params() | through
        yield hole


def test_a_slow_statement_is_waited_for(hole):
    with Connection.connect(**hole.options) as database:
        assert database.execute("SELECT 1 FROM pg_sleep(1.3)").fetchall() == [(1,)]


def test_a_connection_that_goes_silent_fails_and_its_locks_are_freed(hole):
    with closing(Connection.connect(**hole.options)) as database:
        database.execute("SELECT pg_advisory_xact_lock(1, 1)")
        hole.swallow()
        with pytest.raises(psycopg.OperationalError, match="stopped answering"):
            database.execute("SELECT 1")
        assert database.broken
    with Connection.connect(**hole.options) as database:
        database.execute("SET lock_timeout = '60s'")
        database.execute("SELECT pg_advisory_xact_lock(1, 1)")


def test_it_fails_too_when_no_new_connection_can_ask_after_it(hole):
    with closing(Connection.connect(**hole.options)) as database:
        hole.swallow(new_too=True)
        with pytest.raises(psycopg.OperationalError, match="stopped answering"):
            database.execute("SELECT 1")


def test_the_kernel_watches_the_connection_as_well(hole):
    with Connection.connect(**hole.options) as database, socket.fromfd(database.fileno(), -1, -1) as ours:
        assert ours.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
        assert ours.getsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT) == 10_000


def test_a_pool_replaces_all_its_silent_connections_at_once(hole):
    with ConnectionPool(kwargs=hole.options, **pool.options() | {"min_size": 8, "timeout": 60}) as ours:
        ours._check = lambda candidate: pool._check(ours, candidate)
        ours.wait()
        hole.swallow()
        with ours.connection() as database:
            assert database.execute("SELECT 1").fetchall() == [(1,)]
        assert ours.get_stats()["connections_lost"] == 1


def test_streams_and_healthz_say_that_the_pulse_is_lost_until_it_is_back(
    transactional_db, shift, hole, quick_pulse, monkeypatch, client
):
    monkeypatch.setattr(pulse, "STALE_SECONDS", 0.4)
    listener = pulse._Listener()
    listener._options |= {key: hole.options[key] for key in ("host", "port", "connect_timeout")}
    monkeypatch.setattr(pulse, "_Listener", lambda: listener)
    headers = cookie(browser_of("dora"))

    async def until(stream, *, database):
        while (event := await next_event(stream))["database"] != database:
            pass
        return event

    async def listen():
        _, stream = await connect(headers)
        before = await until(stream, database=True)
        hole.swallow(new_too=True)
        assert await until(stream, database=False) == await next_event(stream) == {"database": False}
        assert (await connect(headers))[0] == 503  # It is not handed the last good state.
        answer = await meanwhile(lambda: client.get("/healthz"))
        assert (answer.status_code, answer.json()["pulse"], "pulse" in answer.json()["down"]) == (503, "down", True)
        assert answer.json()["pulse_age_seconds"] >= 0.4

        monkeypatch.setattr(pulse, "STALE_SECONDS", 60)
        await meanwhile(lambda: shift.work("amy", "12", "20").ok)
        hole.admit_new()
        assert (await until(stream, database=True))["cursor"] > before["cursor"]
        assert (await meanwhile(health.states))["pulse"] == "up"
        assert live.pulse.age_seconds is not None

    asyncio.run(listen())


def test_healthz_is_503_when_only_the_connections_in_hand_answer(db, client, monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        elsewhere = connection.get_connection_params() | {"host": "127.0.0.1", "port": closed.getsockname()[1]}
        connection.ensure_connection()
        monkeypatch.setattr(connection, "get_connection_params", lambda: elsewhere)
        answer = client.get("/healthz")
    assert (answer.status_code, answer.json()["database"]) == (503, "down")


def test_a_server_that_may_want_more_connections_than_there_are_says_so(hole, caplog):
    url = psycopg.conninfo.make_conninfo(
        **{key: hole.options.get(key) for key in ("host", "port", "user", "password", "dbname")}
    )
    assert connection_count.most(web_processes=2, workers=2) == 46
    connection_count.warn_if_short(url, 46)
    assert caplog.text == ""
    connection_count.warn_if_short(url, 100_000)
    assert "may open 100000 connections" in caplog.text
