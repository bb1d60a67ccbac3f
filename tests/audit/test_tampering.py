"""What the owner of the database can do with the triggers off, and that each is caught."""

import pytest
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection, transaction

from audit import chain
from audit.models import Entry
from audit.services import record
from tests.audit.owner import as_owner, rebuild_chain

TRACK = {"subdivision": "Coast", "from_mp": "3.0", "to_mp": "8.0"}


@pytest.fixture
def journal(db):
    data = {"holds": [TRACK, TRACK | {"from_mp": "8.001", "to_mp": "9.0"}, TRACK | {"subdivision": "Upland"}]}
    return [record(event="thing.done", summary=f"Thing {n}.", actor=None, data=data) for n in range(1, 7)]


@pytest.fixture
def heads(journal, tmp_path):
    call_command("verify_audit", save_head=tmp_path / "heads")
    return tmp_path / "heads"


def test_a_number_that_the_database_spells_another_way_does_not_break_the_chain(db):
    record(event="thing.done", summary="Thing.", actor=None, data={"numbers": [1.5e20, 1e300, -0.0, 1e-7, 2.0, 0.1]})
    assert chain.verify().whole


def fault(**options):
    with pytest.raises(CommandError, match="The journal is broken") as raised:
        call_command("verify_audit", **options)
    return str(raised.value)


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE audit_entry SET summary = ''",
        "DELETE FROM audit_entry WHERE sequence = 6",
        "TRUNCATE audit_entry CASCADE",
        "UPDATE audit_head SET sequence = 5",
        "DELETE FROM audit_head",
    ],
)
def test_with_the_triggers_on_nothing_is_changed_or_purged(journal, statement):
    with pytest.raises(DatabaseError, match="Cannot"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)


ALTERED = {
    "at": "at + interval '1 microsecond'",
    "actor": "'dora'",
    "actor_name": "'Dora'",
    "event": "'thing.undone'",
    "summary": "summary || ' '",
    "subject": "'authority:1'",
    "holder": "'amy'",
    "subdivisions": "'{Coast}'",
    "data": """data || '{"late": false}'""",
    "salt": "gen_random_uuid()",
    "hash": "repeat('0', 64)",
    "places": "NULL",
}


def test_every_column_that_can_be_written_is_tried():
    assert {each.name for each in Entry._meta.concrete_fields if not each.generated} == {*ALTERED, "sequence"}


@pytest.mark.parametrize("column", ALTERED)
def test_the_first_altered_entry_is_named(journal, column):
    as_owner(f"UPDATE audit_entry SET {column} = {ALTERED[column]} WHERE sequence IN (3, 5)")
    assert "Entry 3 has been altered" in fault()


@pytest.mark.parametrize("sequence", [1, 4, 6])
def test_a_removed_entry_is_named(journal, sequence):
    as_owner(f"DELETE FROM audit_entry WHERE sequence = {sequence}")
    assert f"Entry {sequence} is missing" in fault()


def test_closing_the_gap_does_not_hide_a_removal(journal):
    as_owner(
        "DELETE FROM audit_entry WHERE sequence = 5",
        "UPDATE audit_entry SET sequence = 5 WHERE sequence = 6",
        "UPDATE audit_head SET sequence = 5",
    )
    assert "Entry 5 has been altered" in fault()


@pytest.mark.parametrize(("sequence", "said"), [(0, "before entry 1"), (7, "does not end at entry 6")])
def test_an_entry_put_in_at_either_end_is_caught(journal, sequence, said):
    Entry.objects.create(sequence=sequence, at=journal[0].at, event="thing.done", summary="Forged.", hash="0" * 64)
    assert said in fault()


@pytest.mark.parametrize("left", [0, 4])
def test_a_cut_off_tail_is_caught_only_by_a_head_kept_elsewhere(heads, left):
    as_owner(f"DELETE FROM audit_entry WHERE sequence > {left}")
    rebuild_chain()
    assert chain.verify().whole
    assert f"Entry {left + 1} is missing. The journal has been cut off" in fault(against=heads)


def test_a_tail_cut_off_and_grown_again_is_caught(heads):
    as_owner("DELETE FROM audit_entry WHERE sequence > 4")
    rebuild_chain()
    for _ in range(3):
        record(event="thing.done", summary="Later.", actor=None)
    assert "Entry 6 does not match the head kept for it" in fault(against=heads)


def test_a_rebuilt_chain_is_placed_between_two_kept_heads_and_no_head_is_saved(heads):
    for _ in range(3):
        record(event="thing.done", summary="Later.", actor=None)
    call_command("verify_audit", against=heads, save_head=heads)
    kept = heads.read_text()
    as_owner("UPDATE audit_entry SET summary = 'Something else.' WHERE sequence = 8")
    rebuild_chain()
    assert "rebuilt from an entry between 7 and 9" in fault(against=heads, save_head=heads)
    assert heads.read_text() == kept


@pytest.mark.parametrize(("content", "said"), [("", "holds no head"), ("6:abc", "not a file of heads")])
def test_a_file_without_heads_never_passes_for_a_check(journal, tmp_path, content, said):
    (tmp_path / "heads").write_text(content)
    with pytest.raises(CommandError, match=said):
        call_command("verify_audit", against=tmp_path / "heads")


def test_the_check_reads_across_batches(journal, monkeypatch):
    monkeypatch.setattr(chain, "_BATCH", 2)
    assert chain.verify().head == f"6:{journal[-1].hash}"
