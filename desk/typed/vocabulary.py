"""The names that can be typed at one desk."""

from dataclasses import dataclass
from functools import cached_property

from railroad.models import Holder
from rulebook import names
from rulebook.errors import BadInput
from rulebook.territory import Subdivision, Territory


@dataclass
class Vocabulary:
    territory: Territory
    subdivisions: list[Subdivision]  # The one on screen first.
    holders: list[Holder]

    @cached_property
    def places(self) -> list[str]:
        return list(dict.fromkeys(name for each in self.subdivisions for name in each.place_names))

    @cached_property
    def tracks(self) -> list[str]:
        return list(dict.fromkeys(track.name for each in self.subdivisions for track in each.tracks))

    @cached_property
    def keys(self) -> set[str]:
        people = [name for holder in self.holders for name in (holder.name, holder.title)]
        return set(map(names.key, [*self.places, *self.tracks, *people, *(each.name for each in self.subdivisions)]))

    def holder(self, text: str, *, field: str = "holder") -> str:
        """A holder by name or, where only one fits, by full name, surname or engine number."""
        wanted = names.key(text)
        if exact := next((each for each in self.holders if each.key == wanted), None):
            return exact.name
        fits = [each for each in self.holders if wanted in (names.key(each.title), names.key(each.title.split()[-1]))]
        if len(fits) > 1:
            raise BadInput(field, f'"{text}" could be {" or ".join(each.name for each in fits)}.')
        if not fits:
            nearest = names.nearest(text, [name for each in self.holders for name in (each.title, each.name)])
            raise BadInput(field, f'There is no train or person named "{text}".', nearest)
        return fits[0].name
