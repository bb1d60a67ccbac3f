"""Notices are the difference between what an occupant needs to know and what its people have acknowledged.

That is worked out here, in the frame of every write, for everyone on the track that the write touched. It runs with the
journal's head locked, so writes take turns at it even where they share no subdivision, and each sees all before it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from copy import deepcopy
from dataclasses import asdict, astuple

from django.db.models import Q

from audit import services as journal
from claims import selectors as claims
from notices import outbox
from notices import services as notices
from notices.models import OPEN, Notice
from occupants import leftovers, selectors
from occupants.models import LIVE, Need
from occupants.scene import Scene, near
from railroad import selectors as railroad
from railroad.writes import Write
from rulebook import footprint, need_to_know
from rulebook.need_to_know import COMPANY, Danger, Needed, Presence, Role, heard_on

_CHANGING = (
    *("about", "subject", "subdivision", "under", "listed_on", "people", "notice", "could_be_there", "ending"),
    *("acknowledged_at", "acknowledged_by", "acknowledged_via", "acknowledged_with"),
)


def tell_what_changed(write: Write) -> None:
    # Such word may be for someone who is far off by now, and on another desk.
    write.touch(holders=[holder_id for holder_id, _, kind in write.told if kind in leftovers.KINDS])
    if not (write.touched_claims or write.touched_holders) or _is_alone(write):
        return
    telling = Telling(write)
    telling.bring_up_to_date(_concerned(write, telling.scene))
    leftovers.withdraw_those_of(write, write.touched_claims - telling.scene.track.keys())


def _is_alone(write: Write) -> bool:
    """Most authorities are issued on empty track. One query shows it, and nothing more need be read."""
    if write.touched_holders or not write.touched_claims <= write.new_claims or write.restricted:
        return False
    found = near(write.territory, write.taken)
    return all(
        each.claim_id in write.new_claims or not (each.overlaps or each.use in claims.RESTRICTED) for each in found
    )


def _concerned(write: Write, scene: Scene) -> set[int]:
    """Those who are on the touched track now, and those who were told of it or under it."""
    touched = write.touched_claims
    spans = [span for claim_id, spans in scene.add(touched).track.items() if claim_id in touched for span in spans]
    spans += [span for each in scene.conditions if each.claim_id in touched for span in heard_on(scene.territory, each)]
    found = {
        each.party.id
        for each in scene.add_near(spans).presences
        if footprint.reached(scene.territory, spans, each.spans)
    }
    if next_along := {
        each for condition in scene.conditions if condition.claim_id in touched for each in condition.also_for
    }:
        found.update(
            each.party.id for each in scene.add_claims_of(next_along).presences if each.in_charge.id in next_along
        )
    if old := list(touched - write.new_claims):
        found.update(
            Need.objects.filter(LIVE, Q(about__in=old) | Q(under__overlap=old)).values_list("holder", flat=True)
        )
    return found | write.touched_holders


class Telling:
    """One pass over some occupants. It gathers its changes, and makes them in a few queries at the end."""

    def __init__(self, write: Write) -> None:
        self.write, self.scene = write, Scene(write.territory, write.now)
        self.sequence = write.entries[0].sequence if write.entries else journal.take_turn()
        self._begun: list[Need] = []
        self._changed: list[Need] = []
        self._ended: list[Need] = []
        self._to_tell: list[tuple[Need, Needed, str]] = []
        self._endings: list[tuple[Need, Presence]] = []
        self._read: list[Need] = []
        self._outlived: list[Need] = []

    def bring_up_to_date(self, holder_ids: Collection[int]) -> None:
        if not holder_ids:
            return
        stored: dict[int, dict[str, Need]] = defaultdict(dict)
        for row in Need.objects.filter(LIVE, holder__in=holder_ids).select_related("notice").order_by("id"):
            stored[row.holder_id][row.key] = row
        # An emergency next along is on nobody's own track, so only its rows lead back to it.
        alarmed = defaultdict(set)
        for row in (row for rows in stored.values() for row in rows.values() if row.danger == Danger.EMERGENCY):
            alarmed[row.about_id].add(row.holder_id)
        self.scene.keep_alarming(alarmed)
        wanted = self.scene.needs(holder_ids)
        people = selectors.people_of([holder_id for holder_id, found in wanted.items() if found])
        for holder_id in sorted(wanted):
            self._compare(holder_id, wanted[holder_id], stored[holder_id], people.get(holder_id, []))
        self._save()
        leftovers.follow_their_holders([each for each in self.scene.presences if each.party.id in holder_ids])

    def _compare(self, holder_id: int, wanted: list[Needed], stored: dict[str, Need], people: list[int]) -> None:
        for needed in wanted:
            condition = needed.condition
            row, is_again = stored.pop(condition.key, None), False
            was_said = self._was_said(holder_id, needed)
            if condition.given_to and not (row or was_said):
                continue  # It was for an earlier trip.
            if row and not was_said and self._still_stands(row, needed, people):
                before = _changing(row)
                self._keep_up(row, needed, people)
                if _changing(row) != before:
                    self._changed.append(row)
                continue
            if row:
                self._ended.append(row)
                is_again = True
            opening = ""
            if replaced := stored.pop(condition.takes_over, None):
                self._ended.append(replaced)
                opening = f"{replaced.ending['text'].partition('. ')[0]}. " if replaced.ending else ""
            self._begin(holder_id, needed, people, opening, is_again=is_again)
        for row in stored.values():
            self._ended.append(row)
            # Whoever left without acknowledging a restriction may have run through it, so they are still chased.
            if not row.key.startswith(COMPANY) and row.about_id in self.scene.add([row.about_id]).track:
                self._outlived += [row] if row.could_be_there and not self._is_passed_on(row) else []
            elif row.ending and (there := self._still_there(row)):
                self._endings.append((row, there))

    def _is_passed_on(self, row: Need) -> bool:
        """Whoever has relieved them has a need of their own."""
        return any(was.id == row.holder_id for each in self.scene.presences for was in each.formerly)

    def _was_said(self, holder_id: int, needed: Needed) -> bool:
        """Whether this very write records its being given to them, and repeated."""
        condition = needed.condition
        return condition.given_to is not None and (holder_id, condition.key, condition.kind) in self.write.told

    def _still_stands(self, row: Need, needed: Needed, people: list[int]) -> bool:
        """An acknowledgement is a person's, so it does not cover anyone who has joined since."""
        if need_to_know.is_news(needed.condition, told=row.text, of=row.track, kind=row.kind):
            return False
        return row.acknowledged_at is None or set(people) <= set(row.people)

    def _begin(self, holder_id: int, needed: Needed, people: list[int], opening: str, *, is_again: bool) -> None:
        condition = needed.condition
        row = Need(
            holder_id=holder_id,
            key=condition.key,
            kind=condition.kind,
            text=condition.text,
            danger=condition.danger,
            rank=condition.rank,
            spans=[astuple(span) for span in condition.spans],
            bulletin_id=condition.bulletin_id,
            people=people,
            began_at=self.write.now,
            began_with=self.sequence,
        )
        self._begun.append(row)
        is_told_again = needed.under[0].party.is_train or all(each.role == Role.SHARER for each in needed.under)
        if self._was_said(holder_id, needed):
            self.acknowledge(row, Need.Via.RADIO, by_id=self.write.actor.id if self.write.actor else None)
        elif not (is_again and is_told_again):
            self.note_what_is_known(row, needed)
        self._keep_up(row, needed, people, opening)

    def note_what_is_known(self, row: Need, needed: Needed) -> None:
        """Nobody is told what they have just reported, or are in charge of."""
        condition = needed.condition
        theirs = [each.claim_id for each in needed.under if each.role != Role.OVERRUN]
        is_own = not condition.own_claim_only and condition.claim_id in theirs
        if is_own or (row.holder_id in condition.known_to and condition.claim_id in self.write.new_claims):
            self.acknowledge(row, Need.Via.OWN, by_id=self.write.actor.id if self.write.actor else None)

    def acknowledge(self, row: Need, via: str, *, by_id: int | None, notice: Notice | None = None) -> None:
        row.acknowledged_at = notice.acknowledged_at if notice else self.write.now
        row.acknowledged_by_id, row.acknowledged_via, row.acknowledged_with = by_id, via, self.sequence

    def _keep_up(self, row: Need, needed: Needed, people: list[int], opening: str = "") -> None:
        row.about_id, row.subject = needed.condition.claim_id, needed.condition.subject
        row.subdivision_id, row.under = needed.subdivision_id, [each.claim_id for each in needed.under]
        row.ending = asdict(needed.condition.ending) if needed.condition.ending else None
        if row.acknowledged_at:
            return
        row.could_be_there = row.could_be_there or any(each.may_occupy for each in needed.under)
        joined, row.people = set(people) - set(row.people), people
        if row.notice and row.notice.acknowledged_at:
            self.acknowledge(row, row.notice.acknowledged_via, by_id=row.notice.acknowledged_by_id, notice=row.notice)
            return
        if row.notice and joined:
            outbox.post(row.notice, to_desk=False, only=joined)
        carrying = [
            each
            for each in need_to_know.carried_by(needed)
            if each.read is None or each.claim_id in row.listed_on or each.claim_id in self.write.new_claims
        ]
        row.listed_on = [each.claim_id for each in carrying]
        if reading := next((each.read for each in carrying if each.read), None):
            self.acknowledge(row, Need.Via.AUTHORITY, by_id=reading.by_id)
            self._read.append(row)
        elif row.notice is None and not _waits_for_reading(needed, carrying):
            self._to_tell.append((row, needed, opening))
            if row.pk:
                self._changed.append(row)

    def _still_there(self, row: Need) -> Presence | None:
        """The occupant's newest presence on the track where it was, if it is the thing that has gone and not they."""
        territory = self.scene.territory
        mine = [each for each in self.scene.presences if each.party.id == row.holder_id]
        if row.key.startswith(COMPANY):
            other = int(row.key.partition(":")[2])
            # After a relief the same gang or train is still there, under another name.
            same = (each for each in self.scene.presences if other in [one.id for one in (each.party, *each.formerly)])
            theirs = [span for each in same for span in each.spans]
            there = [each for each in mine if footprint.shared(territory, each.spans, row.track)]
            if any(footprint.shared(territory, each.spans, theirs) for each in there):
                return None
        else:
            is_alarm = row.danger == Danger.EMERGENCY
            there = [each for each in mine if is_alarm or footprint.reached(territory, row.track, each.spans)]
        return max(there, key=lambda each: each.claim_id, default=None)

    def _save(self) -> None:
        write = self.write
        if self._ended:
            ending = {"ended_at": write.now, "ended_with": self.sequence}
            Need.objects.filter(id__in=[row.id for row in self._ended]).update(**ending)
        over = [row.notice_id for row in self._ended if row.notice_id and row not in self._outlived]
        notices.withdraw_each(write, over)
        leftovers.withdraw_clears(write, self._begun, self.scene.presences)
        self._take_up_open_notices()
        notices.close_as_read(write, _open_notices(self._read))
        self._raise()
        Need.objects.bulk_create(self._begun)
        for row in {row.id: row for row in self._changed}.values():
            row.save(update_fields=_CHANGING)
            if row.notice and row.notice.is_open and row.notice.subdivision_id != row.subdivision_id:
                notices.move(row.notice, row.subdivision_id)

    def _take_up_open_notices(self) -> None:
        """One that outlived an earlier authority says it already."""
        rows = [*(row for row, _, _ in self._to_tell), *(row for row in self._read if row.notice is None)]
        if not rows:
            return
        found = Notice.objects.filter(
            OPEN, holder__in={row.holder_id for row in rows}, subject__in={row.subject for row in rows}
        )
        still_open = {(each.holder_id, each.subject, each.text): each for each in found}
        for row in rows:
            row.notice = still_open.get((row.holder_id, row.subject, row.text))
            if row.notice and row.notice.subdivision_id != row.subdivision_id:
                notices.move(row.notice, row.subdivision_id)
        self._to_tell = [each for each in self._to_tell if each[0].notice is None]

    def _raise(self) -> None:
        write = self.write
        ids = {row.holder_id for row, _, _ in self._to_tell} | {row.holder_id for row, _ in self._endings}
        holders = railroad.holders().in_bulk(ids)

        def word(row: Need, kind: str, text: str, under: Iterable[Presence], subdivision_id: int) -> notices.Word:
            authority_id = max((each.authority_id for each in under if each.authority_id), default=None)
            about = (row.subject, authority_id, row.bulletin_id)
            return notices.Word(write.on(subdivision_id), holders[row.holder_id], kind, text, *about)

        words = [
            word(row, row.kind, opening + row.text, needed.under, row.subdivision_id)
            for row, needed, opening in self._to_tell
        ]
        for (row, _, _), notice in zip(self._to_tell, notices.tell_all(words), strict=True):
            row.notice = notice
        ended = [
            word(row, row.ending["kind"], row.ending["text"], [there], _nearest(row, there))
            for row, there in self._endings
            if row.ending and (row.holder_id, row.subject, row.ending["kind"]) not in write.told
        ]
        # Not knowing that something has ended puts nobody in danger, so it wakes no supervisor.
        notices.tell_all(ended, escalates=False)


def _waits_for_reading(needed: Needed, carrying: list[Presence]) -> bool:
    """Whether the occupant cannot reach it without first being read an authority that says it."""
    if needed.condition.key.startswith("with:"):
        return bool(carrying)  # A replacement that names the other is read before that other can be given the track.
    return len(carrying) == len(needed.under) and all(each.role != Role.SHARER for each in carrying)


def _changing(row: Need) -> list[object]:
    return deepcopy([row.serializable_value(name) for name in _CHANGING])


def _open_notices(rows: Iterable[Need]) -> list[int]:
    return [row.notice.id for row in rows if row.notice and row.notice.is_open]


def _nearest(row: Need, presence: Presence) -> int:
    on = [span.subdivision_id for span in presence.spans]
    return row.subdivision_id if row.subdivision_id in on else on[0]
