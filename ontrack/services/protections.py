"""Protection that workers set up themselves (21.4.2 to 21.4.5)."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from ontrack.models import Briefing, LocomotiveTag, Protection
from ontrack.services import frame
from railroad.models import Employee
from railroad.writes import Write
from rulebook import names, points
from rulebook.errors import BadInput, Forbidden, Refusal
from rulebook.ontrack import barriers, lookouts, methods

Method = methods.Protection
_SHIFT = timedelta(hours=12)


@dataclass(frozen=True)
class Setup:
    author: Employee
    place: frame.Place
    until: datetime | None = None
    made_at: datetime | None = None


@dataclass(frozen=True)
class Post:
    employee: str
    side: str
    at: str


@dataclass(frozen=True)
class Entry:
    means: barriers.Means
    at: str
    secured: bool
    feet_from_work: int | None = None
    flagman: str = ""


def state_lone_worker(*, setup: Setup, said: lookouts.LoneWorker) -> Protection:
    """The statement of on-track safety. It stands without a briefing, which may have to wait for a signal (21.3.2)."""
    with _filing(setup, Method.INDIVIDUAL_TRAIN_DETECTION) as filing:
        site = filing.site(setup.place)
        sight = lookouts.check_lone_worker(site, said)
        briefed = Briefing.objects.filter(author=setup.author, is_lone=True, made_at__gt=filing.made_at - _SHIFT)
        unbriefed = "No lone worker's briefing was on record. Hold one as soon as you can reach someone (Rule 21.3.2)."
        more: dict[str, Any] = {"warnings": [] if briefed.exists() else [unbriefed], **_sighted(sight)}
        return _save(filing, setup, site, Method.INDIVIDUAL_TRAIN_DETECTION, lookouts.facts(said, sight), **more)


def post_watchmen(*, setup: Setup, said: lookouts.ApproachWarning, watchmen: Sequence[str]) -> Protection:
    with _filing(setup, Method.TRAIN_APPROACH_WARNING) as filing:
        site = filing.site(setup.place)
        people = [frame.employee(each, f"watchmen[{index}]") for index, each in enumerate(watchmen)]
        frame.require_distinct(people, "watchmen", "Someone is listed twice.")
        sight = lookouts.check_approach_warning(site, said, [filing.person(each) for each in people])
        facts = [("Watching", names.listed(each.name for each in people)), *lookouts.facts(said, sight)]
        return _save(filing, setup, site, Method.TRAIN_APPROACH_WARNING, facts, people, **_sighted(sight))


def post_flagmen(*, setup: Setup, posts: Sequence[Post]) -> Protection:
    with _filing(setup, Method.FLAG_PROTECTION) as filing:
        site = filing.site(setup.place)
        subdivision = site.territory.subdivisions[site.span.subdivision_id]
        people, flagmen, facts = [], [], []
        for index, post in enumerate(posts):
            person = frame.employee(post.employee, f"flagmen[{index}].employee")
            point = points.resolve(subdivision, post.at, field=f"flagmen[{index}].at")
            nearest = point.near(rising=post.side == subdivision.increasing)
            people.append(person)
            flagmen.append(barriers.Flagman(filing.person(person), post.side, nearest.position))
            facts.append((f"Flagging {post.side}", f"{person.name} at {point.name}"))
        frame.require_distinct(people, "flagmen", "A flagman can stand at one post only.")
        held = barriers.check_flagging(site, flagmen)
        return _save(filing, setup, site, Method.FLAG_PROTECTION, facts, people, rests_on=held)


def make_inaccessible(
    *, setup: Setup, entries: Sequence[Entry], every_entry_closed: bool, locomotives: Sequence[str], all_tagged: bool
) -> Protection:
    with _filing(setup, Method.INACCESSIBLE_TRACK) as filing:
        site = filing.site(setup.place)
        people, closed = [], []
        for index, entry in enumerate(entries):
            flagman = None
            if entry.flagman:
                people.append(frame.employee(entry.flagman, f"barriers[{index}].flagman"))
                flagman = filing.person(people[-1])
            closed.append(barriers.Barrier(entry.means, entry.at, entry.secured, entry.feet_from_work, flagman))
        frame.require_distinct(people, "barriers", "A flagman can stand at one post only.")
        frame.require_distinct([names.key(each) for each in locomotives], "locomotives", "A unit is listed twice.")
        held = barriers.check_inaccessible(site, closed, every_entry_closed=every_entry_closed, all_tagged=all_tagged)
        facts = barriers.barrier_facts(closed)
        protection = _save(filing, setup, site, Method.INACCESSIBLE_TRACK, facts, people, rests_on=held)
        for unit in locomotives:
            _tag(filing.write, protection, unit, filing.made_at)
        return protection


def affix_tag(*, protection: Protection, unit: str, actor: Employee) -> None:
    with frame.changing(protection, actor) as write:
        _require_author(protection, actor)
        if protection.method != Method.INACCESSIBLE_TRACK or protection.ended_at:
            raise Refusal("tag_not_allowed", "21.4.2 B", "This tag is only for inaccessible track that is in use.")
        if names.key(unit) not in map(names.key, _tagged(protection)):
            _tag(write, protection, unit, write.now)


def remove_tag(*, protection: Protection, tag_id: int, actor: Employee) -> None:
    with frame.changing(protection, actor) as write:
        _require_author(protection, actor)
        tag = protection.tags.get(id=tag_id)
        if tag.removed_at is None:
            tag.removed_at = write.now
            tag.save()
            summary = f"{actor.name} removed their tag from {tag.unit}."
            frame.journal(write, "protection.tag_removed", summary, protection.posted.all(), unit=tag.unit)


def end(*, protection: Protection, everyone_clear: bool, actor: Employee) -> None:
    """Watchmen and flagmen stay at their posts until this. A second time changes nothing."""
    with frame.changing(protection, actor) as write:
        _require_author(protection, actor)
        if protection.ended_at:
            return
        if not everyone_clear:
            raise BadInput("everyone_clear", "Protection ends only when everyone under it is clear of the track.")
        barriers.require_tags_removed(_tagged(protection))
        protection.ended_at = write.now
        protection.save(update_fields=["ended_at"])
        summary = f"{actor.name} ended {protection.title.lower()}: {protection.location}."
        frame.journal(write, "protection.ended", summary, protection.posted.all())


def _filing(setup: Setup, method: Method) -> AbstractContextManager[frame.Filing]:
    return frame.filing(method.label, setup.place.subdivision, author=setup.author, made_at=setup.made_at)


def _sighted(sight: lookouts.Sight) -> dict[str, Any]:
    return {"mph": sight.mph, "required_sight_feet": sight.required_feet}


def _save(
    filing: frame.Filing,
    setup: Setup,
    site: methods.Site,
    method: Method,
    facts: methods.Facts,
    posted: Sequence[Employee] = (),
    *,
    rests_on: Sequence[methods.Held] = (),
    warnings: Sequence[str] = (),
    **fields: Any,
) -> Protection:
    protection = filing.save(
        Protection,
        title="Statement of on-track safety" if method == Method.INDIVIDUAL_TRAIN_DETECTION else method.label,
        location=site.territory.describe(site.span),
        facts=[*filing.time_limit(setup.until), *facts],
        warnings=[*warnings, *_posted_elsewhere(posted)],
        method=method,
        until=setup.until,
        **fields,
    )
    protection.posted.set(posted)
    protection.rests_on.set(each.piece_id for each in rests_on)
    filing.announce(protection, "protection.set_up", posted, method=method)
    return protection


def _posted_elsewhere(people: Sequence[Employee]) -> list[str]:
    """A warning only: a record that someone forgot to end must not keep a gang from posting a watchman."""
    return [
        f"{person.name} is still on record at another post, and can keep only one. Make sure that they were recalled."
        for person in people
        if Protection.objects.filter(posted=person, ended_at=None).exists()
    ]


def _tag(write: Write, protection: Protection, unit: str, at: datetime) -> None:
    LocomotiveTag.objects.create(protection=protection, unit=unit, affixed_at=at)
    write.record("protection.tag_affixed", f"{protection.author.name} tagged {unit} as inoperable.", unit=unit)


def _tagged(protection: Protection) -> list[str]:
    return list(protection.tags.filter(removed_at=None).values_list("unit", flat=True))


def _require_author(protection: Protection, actor: Employee) -> None:
    if actor != protection.author:
        raise Forbidden(f"Only {protection.author.name}, who set this protection up, can change it.")
