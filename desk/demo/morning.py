"""The morning that the demonstration opens on."""

from datetime import timedelta
from typing import Any

from audit import clock
from authorities.drafts import Between
from authorities.models import Hazard
from authorities.services import ctc, hazards, sharing
from bulletins import form_b, general_orders, requests
from bulletins.drafts import LineDraft
from desk.demo import crossings, field, ontrack, signaling, suspension, trainsheet, transfer
from desk.demo.clock import Clock
from desk.demo.shift import LINE, Shift
from railroad import selectors as railroad
from railroad.models import Employee
from rulebook import times
from rulebook.limits import LimitRequest, Movement
from rulebook.releases import Position
from rulebook.restrictions import Form
from rulebook.uses import Kind


def begin(past: Clock) -> Shift:
    """The hour and a half before the demonstration opens."""
    past.now = past.present - timedelta(minutes=90)
    shift = Shift("dispatcher", past)
    for stretch in (_bulletins, _south_end, _ctc, _north_end):
        past.wait(3)
        stretch(shift)
        shift.hear_acknowledgements()
    return shift


def work(shift: Shift) -> None:
    for part in (crossings, signaling, ontrack, field, trainsheet, transfer, suspension):
        part.work(shift)
    shift.hear_acknowledgements()
    shift.answer_escalations()
    # Just in, and the train has still to be told of either.
    shift.bulletin(Form.F, LineDraft("Main", "MP 33", "MP 34", text="Ties stacked close to the east side."))
    shift.bulletin(Form.A, LineDraft("Main", "MP 38", "MP 38.6", mph=10, text="Rough track."))


def _bulletins(shift: Shift) -> None:
    shift.bulletin(Form.A, LineDraft("Main", "MP 52", "MP 53.5", mph=25, text="Slide zone."))
    times_given: dict[str, Any] = {"starts": shift.in_hours(0), "until": shift.in_hours(8)}
    bridge_gang = shift.bulletin(Form.B, LineDraft("", "MP 284", "MP 285", foreman="bridges", **times_given))
    form_b.confirm(bulletin_id=bridge_gang, number=1, by="bridges", dispatcher=shift.dispatcher)
    next_week: dict[str, Any] = {"starts": shift.in_hours(120), "until": shift.in_hours(130)}
    culvert = LineDraft("Main", "MP 181", "MP 181.5", foreman="bridges", text="Culvert renewal.", **next_week)
    shift.bulletin(Form.OUT_OF_SERVICE, culvert)
    day = times.local_date(clock.now(), "America/Anchorage") + timedelta(days=6)
    requests.request_form_b(
        actor=railroad.employee("foreman"),
        subdivision=LINE,
        first="MP 77",
        last="MP 79",
        first_day=day,
        last_day=day + timedelta(days=1),
        time_from="0800",
        time_until="1600",
        late_reason="Ties arrived early.",
    )
    general_orders.issue_general_order(
        title="Switch heaters",
        text="Report any dual-control switch that is slow to line in snow to the signal maintainer.",
        supervisor=Employee.objects.get(username="supervisor"),
    )


def _south_end(shift: Shift) -> None:
    """A finished inspection, a meet at Grandview with one train rolling up, and a gang."""
    inspection = shift.grant("inspector", Movement.WORK_BETWEEN, "Lawing", "Moose Pass")
    shift.past.wait(8)
    shift.release(inspection, shared="not_shared", switches=(("SSS Moose Pass", Position.NORMAL),))
    northbound = shift.grant("ARR 4001", Movement.PROCEED, "Seward", "Grandview", at_last_point="hold_main")
    shift.grant("ARR 4318", Movement.PROCEED, "Portage", "Grandview", at_last_point="clear_main")
    trainsheet.report(shift, "ARR 4318", "departed", "Portage", "south")
    trainsheet.run_from_seward(shift)
    shift.release(northbound, Between("Seward", "MP 24", track="Main"), train_complete="telemetry")
    gang = shift.grant("foreman", Movement.WORK_BETWEEN, "MP 8", "MP 16", until=shift.in_hours(7))
    sharing.share(authority_id=gang.pk, employee="operator", actor=shift.dispatcher)
    shift.grant("ARR 3010", Movement.PROCEED, "Whittier", "MP F11", on="Whittier")
    trainsheet.report(shift, "ARR 3010", "departed", "Whittier", "north", on="Whittier")


def _ctc(shift: Shift) -> None:
    route = (LimitRequest(LINE, "Main", "Anchorage", "MP 195"),)
    ctc.list_train(train="ARR 4324", route=route, dispatcher=shift.dispatcher)
    in_ctc: dict[str, Any] = {"kind": Kind.TRACK_AND_TIME, "blocks_applied": True, "until": shift.in_hours(6)}
    shift.grant("maintainer", Movement.WORK_BETWEEN, "MP 114", "MP 117", track="Main 2", **in_ctc)


def _north_end(shift: Shift) -> None:
    """An inspector behind a train, two joint workers, and cars in a siding."""
    shift.grant("ARR 4006", Movement.PROCEED, "Talkeetna", "Hurricane", at_last_point="hold_main")
    shift.grant("inspector", Movement.WORK_BETWEEN, "MP 228", "MP 246", behind=("ARR 4006",))
    both = Between("MP 364", "MP 368")
    shift.grant("welder", Movement.WORK_BETWEEN, "MP 361", "MP 368", joint_with=(("lineman", both),))
    shift.grant("lineman", Movement.WORK_BETWEEN, "MP 364", "MP 380", joint_with=(("welder", both),))
    hazards.report_hazard(
        kind=Hazard.Kind.EQUIPMENT_LEFT,
        where=Between("MP 358.6", "MP 358.8", LINE, "Healy Siding"),
        description="six coal hoppers",
        reported_by="ARR 4009",
        actor=shift.dispatcher,
    )
