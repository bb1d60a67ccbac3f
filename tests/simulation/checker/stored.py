"""What the database holds, read with one statement of plain SQL."""

from collections import defaultdict
from dataclasses import dataclass

from .track import Leg

MARK = r"job \d+"
_QUERY = f"""
SELECT
    (SELECT coalesce(json_agg(json_build_array(p.claim_id, p.use, s.name, t.name, w.name, p.low, p.high)), '[]')
        FROM claims_piece p
        JOIN railroad_track t ON t.id = p.track_id
        JOIN railroad_subdivision s ON s.id = t.subdivision_id
        LEFT JOIN railroad_switch w ON w.id = p.switch_id
        WHERE p.freed_at IS NULL),
    (SELECT coalesce(json_agg(json_build_array(claim_id, state)), '[]')
        FROM authorities_authority WHERE ended_at IS NULL),
    (SELECT coalesce(json_agg(json_build_array(mark, claim_id, subject)), '[]') FROM (
        SELECT substring(text FROM '{MARK}') mark, claim_id, 'bulletin_line:' || id subject
        FROM bulletins_line WHERE voided_at IS NULL
        UNION ALL
        SELECT coalesce(w.name, substring(text FROM '{MARK}')), claim_id, 'hazard:' || claim_id
        FROM authorities_hazard LEFT JOIN railroad_switch w ON w.id = switch_id WHERE cleared_at IS NULL) live),
    ARRAY(SELECT id FROM notices_notice
        WHERE acknowledged_at IS NULL AND withdrawn_at IS NULL AND kind <> 'escalation'),
    ARRAY[(SELECT max(id) FROM claims_claim), (SELECT max(id) FROM claims_allowance),
        (SELECT max(id) FROM authorities_share), (SELECT max(id) FROM authorities_switchreport),
        (SELECT max(id) FROM notices_delivery)],
    (SELECT max(id) FROM notices_deadline),
    (SELECT coalesce(json_agg(e ORDER BY sequence), '[]') FROM (
        SELECT sequence, event, subject FROM audit_entry WHERE sequence > %s) e),
    (SELECT coalesce(json_agg(n ORDER BY id), '[]') FROM (
        SELECT n.id, h.name holder, n.kind, n.subject,
            EXISTS (SELECT FROM notices_delivery WHERE notice_id = n.id) posted
        FROM notices_notice n
        JOIN railroad_holder h ON h.id = n.holder_id
        WHERE n.id > %s) n)
"""


@dataclass
class Stored:
    held: dict[int, int]  # Cells by claim: holds, and the routes of listed trains.
    restricted: dict[int, int]
    states: dict[int, str]  # Of live authorities.
    restrictions: dict[str, tuple[int, str]]  # By mark: the claim, and the subject of notices about it.
    open_notices: set[int]
    newest_rows: list[int]
    newest_deadline: int | None
    entries: list[dict]  # These two are new since the last reading.
    notices: list[dict]
    sequence: int
    last_notice: int

    @property
    def standing(self):
        rows = self.newest_rows, self.newest_deadline
        return self.held, self.restricted, self.states, self.restrictions, self.open_notices, rows


def read(cursor, railway, before=None):
    sequence, last_notice = (before.sequence, before.last_notice) if before else (0, 0)
    cursor.execute(_QUERY, [sequence, last_notice])
    pieces, states, restrictions, open_notices, newest_rows, newest_deadline, entries, notices = cursor.fetchone()
    held, restricted = defaultdict(int), defaultdict(int)
    for claim, use, subdivision, track, switch, low, high in pieces:
        cells = railway.switches[switch] if switch else railway.rails(Leg(subdivision, track, low // 10, high // 10))
        (restricted if use == "restriction" else held)[claim] |= cells
    return Stored(
        held=dict(held),
        restricted=dict(restricted),
        states=dict(states),
        restrictions={mark: (claim, subject) for mark, claim, subject in restrictions},
        open_notices=set(open_notices),
        newest_rows=newest_rows,
        newest_deadline=newest_deadline,
        entries=entries,
        notices=notices,
        sequence=entries[-1]["sequence"] if entries else sequence,
        last_notice=notices[-1]["id"] if notices else last_notice,
    )
