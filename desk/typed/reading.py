"""From a typed line to a draft. Every word is used or refused: nothing typed is ever dropped."""

import re
from collections import deque
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any

from django.db.models import Q

from authorities.drafts import AfterArrival, Between, Draft
from authorities.models import Authority
from desk.typed.clauses import Clause
from desk.typed.vocabulary import Vocabulary
from rulebook import limits, names, points, times
from rulebook.errors import BadInput, Refusal
from rulebook.limits import LimitRequest, Movement
from rulebook.territory import Subdivision, TrackKind
from rulebook.uses import Kind

VERBS = {
    "proceed": (Kind.TRACK_WARRANT, Movement.PROCEED),
    "work": (Kind.TRACK_WARRANT, Movement.WORK_BETWEEN),
    "track_and_time": (Kind.TRACK_AND_TIME, Movement.WORK_BETWEEN),
    "foul_time": (Kind.FOUL_TIME, Movement.WORK_BETWEEN),
}


class Unfinished(Exception):
    """The line is right so far. The message asks for what comes next."""


class Reader:
    def __init__(self, clauses: list[Clause], vocabulary: Vocabulary, now: datetime) -> None:
        self.clauses, self.vocabulary, self.now = deque(clauses), vocabulary, now
        self.draft = Draft(Kind.TRACK_WARRANT, "", ())

    def read(self) -> Draft:
        """Whatever is raised, `draft` holds as much as was understood."""
        holder = self.clauses.popleft().text
        while self.clauses:
            clause = self.clauses.popleft()
            if clause.keyword in VERBS:
                self._limit(clause)
            elif not self.draft.limits:
                raise BadInput("line", "Give the holder, then the limits: proceed, work, track and time, or foul time.")
            else:
                self._option(clause)
        if not holder:
            raise Unfinished("Who is it for?")
        self.draft = replace(self.draft, holder=self.vocabulary.holder(holder))
        if not self.draft.limits:
            raise Unfinished("Proceed, work, track and time, or foul time?")
        return self.draft

    def _next(self, keyword: str, question: str = "") -> str:
        """The text of the next clause if it has this keyword. With a question, it must."""
        if self.clauses and self.clauses[0].keyword == keyword:
            return self._text(self.clauses.popleft(), question or f"{keyword.capitalize()} what?")
        if question:
            raise Unfinished(question)
        return ""

    def _text(self, clause: Clause, question: str) -> str:
        if not clause.text:
            raise Unfinished(question)
        return clause.text

    def _limit(self, clause: Clause) -> None:
        kind, movement = VERBS[clause.keyword]
        if self.draft.limits and kind != self.draft.kind:
            raise BadInput("kind", "One authority is of one kind.")
        first = self._text(clause, "From where?")
        is_point = any(names.find(first, each.control_points) for each in self.vocabulary.subdivisions)
        last = self._next("to", "" if kind == Kind.FOUL_TIME and is_point else "To where?")
        track, subdivision = self._next("on"), self._next("in")
        asked = LimitRequest(subdivision, track or self._next("on"), first, last, movement)
        if not last:
            asked = replace(asked, first="", control_point=first)
        self.draft = replace(self.draft, kind=kind, limits=(*self.draft.limits, self._placed(asked)))

    def _placed(self, asked: LimitRequest) -> LimitRequest:
        """Fill in the subdivision and track where they were not typed: the first that has both points, mains first."""
        territory = self.vocabulary.territory
        subdivisions = [territory.subdivision(asked.subdivision)] if asked.subdivision else self.vocabulary.subdivisions
        subdivisions = sorted(subdivisions, key=lambda each: -self._known_on(each, asked))
        tries = [
            replace(asked, subdivision=subdivisions[0].name, track=track.name)
            for track in subdivisions[0].tracks
            if track.kind == TrackKind.MAIN and not (asked.track or asked.control_point)
        ] or [replace(asked, subdivision=subdivisions[0].name)]
        for request in tries:
            try:
                limits.resolve_one(territory, request)
            except (BadInput, Refusal):
                continue
            return request
        return tries[0]

    def _known_on(self, subdivision: Subdivision, asked: LimitRequest) -> int:
        known = int(names.find(asked.track, subdivision.tracks) is not None)
        for text in filter(None, (asked.first, asked.last, asked.control_point)):
            try:
                points.resolve(subdivision, text)
            except (BadInput, Refusal):
                continue
            known += 1
        return known

    def _between(self) -> Between:
        return Between(self._next("between", "Between which points?"), self._next("to", "And where?"), self._next("in"))

    def _option(self, clause: Clause) -> None:
        draft, holder = self.draft, self.vocabulary.holder
        match clause.keyword:
            case "hold_main" | "clear_main" if not clause.text:
                self._once(at_last_point=clause.keyword)
            case "until":
                zone = self.vocabulary.territory.subdivision(draft.limits[0].subdivision).time_zone
                self._once(until=_until(self._text(clause, "Until what time?"), zone, self.now))
            case "for":
                self._once(until=self.now.replace(second=0) + _duration(self._text(clause, "For how long?")))
            case "void":
                self._once(voids=_authority_id(self._text(clause, "Which number is void?")))
            case "joint":
                other = holder(self._text(clause, "Joint with whom?"), field="joint_with")
                self.draft = replace(draft, joint_with=(*draft.joint_with, (other, self._between())))
            case "behind":
                train = holder(self._text(clause, "Behind which train?"), field="behind")
                self.draft = replace(draft, behind=(*draft.behind, train))
            case "after":
                train = holder(self._text(clause, "After which train?"), field="after_arrival")
                self._once(after_arrival=AfterArrival(train, self._next("at", "At which point?")))
            case "leave":
                switch = self._text(clause, "Which switch?")
                self.draft = replace(draft, may_leave_reversed=(*draft.may_leave_reversed, switch))
            case "speed":
                mph = _mph(self._text(clause, "What speed?"))
                self.draft = replace(draft, speeds=(*draft.speeds, (mph, self._between())))
            case "permission":
                self._once(
                    out_of_service_permission=holder(self._text(clause, "Whose permission?"), field="permission")
                )
            case "note":
                self.draft = replace(draft, instructions=(*draft.instructions, self._text(clause, "What instruction?")))
            case _:
                raise BadInput("line", f'"{clause.keyword.replace("_", " ")} {clause.text}" is not understood there.')

    def _once(self, **change: Any) -> None:
        [field] = change
        if getattr(self.draft, field):
            raise BadInput(field, f"The line gives its {field.replace('_', ' ')} twice.")
        self.draft = replace(self.draft, **change)


def _until(text: str, zone: str, now: datetime) -> datetime:
    if match := re.fullmatch(r"(\d{4}-\d\d-\d\d) (.+)", text):
        try:
            return times.on_day(date.fromisoformat(match[1]), match[2], zone, field="until")
        except (ValueError, OverflowError):
            raise BadInput("until", f'"{match[1]}" is not a date.') from None
    return times.next_after(now, text, zone, field="until")


def _duration(text: str) -> timedelta:
    match = re.fullmatch(r"(\d{1,4})\s*(m|min|mins|minutes?|h|hr|hrs|hours?)", text.lower(), re.ASCII)
    if not match:
        raise BadInput("until", f'"{text}" is not a length of time such as 45 min or 2 hours.')
    return int(match[1]) * (timedelta(hours=1) if match[2][0] == "h" else timedelta(minutes=1))


def _mph(text: str) -> int:
    match = re.fullmatch(r"(\d{1,3})\s*(mph)?", text.lower(), re.ASCII)
    if not match or not 1 <= int(match[1]) <= 150:
        raise BadInput("speeds", f'"{text}" is not a speed. Type it as: speed 10 between MP 2 and MP 3.')
    return int(match[1])


def _authority_id(text: str) -> int:
    """By its number, or by the paper number of one that is live, such as P7."""
    match = re.fullmatch(r"(p?) ?(\d{1,12})", text.lower(), re.ASCII)
    number = int(match[2]) if match else 0
    named = Q(paper_number=number, ended_at=None) if match and match[1] else Q(number=number)
    found = list(Authority.objects.filter(named).order_by("number"))
    if not found:
        raise BadInput("voids", f'There is no authority numbered "{text}".')
    if len(found) > 1:
        choices = " or ".join(f"{each.number} for that of {each.holder_name}" for each in found)
        raise BadInput("voids", f'Several are numbered "{text}". Type {choices}.')
    return found[0].pk
