"""Lays the rows of the files over the stored records, and works out what would change."""

import re
from collections import ChainMap
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from imports.checks import equations
from imports.columns import AS_STORED, Column, Context, Undecidable
from imports.files.cells import cleaned
from imports.files.sheets import Row
from imports.live import Live
from imports.locations import SubdivisionName
from imports.problems import Report
from imports.records import Railway, key_of
from imports.tables import TABLES
from imports.tables.base import Change, Entry, Plan, Table
from rulebook import names
from rulebook.errors import BadInput

Changes = dict[Table[Any], list[Change[Any]]]


def plan(files: Mapping[str, list[Row] | None], before: Railway, report: Report) -> tuple[Plan, Changes]:
    """Everything wrong with the railroad as it would be goes into the report. Nothing is written."""
    plan = Plan(before, before.copy(), report, Live())
    for table in TABLES:
        if table.name in files:
            plan.after.imported.add(table.record)
            if (rows := files[table.name]) is None:
                plan.after.doubt(table.record, (None,) * len(table.key_columns))
            table.merge(_entries(table, rows or [], plan), plan)
    changes: Changes = {}
    for table in TABLES:
        report.progress.tell(f"Checking {table.name} against the rest")
        table.check(plan)
        stored, merged = before[table.record], plan.after[table.record]
        changes[table] = [Change(key, stored.get(key), new) for key, new in merged.items() if new != stored.get(key)]
    return plan, changes


def guard(plan: Plan, changes: Changes) -> None:
    """Report the changes that cannot be made as things stand. The answer holds only under the territory's lock."""
    equations.check(plan, TABLES)
    for table, changed in changes.items():
        for change in changed:
            if not plan.after.in_doubt(table.record, change.key):
                table.guard(change, plan)


def _entries(table: Table[Any], rows: list[Row], plan: Plan) -> list[Entry]:
    told = plan.report.progress.through(f"Checking {table.name}", rows, lambda done: done / len(rows))
    return [entry for row in told if (entry := _entry(table, row, plan))]


def _entry(table: Table[Any], row: Row, plan: Plan) -> Entry | None:
    """The row's good values, or None where too little is left to place it on the railroad."""
    values: dict[str, Any] = {}
    stored: dict[str, Any] = {}
    context = Context(plan.after, ChainMap(values, stored), plan.report)
    columns = [column for column in table.columns if column.name in row.cells]
    # The key comes first since it finds the stored values, then subdivisions since tracks and mileposts are on them.
    columns.sort(key=lambda column: (column.name not in table.key_columns, not isinstance(column, SubdivisionName)))
    for column in columns:
        try:
            if (value := _value(column, row.cells[column.name], context)) is not AS_STORED:
                values[column.name] = value
        except BadInput as error:
            plan.report.refuse(row.source, column.name, error.detail)
            context.failed.add(column.name)
        except Undecidable:
            context.failed.add(column.name)
        if column.name in table.key_columns and values.keys() >= set(table.key_columns):
            old = plan.before[table.record].get(key_of(*(values[name] for name in table.key_columns)))
            stored.update(vars(old) if old else {})
    vital = {column.name for column in columns if column.locates} | set(table.key_columns)
    if _is_shifted(row):
        detail = "This row has more cells than the header. Put quotation marks around any value with a comma in it."
        plan.report.refuse(row.source, "", detail)
    elif not context.failed & vital:
        return Entry(row.source, values)
    plan.after.doubt(table.record, tuple(names.key(values[c]) if c in values else None for c in table.key_columns))
    return None


def _value(column: Column, cell: str, context: Context) -> Any:
    if text := cleaned(cell):
        return column.read(text, context)
    if column.required and not column.may_be_blank:
        raise BadInput("", "This must be filled in.")
    return column.blank


def _is_shifted(row: Row) -> bool:
    """A separator at the end of a row is harmless. One that split `20,5` in two may push only a blank off the end."""
    if "".join(row.overflow).strip():
        return True
    return bool(row.overflow) and any(
        column.endswith("mp") and not following.endswith("mp") and re.fullmatch(r"\D*\d+,\d+", f"{whole},{fraction}")
        for (column, whole), (following, fraction) in pairwise(row.cells.items())
    )
