"""What a release form has to ask about, at the desk or on a device."""

from dataclasses import dataclass

from authorities import giving_up
from authorities.drafts import Between
from authorities.models import Authority
from rulebook import releases, speech, wording
from rulebook.territory import Territory
from rulebook.uses import Use


@dataclass(frozen=True)
class Needs:
    switches: list[str]
    train_complete: bool
    voids: list[str]


def needs(territory: Territory, authority: Authority, *, part: Between | None = None, left_at: str = "") -> Needs:
    """Of one release, by the same reckoning that will judge it."""
    giving = giving_up.part(territory, authority, part) if part else giving_up.whole(authority)
    due = giving_up.switches_to_report(territory, giving, left_at=left_at)
    return Needs(
        switches=[each.name for each in dict.fromkeys(due + giving_up.switches_left_open(territory, giving))],
        train_complete=authority.holder.is_train and releases.needs_train_complete(territory, giving.spans),
        voids=[each.title for each in giving.authorities[1:]],
    )


def for_release(territory: Territory, use: Use) -> dict[str, object]:
    switches = [
        each.name for span in use.spans for each in territory.subdivisions[span.subdivision_id].switches_touched(span)
    ]
    sidings = [limit for limit in use.limits if limit.implied and not limit.control_point]
    read_back = wording.reported_clear(territory, use)
    return {
        "switches": list(dict.fromkeys(switches)),
        "exit_switches": [switch.name for _, switch in releases.exit_switches(territory, use.limits, use.spans)],
        "siding": territory.tracks[sidings[0].span.track_id].name if sidings else None,
        "needs_train_complete": use.holder.is_train and releases.needs_train_complete(territory, use.spans),
        "read_back": {"text": read_back, "speech": speech.say(read_back)},
    }
