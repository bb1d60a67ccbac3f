"""Years of history, written straight into the tables, and the questions whose cost must not follow its length.

It is shaped to catch a search that walks back from the present. In its first third Dean gives Bob track on Quarry, and
then none of the three is heard of again. Every authority has five entries, and every twentieth a wrong repeat as well.
"""

import json
import uuid
from datetime import timedelta

from django.db import connection
from django.utils import timezone

from audit import places, verifier
from audit.models import Entry, Head
from claims.models import Piece
from tests.audit.owner import as_owner
from tests.railway import T1, T2, T3

EVERY = timedelta(minutes=2)
_COLUMNS = [*verifier.FIELDS, "hash", "places"]
_FIRST_ID = 10**7


def write(shift, clock, entries):
    """Returns the time and the id of an authority early on, and of one in the middle."""
    patterns = {}
    for on, holder, ends in (("Quarry", "bob", ("Q3", "Q8")), ("Coast", T1, ("MP 3", "MP 8"))):
        held = shift.work(holder, *ends, on=on)
        shift.repeat(held, lines=[]).refused("wrong_repeat")
        shift.release(shift.grant(held)).ok
        steps = Entry.objects.filter(subject=f"authority:{held['id']}").order_by("sequence")
        patterns[on] = list(steps.values(*verifier.FIELDS)), Piece.objects.get(claim=held["id"], switch=None)
    head, at, made = Head.objects.get(), timezone.now(), []
    sequence, previous = head.sequence, head.hash
    with connection.cursor() as cursor, cursor.copy(f"COPY audit_entry ({', '.join(_COLUMNS)}) FROM STDIN") as copy:
        while sequence < entries:
            number, early = _FIRST_ID + len(made), sequence < entries / 3
            steps, piece = patterns["Quarry" if early else "Coast"]
            who = {"actor": "dean", "holder": "bob"} if early else {"holder": (T1, T2, T3, "amy")[number % 4]}
            low = 3 if early else 3 + number * 7 % 60
            labels = piece.labels | ({} if early else {"from_mp": f"{low}.0", "to_mp": f"{low + 5}.0"})
            taken = sequence, at + EVERY
            for step in steps if number % 20 == 0 else [steps[0], *steps[2:]]:
                sequence, at = sequence + 1, at + EVERY
                data = step["data"] | {key: [labels] for key in ("holds", "freed") if step["data"].get(key)}
                entry = step | who | {"sequence": sequence, "at": at.isoformat(), "subject": f"authority:{number}"}
                entry |= {"data": data, "salt": uuid.UUID(int=sequence).hex}
                previous = verifier.link(previous, verifier.content_digest(entry))
                entry |= {"data": json.dumps(data), "hash": previous, "places": places.named_in(data)}
                copy.write_row([entry[column] for column in _COLUMNS])
            made.append((number, piece.claim_id, piece.id, low * 1000, *taken, sequence - 1, at))
    _write_claims(made)
    as_owner(f"UPDATE audit_head SET sequence = {sequence}, hash = '{previous}'", "ANALYZE")
    clock.set(at + EVERY)
    return [(made[index][5] + 3.5 * EVERY, made[index][0]) for index in (len(made) // 6, len(made) // 2)]


def _write_claims(made):
    with connection.cursor() as cursor:
        cursor.execute(
            "CREATE TEMPORARY TABLE made (id bigint, claim bigint, piece bigint, low int,"
            " taken_after bigint, taken_at timestamptz, freed_after bigint, freed_at timestamptz)"
        )
        with cursor.copy("COPY made FROM STDIN") as copy:
            for row in made:
                copy.write_row(row)
    copied = (
        "INSERT INTO {0} SELECT new.* FROM made JOIN {0} old ON {1},"
        " jsonb_populate_record(old, to_jsonb(made) || jsonb_build_object({2})) new"
    )
    as_owner(
        copied.format("claims_claim", "old.id = made.claim", ""),
        copied.format("claims_piece", "old.id = made.piece", "'claim_id', made.id, 'high', made.low + 5000"),
        copied.format("authorities_authority", "old.claim_id = made.claim", "'claim_id', made.id, 'number', made.id"),
        "DROP TABLE made",
    )


def questions(early, middle):
    """Each is an API path, its query, and the list in the answer that must not be empty, if any."""
    (long_ago, old_id), (midway, _) = early, middle

    def journal(**query):
        return "audit/", {"order": "newest", "limit": 100} | query, "results"

    def playback(**query):
        return "playback/", query, "accounts" if "point" in query else "recent"

    day = {"since": midway.isoformat(), "until": (midway + timedelta(hours=8)).isoformat()}
    return {
        "newest entries": journal(),
        "a person who left long ago": journal(person="dean"),
        "a busy person, oldest first": journal(person="dora", order="oldest"),
        "a train on one shift": journal(train=T1, **day),
        "a subdivision long quiet": journal(subdivision="Quarry"),
        "a busy subdivision": journal(subdivision="Coast"),
        "a busy milepost": journal(subdivision="Coast", milepost="21"),
        "a milepost on one shift": journal(subdivision="Coast", milepost="21", **day),
        "a milepost long quiet": journal(subdivision="Quarry", milepost="Q5"),
        "a milepost never named": ("audit/", {"subdivision": "Coast", "milepost": "119"}, None),
        "a family of events": journal(event="authority"),
        "a rare event": journal(event="desk.taken", person="dora"),
        "a number": journal(number=old_id),
        "a timeline": journal(record=f"authority:{old_id}"),
        "exceptions to review": ("audit/exceptions/", {"reviewed": "false", "limit": 100}, "results"),
        "playback long ago": playback(subdivision="Quarry", at=long_ago.isoformat(), point="Q5"),
        "playback midway": playback(subdivision="Coast", at=midway.isoformat()),
        "playback of a quiet line": playback(subdivision="Quarry"),
        "authorities at a time": ("authorities/", {"at": midway.isoformat()}, "results"),
        "figures of a day": ("audit/figures/", {"days": 1, "last_day": midway.date()}, "days"),
        "a train sheet": ("train-sheet/", {"desk": "South", "day": midway.date()}, "trains"),
        "a chart": ("train-sheet/chart/", {"subdivision": "Coast", "day": midway.date()}, "blocks"),
    }


def cost(shift, path, query, listed):
    """How many queries the answer took, and how many rows PostgreSQL read for them."""
    queries = []

    def keep(run, sql, parameters, *more):
        queries.append((sql, parameters))
        return run(sql, parameters, *more)

    with connection.execute_wrapper(keep):
        answer = shift.get(path, "sam", **query).ok
    assert not listed or answer[listed], (path, query)
    rows = 0
    with connection.cursor() as cursor:
        for sql, parameters in queries:
            cursor.execute(f"EXPLAIN (ANALYZE, FORMAT JSON) {sql}", parameters)
            rows += _rows_read(cursor.fetchone()[0][0]["Plan"])
    return len(queries), rows


def _rows_read(plan):
    counts = ("Actual Rows", "Rows Removed by Filter", "Rows Removed by Index Recheck")
    own = sum(plan.get(each, 0) for each in counts) * plan["Actual Loops"] if "Relation Name" in plan else 0
    return own + sum(map(_rows_read, plan.get("Plans", ())))
