"""The authorities that came before one, by replacement or relief, and those that came after."""

from dataclasses import replace

from django.db.models import F, Q

from authorities import selectors
from authorities.models import Authority, State
from rulebook.uses import Party, Use


def of(authority: Authority) -> list[Authority]:
    """Itself and all that it continues, newest first."""
    found = [authority]
    while older := found[-1].replaces:
        found.append(older)
    return found


def voided_with(authority: Authority) -> list[Authority]:
    """Itself and, while it is unacknowledged, all that it was to void: its own end takes that void along (14.11)."""
    found = [authority]
    while (older := found[-1].replaces) and not older.ended_at:
        found.append(older)
    return found


def released_with(authority: Authority) -> list[Authority]:
    """The same as far back as a relief. Nobody releases the authority of someone who has not yet been relieved."""
    found = voided_with(authority)
    return found[: next((index + 1 for index, each in enumerate(found) if each.is_relief), None)]


def newest(authority: Authority) -> Authority:
    """The one that will stand in its place once all that are being read have been acknowledged."""
    while newer := selectors.pending_replacement(authority):
        authority = newer
    return authority


def use_now(authority: Authority) -> Use:
    """With the trains that it is behind, or waits on, under the engine numbers that they have now."""
    use, awaited = authority.use, authority.waits_on
    behind = tuple(train_now(each, named_on=authority) for each in use.terms.behind)
    arrival = use.terms.after_arrival and awaited and replace(use.terms.after_arrival, train=awaited.party)
    return replace(use, terms=replace(use.terms, behind=behind, after_arrival=arrival or use.terms.after_arrival))


def train_now(train: Party, *, named_on: Authority) -> Party:
    """A train that an authority names, under any engine number that it has taken since (5.11)."""
    return EngineChanges(since=named_on.pk).now(train, named_on=named_on.pk)


class EngineChanges:
    """Those that have taken effect since a claim was made. They are rare, so one query reads them all."""

    def __init__(self, *, since: int) -> None:
        took_effect = Q(acknowledged_at__isnull=False) | Q(state=State.VOIDED)
        self._reliefs = (
            selectors.authorities()
            .filter(took_effect, is_relief=True, pk__gt=since, holder__employee=None, replaces__state=State.VOIDED)
            .annotate(was=F("replaces__holder"))
            .order_by("pk")
        )

    def now(self, party: Party, *, named_on: int) -> Party:
        for relief in self._reliefs if party.is_train else ():
            if relief.pk > named_on and relief.was == party.id:
                party = relief.holder.party
        return party
