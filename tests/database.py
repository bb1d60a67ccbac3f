"""Filling and emptying the test database quickly, since nearly every test does both."""

from django.db import OperationalError, connection, transaction

_PAST_THE_TRIGGERS = "SET LOCAL session_replication_role = replica"


def _contents():
    tables = connection.introspection.django_table_names(only_existing=True)
    with connection.cursor() as cursor:
        cursor.execute("SELECT " + ", ".join(f'(SELECT json_agg(t)::text FROM "{table}" t)' for table in tables))
        return dict(zip(tables, cursor.fetchone(), strict=True))


def record(work):
    """Do the work and roll it back. Returns a function that writes the same rows again in one statement."""
    with transaction.atomic():
        before = _contents()
        work()
        written = {table: rows for table, rows in _contents().items() if rows != before[table]}
        transaction.set_rollback(True)
    statements = [
        f'DELETE FROM "{table}"; INSERT INTO "{table}" ({columns}) '
        f'SELECT {columns} FROM json_populate_recordset(NULL::"{table}", %s)'
        for table in written
        for columns in [_stored_columns(table)]
    ]

    def replay():
        with transaction.atomic(), connection.cursor() as cursor:
            # A server that shares the database makes the journal's head as soon as it finds none.
            script = "; ".join(
                [_PAST_THE_TRIGGERS, "LOCK audit_head IN EXCLUSIVE MODE", *statements, "RESET session_replication_role"]
            )
            cursor.execute(connection.ops.compose_sql(script, list(written.values())))

    return replay


def _stored_columns(table):
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT string_agg(quote_ident(column_name), ', ') FROM information_schema.columns "
            "WHERE table_name = %s AND is_generated = 'NEVER'",
            [table],
        )
        return cursor.fetchone()[0]


def empty(tries=5):
    """The journal and the claims refuse TRUNCATE, which is Django's way, and slow besides."""
    tables = [f'"{table}"' for table in connection.introspection.django_table_names(only_existing=True)]
    statements = [f"LOCK {', '.join(tables)} IN EXCLUSIVE MODE", *(f"DELETE FROM {table}" for table in tables)]
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("; ".join([_PAST_THE_TRIGGERS, *statements]))
    except OperationalError:
        # A server that shares the database may be in the middle of a write, and deadlock with this.
        if not tries:
            raise
        empty(tries - 1)
