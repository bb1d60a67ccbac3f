"""Each count is a list of what went wrong. None imports Clearpoint's code or relies on one of its checks."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator
from datetime import UTC
from itertools import combinations

from benchmarks.faults.evidence import Row, Stored, Stretch, Told

NEVER = float("inf")
ENDED = ("released", "cancelled")
HASHED = "sequence at actor actor_name event summary subject holder subdivisions data salt"


def count(told: Told, stored: Stored) -> dict[str, list[str]]:
    return {
        "Acknowledged writes lost": list(lost_writes(told, stored)),
        "Laps": list(laps(told, stored)),
        "Duplicate authorities, or other writes done twice": list(duplicates(told, stored)),
        "Notices lost": list(lost_notices(told, stored)),
        "Breaks in the chain": list(chain_breaks(told, stored)),
    }


def lost_writes(told: Told, stored: Stored) -> Iterator[str]:
    for event, subject in (Counter(told.writes) - _journaled(stored)).elements():
        yield f"{event} of {subject} is not in the journal"
    for code in (Counter(told.refusals) - _refused(stored)).elements():
        yield f"a refusal, {code}, is not in the journal"
    rows = {row["id"]: (row["holder"], row["state"], row["holds"]) for row in stored.authorities}
    for each in told.authorities:
        expected = (each.holder, each.state, [] if each.state in ENDED else [[each.low, each.high]])
        if rows.get(each.id) != expected:
            yield f"authority {each.id} was answered as {expected} and is stored as {rows.get(each.id)}"
    voided = {row["id"]: row["voided_at"] is not None for row in stored.bulletins}
    for each in told.bulletins:
        if voided.get(each.id) != (each.state == "voided"):
            yield f"bulletin {each.id} is not stored as {each.state}"
    acknowledged = {f"notice:{row['id']}" for row in stored.notices if row["acknowledged_at"]}
    for event, subject in told.writes:
        if event == "notice.acknowledged" and subject not in acknowledged:
            yield f"{subject} is not stored as acknowledged"


def laps(told: Told, stored: Stored) -> Iterator[str]:
    """The drill asks for nothing joint, so any two holders on one stretch at one time are a lap."""
    order = Order(stored)
    for one, other in combinations(told.authorities, 2):
        if one.holder != other.holder and one.overlaps(other):
            believed = _meet((one.answered_at, one.given_up_at), (other.answered_at, other.given_up_at))
            if believed or _meet(order.held(one), order.held(other)):
                yield f"authorities {one.id} and {other.id}"


def duplicates(told: Told, stored: Stored) -> Iterator[str]:
    """Every request is sent until it is answered, so a record that was nobody's answer is a second copy."""
    for name, answers, rows in [
        ("authority", told.authorities, stored.authorities),
        ("bulletin", told.bulletins, stored.bulletins),
    ]:
        for extra in sorted({row["id"] for row in rows} - {each.id for each in answers}):
            yield f"{name} {extra} was nobody's answer"
    journaled = _journaled(stored)
    for (event, subject), times in Counter(told.writes).items():
        if journaled[event, subject] > times:
            yield f"{event} of {subject} is in the journal {journaled[event, subject]} times"
    for code in (_refused(stored) - Counter(told.refusals)).elements():
        yield f"a refusal, {code}, was nobody's answer"
    for (kind, authority, _), times in _raised(stored).items():
        if kind in ("bulletin", "bulletin_void", "overdue") and times > 1:
            yield f"one {kind} notice for authority {authority} was raised {times} times"


def notices_due(told: Told, stored: Stored) -> Iterator[tuple[str, int, int | None]]:
    """The kind, authority and bulletin of each notice that the drill's own requests called for."""
    order = Order(stored)
    for authority in told.authorities:
        if authority.stays_until_overdue:
            yield "overdue", authority.id, None
        issued, ended = order.held(authority)
        for bulletin in filter(authority.overlaps, told.bulletins):
            for event, kind in [("bulletin.issued", "bulletin"), ("bulletin.voided", "bulletin_void")]:
                if issued < order.of(event, f"bulletin:{bulletin.id}") < ended:
                    yield kind, authority.id, bulletin.id


def lost_notices(told: Told, stored: Stored) -> Iterator[str]:
    raised = _raised(stored)
    for kind, authority, bulletin in notices_due(told, stored):
        if not raised[kind, authority, bulletin]:
            yield f"authority {authority} had no {kind} notice" + (f" of bulletin {bulletin}" if bulletin else "")
    for row in stored.notices:
        # An escalation goes to supervisors, not to the desk. A copy that was no longer true is rightly dropped.
        ended_at, dropped_at = row["withdrawn_at"] or row["outdated_at"], row["copy_dropped_at"]
        is_owed = row["kind"] != "escalation" and not (ended_at and dropped_at and ended_at <= dropped_at)
        if is_owed and not told.webhooks[row["id"]]:
            yield f"notice {row['id']} never reached the webhook"
    for number in sorted(set(told.webhooks) - {row["id"] for row in stored.notices}):
        yield f"notice {number} reached the webhook and is not stored"


def chain_breaks(told: Told, stored: Stored) -> Iterator[str]:
    before: Row = {"sequence": 0, "hash": ""}
    for entry in stored.journal:
        if entry["sequence"] != before["sequence"] + 1 or entry["hash"] != _hash(entry, before["hash"]):
            yield f"entry {entry['sequence']} does not follow from entry {before['sequence']}"
        before = entry
    hashes = {entry["sequence"]: entry["hash"] for entry in stored.journal}
    for sequence, kept in told.heads:
        if hashes.get(sequence) != kept:
            yield f"entry {sequence} is not as it was before a fault"


class Order:
    """Where things stand in the journal. It gives the order of commits, and the limits come from the client."""

    def __init__(self, stored: Stored) -> None:
        self._places = {(entry["event"], entry["subject"]): entry["sequence"] for entry in stored.journal}

    def of(self, event: str, subject: str) -> float:
        return self._places.get((event, subject), NEVER)

    def held(self, authority: Stretch) -> tuple[float, float]:
        subject = f"authority:{authority.id}"
        return self.of("authority.issued", subject), min(self.of(f"authority.{end}", subject) for end in ENDED)


def _meet(one: tuple[float, float], other: tuple[float, float]) -> bool:
    return max(one[0], other[0]) < min(one[1], other[1])


def _journaled(stored: Stored) -> Counter[tuple[str, str]]:
    return Counter((entry["event"], entry["subject"]) for entry in stored.journal)


def _refused(stored: Stored) -> Counter[str]:
    return Counter(entry["data"]["code"] for entry in stored.journal if entry["event"].endswith("refused"))


def _raised(stored: Stored) -> Counter[tuple[str, int | None, int | None]]:
    return Counter((row["kind"], row["authority_id"], row["bulletin_id"]) for row in stored.notices)


def _hash(entry: Row, previous: str) -> str:
    values = entry | {"at": entry["at"].astimezone(UTC).isoformat(), "salt": entry["salt"].hex}
    content = json.dumps([values[name] for name in HASHED.split()], sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(f"{previous}:{hashlib.sha256(content.encode()).hexdigest()}".encode()).hexdigest()
