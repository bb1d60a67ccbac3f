"""What must be true of the database after every step."""

from dataclasses import replace
from itertools import combinations

from .ledger import AUTHORITIES
from .track import union

LAP = "no two holders on one track"
FREED = "only the holder's word frees track"
UNTOLD = "every hazard is recorded and told"
TORN = "a change commits whole"
WRONGLY_REFUSED = "a lawful request is granted"
WRONGLY_GRANTED = "an unlawful request is refused"
REMINDERS = ("time_limit", "overdue", "half_issued")
COMPANY = ("joint", "follower", "overlap", "coordination")  # Kinds of notice that tell of another holder.


class Violation(AssertionError):
    def __init__(self, invariant, detail):
        super().__init__(f"Broken: {invariant}. {detail}")
        self.invariant = invariant


def check(ledger, before, stored):
    _note_notices(ledger, before, stored)
    _no_laps(ledger, stored)
    _nothing_freed(ledger, stored)
    _hazards_recorded(ledger, stored)
    _holders_told(ledger, before, stored)
    _notices_kept(ledger, stored)
    _journaled(before, stored)


def check_unchanged(before, stored, why, *, but_for_the_journal=False):
    # Where someone says they are stands although their request is refused, and so does the deadline of its alarm.
    if any(entry["event"] == "place.outside" for entry in stored.entries):
        before = replace(before, newest_deadline=stored.newest_deadline)
    if before.standing != stored.standing or stored.notices or (stored.entries and not but_for_the_journal):
        raise Violation(TORN, f"{why}, yet something was written: {stored.entries or 'and not journaled'}.")


def check_entry(stored, event):
    if not any(entry["event"].endswith(event) for entry in stored.entries):
        raise Violation(TORN, f"The journal has no entry for `{event}`, only {stored.entries}.")


def check_alarms(ledger, now):
    """After a sweep, the holder of each authority that is past its time has been told."""
    for grant in ledger.authorities():
        if grant.until and grant.until <= now and (grant.holder, f"overdue authority:{grant.id}") not in ledger.told:
            raise Violation(FREED, f"The time of {grant} has passed without an alarm.")


def _note_notices(ledger, before, stored):
    marks = {subject: mark for each in (before, stored) for mark, (_, subject) in each.restrictions.items()}
    for notice in stored.notices:
        if notice["kind"] != "escalation":
            notice["about"] = marks.get(notice["subject"], f"{notice['kind']} {notice['subject']}")
            notice["is_restriction"] = notice["subject"] in marks
            if notice["kind"] in COMPANY:
                other = ledger.grants.get(int(notice["subject"].partition(":")[2]))
                notice["about"] = other.holder if other else notice["about"]
            ledger.notices[notice["id"]] = notice
            ledger.told[notice["holder"], notice["about"]] = ledger.step


def _no_laps(ledger, stored):
    holding = [grant for grant in ledger.grants.values() if grant.kind != "ctc_listing"]
    for old, new in combinations(holding, 2):
        lap = old.holder != new.holder and stored.held.get(old.id, 0) & stored.held.get(new.id, 0)
        if lap and (bare := lap & ~union(ledger.excuses.get((new, old), {}).values())):
            raise Violation(LAP, f"{new} laps {old} on {ledger.railway.describe(bare)}.")
    for (new, old), by_rule in ledger.excuses.items():
        follows = new.step == ledger.step and by_rule.keys() & {"behind", "radio_blocking"} and "joint" not in by_rule
        if follows and ledger.told.get((old.holder, new.holder)) != ledger.step:
            there_already = union(each.cells for each in holding if each.holder == new.holder and each is not new)
            if new.cells & old.cells & ~there_already:
                raise Violation(LAP, f"{old.holder} was not told that {new} is behind it.")


def _nothing_freed(ledger, stored):
    describe = ledger.railway.describe
    for grant in ledger.grants.values():
        held = stored.held.get(grant.id, 0)
        if lost := grant.cells & ~held:
            raise Violation(FREED, f"{grant} no longer holds {describe(lost)}.")
        if extra := held & ~grant.cells:
            raise Violation(LAP, f"{grant} holds {describe(extra)}, which it was not given or has released.")
        if grant.kind in AUTHORITIES and stored.states.get(grant.id) != grant.state:
            raise Violation(FREED, f"{grant} is {stored.states.get(grant.id, 'ended')}, not {grant.state}.")
        if grant.under and (bare := grant.cells & ~stored.held.get(grant.under.id, 0)):
            raise Violation(FREED, f"{grant.under} gave up {describe(bare)} under {grant}.")
    if strays := (stored.held.keys() | stored.states.keys()) - ledger.grants.keys():
        raise Violation(TORN, f"Claims {sorted(strays)} hold track that nobody was given.")


def _hazards_recorded(ledger, stored):
    for mark, restriction in ledger.restrictions.items():
        claim, _ = stored.restrictions.get(mark, (None, None))
        if claim is None or restriction.cells & ~stored.restricted.get(claim, 0):
            raise Violation(UNTOLD, f"{restriction.form} `{mark}` is not on record over all its track.")
    if strays := stored.restrictions.keys() - ledger.restrictions.keys():
        raise Violation(TORN, f"{strays} should not be on record.")


def _holders_told(ledger, before, stored):
    for mark, restriction in ledger.restrictions.items():
        for grant in ledger.lapping(restriction.reach, restriction.reporter):
            if grant.kind in AUTHORITIES and restriction.step < grant.step:
                knows = mark in grant.carried
            elif grant.holder == restriction.foreman:
                knows = True  # It is their own line.
            else:
                told = ledger.told.get((grant.holder, mark), -1) >= restriction.step
                knows = told or mark in grant.carried or grant.holder == restriction.foreman
            if not knows:
                raise Violation(UNTOLD, f"{grant} has not been given {restriction.form} `{mark}`.")


def _notices_kept(ledger, stored):
    for closed in ledger.notices.keys() - stored.open_notices:
        if _is_still_owed(ledger, notice := ledger.notices.pop(closed)):
            raise Violation(UNTOLD, f"A notice was closed without its holder's word: {notice}.")


def _is_still_owed(ledger, notice):
    """Not once it is off their track, a newer notice tells of it, or they have repeated it on an authority."""
    holder, about = notice["holder"], notice["about"]
    if notice["kind"] in REMINDERS or ledger.told[holder, about] == ledger.step:
        return False
    repeated = [each for each in ledger.grants.values() if each.holder == holder and each.state != "issued"]
    if notice["kind"] in COMPANY:
        lines = [line["text"] for each in repeated for line in each.record.get("lines", ())]
        named = any(ledger.railway.names.get(about, about) in text for text in lines)
        theirs = union(each.cells for each in ledger.grants.values() if each.holder == about)
        return not named and bool(theirs & ledger.occupied_by(holder))
    if notice["is_restriction"]:
        bears = about in ledger.restrictions and ledger.restrictions[about].reach & ledger.occupied_by(holder)
        return bool(bears) and not any(about in each.carried for each in repeated)
    return True


def _journaled(before, stored):
    if [entry["sequence"] for entry in stored.entries] != list(range(before.sequence + 1, stored.sequence + 1)):
        raise Violation(TORN, f"The journal has a gap after entry {before.sequence}.")
    if before.standing != stored.standing and not stored.entries:
        raise Violation(TORN, "Something changed with no entry in the journal.")
    raised = {entry["subject"] for entry in stored.entries if entry["event"] == "notice.raised"}
    if raised != {f"notice:{notice['id']}" for notice in stored.notices}:
        raise Violation(TORN, f"The journal tells of {raised}, but the new notices are {stored.notices}.")
    for notice in stored.notices:
        if notice["kind"] != "escalation" and not notice["posted"]:
            raise Violation(TORN, f"A notice is not in the outbox: {notice}.")
