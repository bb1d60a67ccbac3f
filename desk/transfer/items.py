"""The list that passes with a desk. It is made from the board, so it has whatever the dispatcher's screen has."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from crossings import selectors as crossings
from desk.board import board
from railroad.models import Desk
from rulebook import names, times
from rulebook.transfers import Group, Item

Data = dict[str, Any]
_WATCHED = ("toward:", "waiting:", "suspended:")  # These say more than the record that they are about.
_UNFINISHED = {"issued": "Not repeated", "repeated": "No OK yet", "ok_given": "OK not acknowledged"}
# These are about the dispatchers or the installation, not the track, but for the last: each notice is listed by itself.
_NOT_HANDED_OVER = ("transfer:", "approval:", "channel:", "untold:")


def on_desk(desk: Desk) -> list[Item]:
    shown = board(desk.id)
    records = shown["records"]
    items = [
        *map(_authority, records["authorities"]),
        *map(_occupant, records["occupants"]),
        *map(_bulletin_line, records["bulletin_lines"]),
        *map(_hazard, records["hazards"]),
        *map(_permit, records["permits"]),
        *map(_malfunction, crossings.outstanding(desk.subdivisions.values_list("id", flat=True))),
        *map(_signal_trouble, records["signal_reports"]),
        *map(_notice, records["notices"]),
    ]
    return [*items, *_other_business(shown["attention"], {item.key for item in items})]


def _authority(record: Data) -> Item:
    sentences = [record["summary"][:1].upper() + record["summary"][1:]]
    if record["at_last_point"]:
        sentences.append(f"{record['at_last_point'].replace('_', ' ').capitalize()} at the last point")
    if record["until"]:
        sentences.append(f"Until {times.stamp(datetime.fromisoformat(record['until']), record['time_zone'])}")
    for label, others in (
        ("Joint with", [each["holder_name"] for each in record["joint_with"]]),
        ("Behind", record["behind"]),
        ("After the arrival of", [record["waits_on"]] if record["waits_on"] else []),
        ("May leave reversed", record["may_leave_reversed"]),
        ("Shared with", [each["employee_name"] for each in record["shares"] if not each["cleared_at"]]),
    ):
        if others:
            sentences.append(f"{label} {names.listed(others)}")
    title, warning = f"{record['holder_name']}, {record['title'].lower()}", _warning(record)
    return Item(f"authority:{record['id']}", Group.AUTHORITIES, title, ". ".join(sentences) + ".", warning)


def _warning(authority: Data) -> str:
    return ", ".join(filter(None, ("Overdue" if authority["overdue"] else "", _UNFINISHED.get(authority["state"]))))


def _occupant(record: Data) -> Item:
    """Its lines are kept apart, for the page and the printout to set out as a list."""
    under = names.listed(
        names.mid_sentence(each["title"]) + ("" if each["role"] != "sharer" else f" of {each['in_charge_name']}")
        for each in record["under"]
    )
    crew = (
        f" Crew: {names.listed(each['name'] for each in record['people']) or 'not listed'}."
        if record["is_train"]
        else ""
    )
    place = f"Last known at {record['place']['text']}" if record["place"] else "No place has been reported."
    lines = [
        f"Under {under}.{crew} {place}",
        *map(_need, record["need_to_know"]),
    ]
    untold = sum(each["acknowledged_at"] is None for each in record["need_to_know"])
    warning = f"{untold} not acknowledged" if untold else ""
    return Item(f"occupant:{record['id']}", Group.OCCUPANTS, record["holder_name"], "\n".join(lines), warning)


def _need(record: Data) -> str:
    """On one line. Paper has no colour, so what they have not heard begins with capitals."""
    text = " ".join(record["text"].split())
    if record["acknowledged_at"]:
        return f"{text} [{record['standing']}]"
    return f"NOT ACKNOWLEDGED{'' if record['notice'] else ', on an authority still to be read'}: {text}"


def _bulletin_line(record: Data) -> Item:
    not_compared = record["form"] == "B" and record["state"] == "issued"
    warning = "Past its time" if record["overdue"] else "Not compared" if not_compared else ""
    warning = "Not yet in effect" if record["awaits_closing"] else warning
    title = f"{record['subdivision']}, bulletin {record['bulletin']} line {record['number']}"
    return Item(record["subject"], Group.BULLETINS, title, record["wording"], warning)


def _hazard(record: Data) -> Item:
    title = f"{record['subdivision']}, {record['kind'].replace('_', ' ')}"
    return Item(f"hazard:{record['id']}", Group.SWITCHES_AND_HAZARDS, title, record["text"])


def _permit(record: Data) -> Item:
    return Item(f"permit:{record['id']}", Group.PERMITS, f"{record['holder_name']}: {record['title']}", record["text"])


def _ending(withdrawal_reason: str) -> str:
    return f"Withdrawn: {withdrawal_reason.rstrip('.')}." if withdrawal_reason else "Repaired and tested."


def _malfunction(report: Any) -> Item:
    duties = [duty.label for duty in report.duties.all() if not duty.closed_at]
    text = _ending(report.withdrawal_reason) if report.closed_at else report.wording
    owed = f" Still to do: {'; '.join(duties)}." if duties else ""
    return Item(report.subject, Group.CROSSING_MALFUNCTIONS, report.title, text + owed, "Duties open" if owed else "")


def _signal_trouble(record: Data) -> Item:
    sentences = [_ending(record["withdrawal_reason"])] if record["closed_at"] else list(record["wording"])
    for duty in record["duties"]:
        # What was done to protect trains is still in force, and the relief must keep it so.
        if duty["state"] == "open" or (duty["protects"] and not record["closed_at"]):
            sentences.append(f"{'Still to do' if duty['state'] == 'open' else 'In force'}: {duty['text']}")
    warning = "Duties open" if any(duty["state"] == "open" for duty in record["duties"]) else ""
    title = f"{record['subdivision']}: {record['title']}"
    return Item(f"signal_trouble:{record['id']}", Group.SIGNAL_TROUBLE, title, " ".join(sentences), warning)


def _notice(record: Data) -> Item:
    title, warning = f"Tell {record['holder_name']}", "Escalated" if record["escalated_at"] else ""
    return Item(f"notice:{record['id']}", Group.UNACKNOWLEDGED_NOTICES, title, record["text"], warning)


def _other_business(attention: list[Data], listed: set[str]) -> Iterator[Item]:
    """Whatever else waits in the desk's queue, such as a request from the field."""
    for each in attention:
        if (each["subject"] not in listed or each["key"].startswith(_WATCHED)) and not each["subject"].startswith(
            _NOT_HANDED_OVER
        ):
            yield Item(each["key"], Group.OTHER_BUSINESS, each["title"], each["text"])
