"""The bulletin lines that protect everything that a report may mean."""

from dataclasses import replace

from bulletins.drafts import LineDraft
from rulebook.reported_track import Reported


def covering(place: Reported, line: LineDraft) -> list[LineDraft]:
    """`line`, once for each part of the place, so that the desk can void the one that proves wrong."""
    text = place.with_doubt(line.text) if line.text else place.doubt
    return [
        replace(line, track=part.track.name if part.track else "", first=first, last=last, text=text)
        for part in place.parts
        for first, last in [place.ends(part)]
    ]
