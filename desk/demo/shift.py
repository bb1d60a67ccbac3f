"""The demonstration's dispatcher, who works through the same services as a real one."""

from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from audit import clock
from authorities.drafts import Between, Draft, Statements
from authorities.models import Authority
from authorities.services import issuing, reading, releasing
from bulletins import services as bulletins
from bulletins.drafts import LineDraft
from desk.demo.clock import Clock
from notices import services as notices
from notices.models import OPEN, Notice
from railroad import selectors as railroad
from railroad import services as people
from railroad.models import Desk
from rulebook import limits
from rulebook.errors import Refusal
from rulebook.limits import LimitRequest, Movement
from rulebook.restrictions import Form
from rulebook.uses import Kind

LINE = "Main Line"


class Shift:
    def __init__(self, username: str, past: Clock) -> None:
        """Radio work takes time on `past`. Once the clock is no longer set back, it takes none."""
        self.dispatcher, self.past = railroad.employee(username), past
        people.take_desk(desk=Desk.objects.get(), dispatcher=self.dispatcher)

    def in_hours(self, hours: int) -> datetime:
        return clock.now().replace(minute=0, second=0) + timedelta(hours=hours)

    def grant(
        self, holder: str, movement: Movement, first: str, last: str, *, on: str = LINE, **more: Any
    ) -> Authority:
        """With `misheard`, the holder first repeats that as the last point."""
        track, misheard = more.pop("track", "Main"), more.pop("misheard", "")
        draft = replace(Draft(Kind.TRACK_WARRANT, holder, (LimitRequest(on, track, first, last, movement),)), **more)
        authority = issuing.issue_authority(draft=draft, dispatcher=self.dispatcher)
        acting: dict[str, Any] = {"authority_id": authority.pk, "dispatcher": self.dispatcher}
        name = "The conductor" if authority.holder.is_train else authority.holder_name
        reading.note_receiver(name=name, location=first, ready=True, **acting)
        keys = [line["key"] for line in authority.lines]
        self.past.wait(seconds=25 + 8 * len(keys) + authority.number * 37 % 70)
        if misheard:
            with suppress(Refusal):
                reading.repeat(lines=keys, limits=[(first, misheard)], **acting)
            self.past.wait(1)
        reading.repeat(lines=keys, limits=[(first, last)], **acting)
        reading.give_ok(**acting)
        self.past.wait(seconds=9)
        return reading.acknowledge(authority_id=authority.pk, actor=self.dispatcher)

    def hear_acknowledgements(self) -> None:
        for notice in Notice.objects.filter(OPEN, subdivision__isnull=False).exclude(kind=notices.ESCALATION):
            notices.acknowledge(notice_id=notice.id, actor=self.dispatcher)

    def answer_escalations(self) -> None:
        for notice in Notice.objects.filter(OPEN, kind=notices.ESCALATION):
            notices.acknowledge(notice_id=notice.id, actor=railroad.employee("supervisor"))

    def release(self, authority: Authority, part: Between | None = None, **said: Any) -> None:
        stated: dict[str, Any] = {"authority_id": authority.pk, "actor": self.dispatcher, "number": authority.number}
        stated |= {"holder": authority.holder.name, "said": Statements(**{"switches": (), **said})}
        if part:
            releasing.release_part(part=part, **stated)
        else:
            releasing.release(
                limits=[(each.first, each.last) for each in limits.spoken(authority.use.limits)], **stated
            )

    def bulletin(self, form: Form, line: LineDraft) -> int:
        return bulletins.issue_bulletin(form=form, subdivision=LINE, lines=[line], dispatcher=self.dispatcher).id
