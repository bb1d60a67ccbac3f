import runpy
from unittest.mock import Mock

import pytest
from django.db import ProgrammingError
from django.db.migrations.exceptions import MigrationSchemaMissing
from psycopg import errors

from dispatch import environment, manage
from dispatch.errors import Failure


@pytest.mark.parametrize(
    ("variable", "value"),
    [
        ("DATABASE_URL", "postgres://me:hunter2/x@db/railroad"),
        ("DATABASE_URL", "postgres://me:hunter2#x@db/railroad"),
        ("DATABASE_URL", "postgres://me:hunter2@db:port/railroad"),
        ("DATABASE_URL", "postgres://me:hunter2@db:5432"),
        ("REDIS_URL", "redis://:hunter2/x@broker/0"),
        ("REDIS_URL", "redis://broker/first"),
        ("CLEARPOINT_HOSTS", "https://dispatch.example"),
        ("CLEARPOINT_HOSTS", "dispatch.example:8443"),
        ("CLEARPOINT_LOW_DISK_MB", "2GB"),
        ("CLEARPOINT_TLS", "enabled"),
        ("CLEARPOINT_BACKUP_FOLDER", "backups"),
        ("CLEARPOINT_BACKUP_HOURS", "6h"),
        ("CLEARPOINT_BACKUP_DAYS", "0"),
        ("CLEARPOINT_BACKUP_KEYS", "age1" + "q" * 58),
        ("CLEARPOINT_BACKUP_KEYS", "AGE-SECRET-KEY-hunter2"),
        ("CLEARPOINT_DATABASE_CONNECTIONS", "3"),
        ("CLEARPOINT_STREAMS_PER_PERSON", "0"),
    ],
)
def test_a_bad_setting_is_named_and_not_quoted(monkeypatch, variable, value):
    monkeypatch.setenv(variable, value)
    with pytest.raises(Failure, match=f"^{variable} must be") as raised:
        environment.check()
    assert "hunter2" not in str(raised.value)


def test_the_usual_forms_are_taken_and_hosts_may_have_spaces_between_them(monkeypatch):
    given = {
        "DATABASE_URL": "postgresql://me:a%2Fb@one:5432,[::1]:5433/railroad?target_session_attrs=read-write",
        "REDIS_URL": "rediss://:secret@broker:6380/0?ssl_cert_reqs=required",
        "CLEARPOINT_HOSTS": ".example, a.example, [::2]",
        "CLEARPOINT_TLS": "True",
    }
    for variable, value in given.items():
        monkeypatch.setenv(variable, value)
    environment.check()
    monkeypatch.delenv("DATABASE_URL")
    settings = runpy.run_path(environment.__file__.replace("environment.py", "settings.py"))
    assert settings["ALLOWED_HOSTS"][-3:] == [".example", "a.example", "[::2]"]
    assert settings["CSRF_TRUSTED_ORIGINS"][0] == "https://a.example"


def test_several_hosts_keep_their_own_ports_and_the_pool_has_the_size_given(monkeypatch):
    monkeypatch.setenv("DATABASE_URL", "postgres://me@one,[::1]:5433/railroad?sslmode=require")
    monkeypatch.setenv("CLEARPOINT_DATABASE_CONNECTIONS", "6")
    database = runpy.run_path(environment.__file__.replace("environment.py", "settings.py"))["DATABASES"]["default"]
    assert (database["HOST"], database["PORT"], database["OPTIONS"]["sslmode"]) == ("one,::1", ",5433", "require")
    assert database["OPTIONS"]["pool"]["max_size"] == 6


def test_a_database_that_is_not_ours_to_change_gets_one_line(monkeypatch):
    monkeypatch.setattr(manage, "connection", Mock())
    error = MigrationSchemaMissing()
    error.__context__ = ProgrammingError()
    error.__context__.__cause__ = errors.InsufficientPrivilege("permission denied for schema public\nLINE 1")
    with pytest.raises(Failure, match=r"refused: permission denied for schema public\. See"), manage.connected():
        raise error
