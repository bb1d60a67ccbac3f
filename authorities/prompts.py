"""What a release form has to ask about, at the desk or on a device."""

from rulebook import releases, speech, wording
from rulebook.territory import Territory
from rulebook.uses import Use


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
