"""Paper authorities that broke a rule. Each stays in the queue for as long as that stands."""

from datetime import datetime

from authorities.models import Hazard
from desk.board.sheet import Attention, Sheet, Urgency
from rulebook.need_to_know import Danger


def add(sheet: Sheet) -> None:
    for hazard in sheet.records["hazards"]:
        if hazard["kind"] == Hazard.Kind.PAPER_BREACH:
            key, text = f"hazard:{hazard['id']}", hazard["text"].removeprefix("Danger. ")
            since = datetime.fromisoformat(hazard["reported_at"])
            sheet.attention.append(
                Attention(key, Urgency.ALARM, "Paper authority on protected track", text, since, key, Danger.OCCUPIED)
            )
    for authority in (each for each in sheet.records["authorities"] if each["breaches"]):
        subject, since = f"authority:{authority['id']}", datetime.fromisoformat(authority["issued_at"])
        text = " ".join(authority["breaches"])
        sheet.attention.append(
            Attention(f"breach:{subject}", Urgency.PROMPT, "Paper not honoured", text, since, subject)
        )
