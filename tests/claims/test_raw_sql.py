import pytest
from django.db import DatabaseError, connection, transaction

from claims.models import Claim
from railroad import selectors
from tests.shift import joint

COPY = """
    INSERT INTO claims_piece (claim_id, use, subdivision_id, track_id, switch_id, low, high, labels, taken_at)
    SELECT %s, 'hold', subdivision_id, track_id, switch_id, %s, %s, labels, now() FROM claims_piece
    WHERE (switch_id IS NULL) = %s ORDER BY id LIMIT 1
"""


def sql(statement, *parameters):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement, parameters)
        return cursor.rowcount


@pytest.fixture
def intruder(shift):
    shift.work("amy", "5", "15", **joint("bob", "5", "15")).ok
    return Claim.objects.create(kind="track_warrant", title="By hand", holder=selectors.holder("cal")).id


def test_raw_sql_cannot_lap_a_stretch_or_a_switch(intruder):
    for low, high, is_stretch in [(14_999, 20_000, True), (90_000, 90_001, False)]:
        with pytest.raises(DatabaseError, match="laps Track warrant"):
            sql(COPY, intruder, low, high, is_stretch)
    assert sql(COPY, intruder, 15_000, 20_000, True) == 1


def test_a_recorded_exception_covers_only_its_own_stretch(shift, intruder):
    partner = shift.work("bob", "12", "14", **joint("amy", "12", "14")).ok
    with pytest.raises(DatabaseError, match="laps Track warrant"):
        sql(COPY, partner["id"], 12_000, 14_500, True)


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE claims_piece SET high = high + 1000",
        "DELETE FROM claims_piece",
        "UPDATE claims_claim SET holder_id = NULL",
        "UPDATE authorities_authority SET lines = '[]'",
        "UPDATE audit_entry SET summary = 'Nothing happened.'",
        "DELETE FROM audit_entry",
        "TRUNCATE audit_entry CASCADE",
        "UPDATE audit_head SET sequence = 1",
        "DELETE FROM audit_head",
    ],
)
def test_raw_sql_cannot_alter_a_hold_or_the_journal(intruder, statement):
    sql("SET CONSTRAINTS ALL IMMEDIATE")
    with pytest.raises(DatabaseError, match="Cannot"):
        sql(statement)


def test_a_freed_hold_cannot_be_brought_back(shift):
    shift.act(shift.work("amy", "5", "8"), "cancel").ok
    with pytest.raises(DatabaseError, match="Cannot"):
        sql("UPDATE claims_piece SET freed_at = NULL")


@pytest.mark.django_db(transaction=True)
def test_a_snapshot_that_could_hide_a_rival_is_refused(intruder):
    with pytest.raises(DatabaseError, match="READ COMMITTED"):
        sql(
            "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ;"
            + COPY.replace("%s", "{}").format(intruder, 20_000, 21_000, True)
        )
