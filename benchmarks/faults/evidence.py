"""What the clients were told, and what the database holds afterwards. The counting compares the two."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import psycopg
from psycopg.rows import dict_row

Row = dict[str, Any]
_NOTICES = """
    SELECT *, (SELECT min(dropped_at) FROM notices_delivery WHERE notice_id = notice.id) AS copy_dropped_at
    FROM notices_notice notice
"""


@dataclass
class Stretch:
    """An authority or a bulletin, with the limits that the client asked for. Times are the client's own."""

    id: int
    subdivision: str
    low: float
    high: float
    holder: str = ""
    answered_at: float = 0
    given_up_at: float = float("inf")  # When its release was first sent.
    state: str = ""  # As last answered.
    stays_until_overdue: bool = False

    def overlaps(self, other: "Stretch") -> bool:
        return self.subdivision == other.subdivision and self.low < other.high and other.low < self.high


@dataclass
class Told:
    authorities: list[Stretch] = field(default_factory=list)
    bulletins: list[Stretch] = field(default_factory=list)
    writes: list[tuple[str, str]] = field(default_factory=list)  # The event and subject that each must have journaled.
    refusals: list[str] = field(default_factory=list)  # Their codes.
    heads: list[tuple[int, str]] = field(default_factory=list)  # The journal's newest entry just before each fault.
    webhooks: Counter[int] = field(default_factory=Counter)  # Copies taken of each notice.


@dataclass
class Stored:
    journal: list[Row]
    authorities: list[Row]
    bulletins: list[Row]
    notices: list[Row]


def query(database_url: str, statement: str) -> list[Row]:
    with psycopg.connect(database_url, row_factory=dict_row, connect_timeout=10) as connection:
        return connection.execute(statement).fetchall()


def read(database_url: str) -> Stored:
    """In plain SQL, so that none of Clearpoint's code stands between its tables and the count."""
    return Stored(
        journal=query(database_url, "SELECT * FROM audit_entry ORDER BY sequence"),
        authorities=query(
            database_url,
            """SELECT a.claim_id AS id, h.name AS holder, a.state, ARRAY(
                   SELECT ARRAY[p.labels->>'from_mp', p.labels->>'to_mp']::float[] FROM claims_piece p
                   WHERE p.claim_id = a.claim_id AND p.freed_at IS NULL) AS holds
               FROM authorities_authority a JOIN railroad_holder h ON h.id = a.holder_id""",
        ),
        bulletins=query(database_url, "SELECT bulletin_id AS id, voided_at FROM bulletins_line"),
        notices=query(database_url, _NOTICES),
    )
