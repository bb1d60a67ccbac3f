"""The daily checklist of a hyrail or machine (22.3). One that finds a defect is always recorded."""

from collections.abc import Mapping
from datetime import datetime

from ontrack.models import Checklist
from ontrack.services import frame
from railroad.models import Employee
from rulebook.ontrack import methods, track_cars


def record_checklist(
    *,
    author: Employee,
    subdivision: str,
    location: str,
    car: track_cars.Car,
    unit: str,
    answers: Mapping[str, track_cars.Answer],
    exceptions: str = "",
    tagged_and_reported: bool = False,
    maker_mph: int | None = None,
    made_at: datetime | None = None,
) -> Checklist:
    failed = track_cars.defects(car, answers, exceptions)
    with frame.filing("A checklist", subdivision, author=author, made_at=made_at) as filing:
        reported = "Tagged, dated and reported" if failed and tagged_and_reported else ""
        checklist = filing.save(
            Checklist,
            title=f"{methods.label(car)} {unit}",
            location=location,
            facts=[*methods.stated(("Exceptions", exceptions), ("Defects", reported)), *track_cars.facts(car, answers)],
            warnings=track_cars.warnings(failed, tagged_and_reported=tagged_and_reported),
            car=car,
            unit=unit,
            answers=answers,
            speed_limits=track_cars.speed_limits(car, maker_mph),
        )
        filing.announce(checklist, "checklist.recorded")
        return checklist
