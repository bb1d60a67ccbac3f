"""Track defects as crews report them. Each issues a bulletin in the same step, whoever is at the desk."""

from datetime import datetime, timedelta

from bulletins import selectors as lines
from bulletins import services as bulletins
from bulletins.drafts import LineDraft
from bulletins.reported_lines import covering
from field import selectors
from field.models import Defect
from notices import services as notices
from railroad.models import Employee
from railroad.writes import Write, writing
from rulebook import names, reported_track
from rulebook.errors import Refusal
from rulebook.reported_track import Reported
from rulebook.restrictions import Form


def report(
    *,
    actor: Employee,
    subdivision: str,
    first: str,
    description: str,
    last: str = "",
    track: str = "",
    mph: int | None = None,
    found_at: datetime | None = None,
) -> Defect:
    with writing(subdivision, actor=actor, refused="defect.refused") as write:
        write.attempt, write.holder = f'The report of a defect, "{description}",', actor.username
        on = write.territory.subdivision(subdivision)
        place = reported_track.read(write.territory, on, track, first, last or first)
        spans, (low, high) = place.spans, place.ends(place.parts[0])
        where = " and ".join(
            f"{each.track.name if each.track else 'All tracks'} {place.where(each)}" for each in place.parts
        )
        track = named.name if track and (named := names.find(track, on.tracks)) else ""
        defect = Defect.objects.create(
            subdivision_id=on.id,
            track=track,
            from_mp=low,
            to_mp=high,
            description=description,
            summary=place.with_doubt(f"{where}: {description}"),
            found_at=min(found_at or write.now, write.now),
            reported_at=write.now,
            reported_by=actor.holder,
        )
        summary = f"{actor.name} reported a defect. {defect.summary}"
        places = [write.territory.labelled(span) for span in spans]
        write.record(
            "defect.reported", summary, subject=defect.subject, mph=mph, found_at=defect.found_at, spans=places
        )
        if mph is None:
            _warn(write, defect, place)
        else:
            _restrict(write, defect, place, mph)
        return defect


def review(*, defect_id: int, dispatcher: Employee, action: str, mph: int | None = None) -> Defect:
    """It leaves the desk's queue and its warning ends. A speed restriction stays until it is voided."""
    subdivision_id = Defect.objects.values_list("subdivision", flat=True).get(id=defect_id)
    with writing([subdivision_id], actor=dispatcher, refused="defect.refused") as write:
        write.require_desk()
        defect = selectors.defects().get(id=defect_id)
        write.attempt, write.subject, write.holder = "The review of a defect", defect.subject, defect.reported_by.name
        if defect.reviewed_at:
            raise Refusal("wrong_state", "1.1.3", "This defect has been reviewed already.")
        defect.reviewed_at, defect.action = write.now, action
        defect.save()
        write.record("defect.reviewed", f"{dispatcher.name} reviewed the defect ({defect.summary}): {action}", mph=mph)
        if mph is not None:
            on = write.territory.subdivisions[subdivision_id]
            place = reported_track.read(write.territory, on, defect.track, defect.from_mp, defect.to_mp)
            _restrict(write, defect, place, mph)
        notices.withdraw(write, subject=defect.subject, kinds=[notices.ESCALATION])
        for line in lines.lines().filter(bulletin=defect.warning_id, voided_at=None):
            bulletins.void(write, line)
        return defect


def _restrict(write: Write, defect: Defect, place: Reported, mph: int) -> None:
    """Nobody has had time to put flags out, and crews must not wait to see one (5.4.1)."""
    text = f"{defect.description.rstrip('.')}."
    drafts = covering(place, LineDraft(mph=mph, text=text, no_flags=True))
    defect.bulletin = bulletins.issue(write, form=Form.A, lines=drafts, placed_by=defect.reported_by)
    defect.save(update_fields=["bulletin"])


def _warn(write: Write, defect: Defect, place: Reported) -> None:
    text = f"A defect is reported, and the dispatcher has still to review it: {defect.description}"
    drafts = covering(place, LineDraft(text=text))
    defect.warning = bulletins.issue(write, form=Form.F, lines=drafts, placed_by=defect.reported_by)
    defect.save(update_fields=["warning"])
    wait = timedelta(minutes=write.settings.escalation_minutes)
    notices.set_deadline(write, "defect.unreviewed", defect.id, write.now + wait)
