import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from audit.services import record


@pytest.fixture
def entries(db):
    return [record(event="test.happened", summary=f"Thing {number}.", actor=None) for number in (1, 2)]


def test_a_whole_journal_is_reported_with_its_count_and_head_hash(entries, capsys):
    call_command("verify_audit")
    assert capsys.readouterr().out == f"The journal is whole: 2 entries, head hash {entries[-1].hash}.\n"


def test_an_altered_entry_is_named(entries):
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        cursor.execute("UPDATE audit_entry SET summary = 'Something else.' WHERE sequence = 1")
    with pytest.raises(CommandError, match="Entry 1 has been altered"):
        call_command("verify_audit")
