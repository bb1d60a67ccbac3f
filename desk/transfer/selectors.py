from dataclasses import dataclass

from django.db.models import QuerySet

from desk.transfer.items import on_desk
from railroad.models import Transfer
from rulebook import transfers as rules
from rulebook.transfers import Change, Item


@dataclass(frozen=True)
class Standing:
    """A transfer with its list: as it is now while the transfer is open, and after that as it was accepted."""

    transfer: Transfer
    items: list[Item]
    changes: list[Change]  # Since it was offered.

    @property
    def digest(self) -> str:
        return rules.digest(self.items)


def transfers() -> QuerySet[Transfer]:
    return Transfer.objects.select_related("desk", "outgoing", "incoming", "supervisor")


def standing(transfer: Transfer) -> Standing:
    offered = [Item(**each) for each in transfer.offered_items]
    if transfer.closed_at is None:
        listed = on_desk(transfer.desk)
    elif transfer.accepted_items is not None:
        listed = [Item(**each) for each in transfer.accepted_items]
    else:
        listed = offered
    return Standing(transfer, listed, rules.changes(offered, listed))
