"""A briefed gang with a challenge in review, a lone worker, a machine's checklist and an inspector checking in."""

from authorities.models import Authority
from desk.demo.shift import LINE, Shift
from ontrack.services import briefings, challenges, checklists, projections, protections, trips
from ontrack.services.frame import Place
from railroad import selectors as railroad
from rulebook.ontrack import lookouts, track_cars
from rulebook.ontrack.briefings import AdjacentTrack, GroupBriefing
from rulebook.ontrack.challenges import Kind, Step
from rulebook.ontrack.methods import Protection


def work(shift: Shift) -> None:
    _gang(shift)
    _lone_worker(shift)
    trips.set_out(
        actor=railroad.employee("inspector"),
        subdivision=LINE,
        location="MP 228",
        destination="Curry",
        next_at=shift.in_hours(4),
    )
    projections.project(
        subdivision=LINE,
        train="ARR 4009",
        first="Healy",
        last="Talkeetna",
        expected_at=shift.in_hours(5),
        dispatcher=shift.dispatcher,
    )


def _gang(shift: Shift) -> None:
    foreman, operator = railroad.employee("foreman"), railroad.employee("operator")
    said = GroupBriefing(
        Protection.TRACK_WARRANT,
        until=Authority.objects.get(holder__employee=foreman, ended_at=None).until,
        work="Changing ties and tamping.",
        place_of_safety="Access road on the east side.",
        other_tracks="Ask the foreman, who calls the dispatcher.",
        machine_zone="15 feet ahead of and behind the tamper.",
        adjacent=[AdjacentTrack("Divide Siding")],
    )
    workers = [briefings.Worker("operator", acknowledged=True), briefings.Worker("", "Pat Reyes", acknowledged=True)]
    briefings.brief_group(author=foreman, place=Place(LINE, "Main", "MP 8", "MP 16"), said=said, workers=workers)
    for author, car, unit in (
        (foreman, track_cars.Car.LIGHT_HYRAIL, "H-214"),
        (operator, track_cars.Car.MACHINE, "T-7"),
    ):
        answers = {item.key: track_cars.Answer.YES for item in track_cars.ITEMS[car]}
        checklists.record_checklist(
            author=author, subdivision=LINE, location="Woodrow", car=car, unit=unit, answers=answers
        )
    challenge = challenges.raise_challenge(
        author=operator,
        kind=Kind.ON_TRACK_SAFETY,
        subdivision=LINE,
        location="Divide",
        directed_by="foreman",
        directive="Tamp through the south switch at Divide.",
        reason="The tamper's work heads will foul the siding, and we hold only the main.",
    )
    challenges.take_step(challenge=challenge, actor=foreman, step=Step.REFER, note="I measure it as clear.")


def _lone_worker(shift: Shift) -> None:
    maintainer = railroad.employee("maintainer")
    briefings.brief_lone_worker(
        author=maintainer,
        subdivision=LINE,
        itinerary="Bond wires at MP 107, then Main 2 at Anchorage",
        protection=Protection.INDIVIDUAL_TRAIN_DETECTION,
        briefed_with="supervisor",
        acknowledged=True,
    )
    said = lookouts.LoneWorker(
        work=lookouts.Work.ROUTINE_INSPECTION,
        power_tools=False,
        impaired=False,
        sight_feet=1800,
        place_of_safety="Foot of the ballast, west side.",
        place_of_safety_is_clear=True,
    )
    setup = protections.Setup(maintainer, Place(LINE, "Main", "MP 107", "MP 107.5"), until=shift.in_hours(6))
    protections.state_lone_worker(setup=setup, said=said)
