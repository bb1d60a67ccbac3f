from collections.abc import Iterable, Sequence

from imports.columns import Text
from imports.records import Person, Railway, Train
from imports.tables.base import Change, Entry, Plan, Table
from railroad.models import Holder
from railroad.services import create_train
from rulebook import names


class Trains(Table[Train]):
    name = "trains"
    singular = "train"
    record = Train
    key_columns = ("name",)
    columns = (Text("name", required=True),)

    def stored(self) -> Iterable[Train]:
        return [Train(id=row.id, name=row.name) for row in Holder.objects.filter(employee=None).order_by("id")]

    def build(self, entry: Entry, old: Train | None) -> Train:
        name = old.name if old else names.train_name(entry.values["name"])
        return Train(id=old.id if old else None, source=entry.source, name=name)

    def check(self, plan: Plan) -> None:
        for key in plan.after[Train].keys() & plan.after[Person].keys():
            train, person = plan.after[Train][key], plan.after[Person][key]
            source, column = (person.source, "username") if train.id else (train.source, "name")
            plan.report.refuse(source, column, f"{train.name} cannot be both a train and a username.")

    def save(self, changes: Sequence[Change[Train]], after: Railway) -> None:
        for change in changes:
            create_train(name=change.new.name)
