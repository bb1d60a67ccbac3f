"""The track that a report may mean. A report is a fact, so parts that disagree or overhang widen it (ours).

A request, such as a dispatcher's bulletin, is read by `limits` instead, and is refused for the same slips.
"""

from contextlib import suppress
from dataclasses import dataclass

from rulebook import limits, names, points, whereabouts
from rulebook.errors import BadInput, Refusal
from rulebook.mileposts import PER_MILE
from rulebook.territory import Span, Subdivision, Territory, Track, TrackKind, merged
from rulebook.whereabouts import Whereabouts

# A milepost this little way past the end of a subdivision means that end. By itself, one further off means nothing.
JUST_PAST = 5 * PER_MILE


@dataclass(frozen=True)
class Part:
    track: Track | None  # None means all.
    low: int
    high: int


@dataclass(frozen=True)
class Reported:
    subdivision: Subdivision
    parts: tuple[Part, ...]  # The first is where its points put it.
    doubt: str = ""  # What was said that does not fit, as whole sentences.
    unknown: BadInput | None = None  # Where that is a name that means nothing there.

    @property
    def spans(self) -> list[Span]:
        return [
            span
            for part in self.parts
            for span in whereabouts.all_tracks(self.subdivision, part.low, part.high)
            if part.track is None or part.track.id == span.track_id
        ]

    def ends(self, part: Part) -> tuple[str, str]:
        return self.subdivision.scale.named(part.low), self.subdivision.scale.named(part.high)

    def where(self, part: Part) -> str:
        first, last = self.ends(part)
        return f"at {first}" if first == last else f"between {first} and {last}"

    def called(self, said: str) -> Whereabouts:
        """One point of the report, under its own name if it has one that fits."""
        with suppress(BadInput, Refusal):
            return whereabouts.named(self.subdivision, said)
        (first, last), part = self.ends(self.parts[0]), self.parts[0]
        return Whereabouts(self.subdivision.id, first if first == last else f"{first} to {last}", part.low, part.high)

    def with_doubt(self, text: str) -> str:
        return f"{text.rstrip('.')}. {self.doubt}" if self.doubt else text


def read(territory: Territory, subdivision: Subdivision, track_name: str, first: str, last: str) -> Reported:
    """It fails only where nothing that was said names any track."""
    track = names.find(track_name, subdivision.tracks) if track_name else None
    first, last = _as_points(subdivision, first, last)
    try:
        spans = limits.restricted(territory, subdivision, track_name, first, last)
    except (BadInput, Refusal) as error:
        if not (parts := _widened(subdivision, track, first, last)):
            raise
        unknown = error if isinstance(error, BadInput) else None
    else:
        return Reported(subdivision, (Part(track, min(s.low for s in spans), max(s.high for s in spans)),))
    said = f"{track_name}, " if track_name else ""
    said += first if first == last else f"{first} to {last}"
    doubt = f'It was given as "{said}", which does not fit the track. Its place is in doubt.'
    return Reported(subdivision, parts, doubt, unknown)


def _as_points(subdivision: Subdivision, first: str, last: str) -> tuple[str, str]:
    """Someone on the ground may go by a road crossing, a siding or a spur, which no limit can be named for."""
    ends = [positions(subdivision, text) or _landmark(subdivision, text) for text in (first, last)]
    if not all(ends) or all(positions(subdivision, text) for text in (first, last)):
        return first, last
    return subdivision.scale.named(min(map(min, ends))), subdivision.scale.named(max(map(max, ends)))


def _landmark(subdivision: Subdivision, text: str) -> list[int]:
    crossings = [each.position for each in subdivision.crossings if names.key(each.name) == names.key(text)]
    track = names.find(text, [each for each in subdivision.tracks if each.kind != TrackKind.MAIN])
    return crossings + [end for span in (track.spans if track else []) for end in (span.low, span.high)]


def _widened(subdivision: Subdivision, track: Track | None, first: str, last: str) -> tuple[Part, ...]:
    parts = [Part(None, *ends)] if (ends := _extent(subdivision, first, last)) else []
    # A siding's name is a place in itself, and may be the true part. A main track's is not.
    if track and track.kind != TrackKind.MAIN:
        is_there = ends and any(track.span(*ends).touches(whole) for whole in track.spans)
        parts += [] if is_there else [Part(track, whole.low, whole.high) for whole in track.spans]
    return tuple(parts)


def _extent(subdivision: Subdivision, first: str, last: str) -> tuple[int, int] | None:
    """Between whichever of the two can be placed, brought onto the track."""
    said = [position for text in (first, last) for position in positions(subdivision, text)]
    wholes = merged(Span(0, 0, span.low, span.high) for track in subdivision.tracks for span in track.spans)
    if not (said and wholes) or max(said) < wholes[0].low - JUST_PAST or min(said) > wholes[-1].high + JUST_PAST:
        return None
    low, high = min(said), max(said)
    if there := [whole for whole in wholes if whole.low <= high and low <= whole.high]:
        return max(low, there[0].low), min(high, there[-1].high)
    nearest = min((end for whole in wholes for end in (whole.low, whole.high)), key=lambda end: abs(end - low))
    return nearest, nearest


def positions(subdivision: Subdivision, text: str) -> list[int]:
    """The ends of a point, even one that is off the subdivision. None for words that name no point."""
    with suppress(BadInput, Refusal):
        point = points.resolve(subdivision, text)
        return [point.low.position, point.high.position]
    with suppress(BadInput):
        return [subdivision.scale.position(text)]
    return []
