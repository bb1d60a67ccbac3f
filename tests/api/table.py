"""Who may do what: a request that works for each route, and the callers for whom it must work.

It is written from the rules, and takes nothing from the routes' own declarations. The records are those of
populated.py. A path that does not begin with a slash is under /api/v1/.
"""

from collections.abc import Callable
from dataclasses import dataclass

from tests.api.populated import FORM_B, ROUTE, TRAINS_FILE, at
from tests.crossings.calls import SHORE_ROAD
from tests.ontrack.forms import SIGHTED, SWITCH_LOCKED, answers, on
from tests.railway import T1, T2, T3
from tests.shift import limit

PEOPLE = {
    "stranger": "bob",
    "sharer": "cal",
    "owner": "amy",
    "other desk": "dean",
    "desk": "dora",
    "supervisor": "sam",
}
NOBODY = frozenset()
ANONYMOUS, STRANGER, SHARER = {"anonymous"}, {"stranger"}, {"sharer"}
DEVICE, DESK, OTHER_DESK, SUPERVISOR = {"device"}, {"desk"}, {"other desk"}, {"supervisor"}
OWNER = {"owner"} | DEVICE  # Amy in a browser, and by her phone's token.
DISPATCHERS = DESK | OTHER_DESK
OFFICE = DISPATCHERS | SUPERVISOR
EMPLOYEES = OWNER | SHARER | STRANGER
STAFF = EMPLOYEES | OFFICE
PUBLIC = STAFF | ANONYMOUS
WORD = OWNER | DESK  # The holder, or the desk that heard it on the radio.
HERS = OWNER | OFFICE
MAINTAINER = SHARER  # Cal is qualified for signal work, as Amy is.
OUTDOORS = EMPLOYEES | SUPERVISOR


@dataclass(frozen=True)
class Row:
    method: str
    path: str
    allowed: set
    body: dict | Callable | None = None
    # Exactly those whose answer names Amy. Left out, the stranger's must not.
    names_amy_to: set | None = None
    refusal: int | None = None  # What the others may get in place of a 401, 403 or 404.
    status: int | None = None  # What the allowed get, if not 200 or 201.

    def __str__(self):
        return f"{self.method} {self.path}"

    @property
    def statuses(self):
        return [self.status] if self.status else [200, 201]

    def url(self, made):
        return made.fill(self.path if self.path.startswith("/") else f"/api/v1/{self.path}")

    def data(self, made):
        return self.body(made) if callable(self.body) else self.body or {}


def get(path, allowed, **more):
    return Row("GET", path, allowed, **more)


def listed(path, names_amy_to=HERS):
    """Everyone gets the list, and only some find Amy's records in it."""
    return Row("GET", path, STAFF, names_amy_to=names_amy_to)


def post(path, allowed, body=None, **more):
    return Row("POST", path, allowed, body, **more)


def page(path, allowed, **more):
    """A token opens no page."""
    return Row("GET", path, allowed if allowed >= ANONYMOUS else allowed - DEVICE, **more)


def listing_page(path, names_amy_to=HERS):
    return page(path, STAFF, names_amy_to=names_amy_to - DEVICE)


def stating(name, **more):
    return lambda made: {"holder": "amy", "number": made[name]["number"], "switches": [], "shared": "not_shared"} | more


COAST = {"subdivision": "Coast"}
REASON = {"reason": "As discussed"}
WARRANT = {"kind": "track_warrant", "holder": "amy", "limits": [limit("8", "9")]}
FORM_A = COAST | {"form": "A", "lines": [{"track": "Main", "from": "40", "to": "41", "mph": 10}]}
REPAIR = {"repaired_by": "cal", "action": "New relay", "tested": True}
FLAGMEN = [{"employee": "eve", "side": "south", "at": "13"}, {"employee": "fay", "side": "north", "at": "18"}]
BRIEFING = on("15", "16") | {"protection": "track_warrant", "work": "Ties", "workers": [{"employee": "eve"}]}
BRIEFING |= {"place_of_safety": "The road", "other_tracks": "None"}
LOOKOUT = on("26", "27") | SIGHTED

RAILROAD = [
    listed("me/", OWNER),
    get("people/", OFFICE),
    get("desks/", OFFICE),
    post("desks/South/take/", DESK, refusal=409),
    post("desks/South/leave/", DESK),
    get("trains/", OFFICE),
    post("trains/", DISPATCHERS, {"name": "CPR 4", "conductor": "gus"}),
    post("crew-reliefs/", DESK, lambda made: {"train": T2, "conductor": "gus", "numbers": [made.ahead["number"]]}),
    get("railroad/", STAFF),
    post("railroad/", SUPERVISOR, {"name": "Coast Railway", "warning_minutes": 10}),
    get("holidays/", STAFF),
    post("holidays/", SUPERVISOR, {"date": "2031-12-25", "name": "Christmas Day"}),
    post("holidays/{holiday}/remove/", SUPERVISOR),
    get("time-zones/", STAFF),
    get("local-time/?subdivision=Coast&time=1430", STAFF),
    get("accounts/", SUPERVISOR),
    post("accounts/{dean}/unlock/", SUPERVISOR),
    post("accounts/{dean}/reset-second-factor/", SUPERVISOR, REASON),
    post("accounts/{dean}/suspend/", SUPERVISOR, REASON),
    post("accounts/{dean}/reinstate/", SUPERVISOR, REASON),
    post("accounts/{dean}/training/", SUPERVISOR, {"trainee": True}),
    listed("notices/"),
    listed("notices/?holder=amy&acknowledged=false"),
    post("notices/{notice}/acknowledge/", WORD),
    get("channels/", SUPERVISOR),
    post("channels/", SUPERVISOR, lambda made: made.receiver | {"name": "Second pager", "audience": "desk"}),
    post("channels/{channel}/test/", SUPERVISOR),
    post("channels/{channel}/remove/", SUPERVISOR),
    get("failed-deliveries/", OFFICE),
]

AUTHORITIES = [
    listed("authorities/", HERS | SHARER),
    listed("authorities/?holder=amy&subdivision=Coast&at=2031-01-14T18:00:00Z", HERS | SHARER),
    get("authorities/{held}/", HERS),
    get("authorities/{train}/", HERS),
    get("authorities/{shared}/", HERS | SHARER),
    post("authorities/", DESK, WARRANT),
    post("authorities/check/", DISPATCHERS, WARRANT),
    post(
        "authorities/late-entries/", DESK, WARRANT | {"paper": {"number": 907, "ok_at": at(hours=-2), "initials": "RO"}}
    ),
    post("authorities/{issued}/receiver/", DESK, {"name": "Amy Adams", "location": "3", "ready": True}),
    post(
        "authorities/{issued}/repeat/", DESK, lambda made: {"lines": [*made.issued.texts], "limits": made.issued.ends}
    ),
    post("authorities/{issued}/cancel/", DESK),
    post("authorities/{repeated}/ok/", DESK),
    post("authorities/{ok_given}/acknowledge/", WORD, lambda made: {"lines": [*made.ok_given.texts]}),
    post("authorities/{shared}/initial/", WORD, {"employee": "eve", "initials": "EE"}),
    post("authorities/{shared}/initial/", WORD | SHARER, {"employee": "cal", "initials": "CC"}),
    post("authorities/{held}/initial/", WORD, {"employee": "bob", "initials": "BB"}),
    post("authorities/{coded}/countersign/", SUPERVISOR, REASON),
    post("authorities/{held}/release/", WORD, stating("held", limits=[{"from": "15", "to": "16"}])),
    post("authorities/{shared}/release-part/", WORD, stating("shared", shared="briefed", **on("12", "13"))),
    post("authorities/{shared}/release/check/", HERS),
    post("authorities/{shared}/release/needs/", HERS),
    post("authorities/{shared}/more-time/", WORD, {"location": "13", "until": at(hours=2), "shared": "briefed"}),
    post("authorities/{shared}/shares/", WORD, {"employee": "bob"}),
    post("authorities/{shared}/shares/{share}/clear/", WORD | SHARER),
    post("authorities/{held}/shares/{share}/clear/", NOBODY),
    post("authorities/{shared}/overrun/", HERS | SHARER, {"location": "14.5"}),
    post("authorities/{held}/relief/", DESK, {"employee": "eve"}),
    post("authorities/{held}/relief/check/", DISPATCHERS, {"employee": "eve"}),
    post("authorities/{relief}/hand-over/", WORD, refusal=400),
    post("authorities/{relief}/hand-over/", SUPERVISOR, {"reason": "Taken to hospital"}),
    post("authorities/{behind}/passage/", WORD, {"train": T2, "engine_number": "2"}),
    post("authorities/{joint}/briefing/", WORD, {"holder": "eve", "working_limits": {"from": "19", "to": "19.5"}}),
    post("authorities/{waiting}/arrival/", WORD),
    listed("permits/"),
    post("permits/ctc-listing/", DESK, {"train": T3, "limits": [on("72", "78")]}),
    post(
        "permits/coordination/",
        WORD,
        on("42", "43") | {"train": T2, "employee": "amy", "train_at": "41", "stopped_in_view": True},
    ),
    post("permits/back-up/", DESK, on("48", "47.5") | {"train": T1, "train_length_feet": 5280}),
    post(
        "permits/blocking/",
        DESK,
        on("SSS Fjord", "NSS Fjord", "Fjord Siding")
        | {"kind": "blue_signal", "employee": "amy", "blocks_applied": True},
    ),
    post("permits/hand-operation/", DESK, COAST | {"holder": "amy", "switch": "CP 95"}),
    post("permits/{listing}/advance/", DESK, {"past": "110"}),
    post("permits/{permit}/end/", WORD, {"by": "amy"}),
    post("permits/{permit}/relief/", WORD, {"employee": "eve", "by": "amy"}, refusal=400),
    post("permits/{permit}/relief/", SUPERVISOR, {"employee": "eve", "reason": "Taken ill"}),
    listed("switch-reports/"),
    listed("switch-reports/?reported_by=amy&day=2031-01-14"),
    post("switch-reports/", HERS, COAST | {"switch": "NSS Ash", "position": "reversed", "reported_by": "amy"}),
    post("switch-reports/", WORD, COAST | {"switch": "NSS Ash", "position": "normal", "reported_by": "amy"}),
    listed("hazards/", STAFF),  # What lies on the track is for all to know.
    post("hazards/", HERS, on("30.2", "30.4", "Beech Siding") | {"kind": "equipment_left", "reported_by": "amy"}),
    post("hazards/{hazard}/clear/", DESK, {"reported_by": "amy"}),
    post("hazards/{hazard}/withdraw/", DESK, {"reason": "Entered on the wrong track"}),
    # Whoever calls an emergency is told who is near it, since they may be the one to flag them.
    post("emergencies/", STAFF, {"kind": "washout", "subdivision": "Coast", "location": "22"}, names_amy_to=STAFF),
    listed("occupants/", HERS | SHARER),
    post("places/{place}/overrun/", DESK),
    post("places/{place}/strike/", DESK, {"reason": "Misheard"}),
]

BULLETINS = [
    listed("bulletins/", STAFF),  # Everyone who may pass a Form B needs its foreman's name.
    listed("bulletins/{form_b}/", STAFF),
    post("bulletins/", DESK, FORM_A),
    post("bulletins/check/", DISPATCHERS, FORM_A),
    post("bulletins/{uncompared}/lines/1/confirm/", DESK, {"by": "amy"}),
    post("bulletins/{unshared_b}/lines/1/void/", WORD, {"by": "amy"}),
    post("bulletins/{form_a}/lines/1/void/", DESK),
    post("bulletins/{form_b}/lines/1/relief/", WORD | SUPERVISOR, {"employee": "eve", "by": "amy", "reason": "Ill"}),
    post("bulletins/{passing}/lines/1/relief/cancel/", WORD | SUPERVISOR),
    post("bulletins/{form_b}/lines/1/shares/", WORD, {"employee": "bob"}),
    post("bulletins/{form_b}/lines/1/shares/{line_share}/clear/", WORD | SHARER),
    post("bulletins/{unshared_b}/lines/1/shares/{line_share}/clear/", NOBODY),
    post(
        "bulletins/{form_b}/lines/1/instructions/",
        WORD,
        {"holder": T2, "red_flag": "22", "speed": "mph", "mph": 25, "track_clear": True, "repeated": True},
    ),
    listed("form-b-requests/"),
    post("form-b-requests/", WORD, FORM_B | {"foreman": "amy", "first_day": "2031-01-23"}),
    post("form-b-requests/{form_b_request}/approve/", DESK),
    post("form-b-requests/{form_b_request}/decline/", DESK, REASON),
    post("form-b-requests/{form_b_request}/withdraw/", WORD),
    listed("bulletin-orders/"),
    post("bulletin-orders/", WORD, {"holder": "amy", "route": ROUTE}),
    get("general-orders/", STAFF),
    post("general-orders/", SUPERVISOR, {"title": "Spring", "text": "Watch for slides."}),
    post("general-orders/{general_order}/cancel/", SUPERVISOR),
]

TROUBLE = [
    get("crossings/", STAFF),
    listed("malfunctions/"),
    get("malfunctions/{malfunction}/", HERS),
    post("malfunctions/", STAFF, {"crossing": SHORE_ROAD, "kind": "false_activation", "reporter": "public"}),
    post("malfunctions/", STAFF, COAST | {"mp": "25", "kind": "activation_failure", "reporter": "public"}),
    post("malfunctions/{malfunction}/protection/", DESK, {"flaggers": "each_direction"}),
    post("malfunctions/{malfunction}/reissue/", DESK),
    post("malfunctions/{malfunction}/repair/", DESK, REPAIR),
    post("malfunctions/{malfunction}/withdraw/", DESK, {"reason": "Wrong crossing"}),
    post("malfunctions/{in_doubt}/doubts/{doubt}/settle/", DESK, {"reason": "Rang the caller back"}),
    post("malfunctions/{malfunction}/impact/", DESK | SUPERVISOR, {"circumstances": "A truck was struck"}),
    post("malfunctions/{malfunction}/duties/{crossing_duty}/close/", DESK | SUPERVISOR, {"told": "Sergeant Ito"}),
    get("signal-equipment/", STAFF),
    get("signal-review/", STAFF),
    # Whichever maintainer is sent needs the report, and the earlier tests of that equipment.
    listed("signal-reports/", HERS | MAINTAINER),
    get("signal-reports/{signal_report}/", HERS | MAINTAINER),
    listed("signal-tests/", HERS | MAINTAINER),
    get("signal-tests/{signal_test}/", HERS | MAINTAINER),
    post("signal-reports/", STAFF, COAST | {"kind": "dark_signal", "signal": "70N"}),
    post("signal-reports/{signal_report}/repair/", DESK, REPAIR),
    post("signal-reports/{signal_report}/withdraw/", DESK, {"reason": "Wrong signal"}),
    post("signal-reports/{signal_report}/duties/{signal_duty}/close/", DESK, {"note": "Held at Stop"}),
    post("signal-reports/{signal_report}/duties/{federal_duty}/close/", DESK | SUPERVISOR, {"note": "Sent"}),
    post(
        "signal-tests/",
        HERS,
        COAST | {"kind": "insulation", "roadway_element": "IND 70N", "readings": {"ohms": 9}, "tested_by": "amy"},
    ),
    listed("defects/"),
    post("defects/", STAFF, on("53", "54") | {"description": "Wide gauge"}),
    post("defects/{defect}/review/", DESK, {"action": "Slowed", "mph": 10}),
]

SAFETY = [
    get("safety/forms/", STAFF),
    listed("safety/current/", OWNER),
    *(listed(f"safety/{kind}/?author=amy") for kind in ("briefings", "protections", "trips", "checklists")),
    listed("safety/challenges/", OWNER | SUPERVISOR),
    get("safety/briefings/{briefing}/", HERS),
    get("safety/protections/{protection}/", HERS),
    get("safety/trips/{trip}/", HERS),
    get("safety/checklists/{checklist}/", HERS),
    get("safety/challenges/{challenge}/", OWNER | SUPERVISOR),
    post("safety/briefings/", OUTDOORS, BRIEFING),
    post(
        "safety/briefings/",
        OWNER,
        lambda made: BRIEFING | {"follows": made.briefing["id"], "reason": "conditions_changed"},
        refusal=400,
    ),
    post(
        "safety/briefings/lone-worker/",
        OUTDOORS,
        COAST | {"itinerary": "Ash to Beech", "protection": "individual_train_detection", "briefed_with": "dora"},
    ),
    post("safety/briefings/{briefing}/acknowledge/", OWNER, lambda made: {"worker": made.contractor["id"]}),
    post(
        "safety/protections/lone-worker/",
        OUTDOORS,
        LOOKOUT | {"until": at(hours=1), "work": "minor_repair", "power_tools": False, "impaired": False},
    ),
    post(
        "safety/protections/watchmen/",
        OUTDOORS,
        LOOKOUT
        | {"watchmen": ["eve"], "signal": "voice", "watchmen_have_no_other_duty": True}
        | {"everyone_can_receive": True, "equipment_fouls": False, "track_unsafe": False},
    ),
    post(
        "safety/protections/flagmen/",
        OWNER,
        on("15", "16") | {"flagmen": FLAGMEN},
        refusal=409,  # It rests on Amy's warrant.
    ),
    post(
        "safety/protections/inaccessible-track/",
        OUTDOORS,
        on("29.2", "29.6", "Mill Spur") | {"barriers": [SWITCH_LOCKED], "every_entry_closed": True, "all_tagged": True},
    ),
    post("safety/protections/{protection}/tags/", OWNER, {"unit": "CPR 8"}),
    post("safety/protections/{tagged}/tags/{tag}/remove/", OWNER),
    post("safety/protections/{protection}/end/", OWNER, {"everyone_clear": True}),
    post(
        "safety/trips/",
        SHARER | DESK,
        COAST | {"worker": "cal", "location": "Ash", "destination": "Cove", "next_at": at(minutes=30)},
    ),
    post("safety/trips/{trip}/check-in/", WORD | SUPERVISOR, {"word": "finished", "location": "Cove"}),
    post("safety/trips/{trip}/search/", WORD | SUPERVISOR, {"note": "Called twice"}),
    post(
        "safety/challenges/",
        OUTDOORS,
        COAST | {"kind": "on_track_safety", "location": "85", "directed_by": "eve", "directive": "Go on"} | REASON,
    ),
    post("safety/challenges/{challenge}/steps/", OWNER, {"step": "accept_directive"}, refusal=409),
    post(
        "safety/checklists/",
        OUTDOORS,
        COAST | {"location": "Ash", "car": "light_hyrail", "unit": "H-2", "answers": answers("light_hyrail")},
    ),
    get("safety/train-activity/", STAFF),
    post(
        "safety/train-activity/projections/",
        DESK,
        COAST | {"train": T2, "from": "Ash", "to": "Cove", "expected_at": at(hours=3)},
    ),
    post("safety/train-activity/projections/{projection}/withdraw/", DESK),
]

FIELD = [
    listed("devices/", OWNER | SUPERVISOR),
    listed("devices/?employee=amy", OWNER | SUPERVISOR),
    post("devices/", STAFF - DEVICE, {"name": "Tablet"}),
    post("devices/{device}/renew/", OWNER - DEVICE, lambda made: {"proof": made.device["proof"]}),
    post("devices/{device}/revoke/", OWNER | SUPERVISOR),
    listed("sync/", OWNER | SHARER),
    listed("field/copy/", OWNER | SHARER),
    listed("field/places/", STAFF),  # Everyone's names, to choose a crew from.
    listed("authority-requests/"),
    get("authority-requests/{request}/", HERS),
    post("authority-requests/", WORD, WARRANT | {"limits": [limit("26", "27")], "location": "26"}),
    post("authority-requests/{request}/grant/", DESK, WARRANT),
    post("authority-requests/{request}/decline/", DESK, REASON),
    post("authority-requests/{request}/withdraw/", WORD),
]

DESKS = [
    get("desk/board/?desk=South", OFFICE),
    get("desk/diagram/?desk=South", OFFICE),
    post("desk/compose/", DISPATCHERS, COAST | {"line": "CPR 3 proceed Ash to Beech hold main"}),
    get("desk/replacement/{held}/?subdivision=Coast", DISPATCHERS),
    post("desks/South/offer/", DESK, {"to": "dean"}),
    post("desks/South/reassign/", SUPERVISOR, {"to": "dean"} | REASON),
    get("transfers/", OFFICE),
    get("transfers/{transfer}/", OFFICE),
    # Dean has offered the North desk to Dora, and asked her consent to an authority.
    post("transfers/{transfer}/accept/", DESK, lambda made: {"digest": made.transfer["digest"]}),
    post("transfers/{transfer}/decline/", DESK),
    post("transfers/{transfer}/withdraw/", OTHER_DESK),
    get("approvals/", OFFICE),
    get("approvals/{approval}/", OFFICE),
    post("approvals/{approval}/give/", DESK),
    post("approvals/{approval}/decline/", DESK, REASON),
    post("approvals/{approval}/withdraw/", OTHER_DESK),
    get("train-sheet/?desk=South", OFFICE),
    get("train-sheet/chart/?subdivision=Coast", OFFICE),
    post(
        "train-sheet/station-times/",
        DESK,
        COAST | {"train": T2, "kind": "passed", "place": "Beech", "direction": "north"},
    ),
    post("train-sheet/engines/", DESK, COAST | {"train": T2, "engines": "2, 12"}),
    post("train-sheet/weather/", DESK, COAST | {"place": "Ash", "conditions": "Snow"}),
    post("train-sheet/unusual-events/", DESK, COAST | {"text": "Moose on the track", "trains": [T2]}),
    post("train-sheet/timetables/", DESK, COAST | {"timetable": "No. 9", "office": "Harbor"}),
    post("train-sheet/lines/{sheet_line}/strike/", DESK, REASON),
    post(
        "train-sheet/duties/",
        DESK,
        COAST | {"train": T2, "employee": "hal", "position": "engineer", "limit_at": at(hours=9)},
    ),
    post("train-sheet/duties/{tour}/limit/", DESK, {"limit_at": at(hours=10)}),
    post("train-sheet/duties/{tour}/off/", DESK),
]

REVIEW = [
    get("audit/?subdivision=Coast", SUPERVISOR),
    get("audit/export/", SUPERVISOR),
    post("audit/verify/", SUPERVISOR),
    get("audit/exceptions/", SUPERVISOR),
    post("audit/exceptions/{exception}/review/", SUPERVISOR, {"note": "Talked over"}),
    get("audit/figures/", SUPERVISOR),
    get("playback/?subdivision=Coast&point=15.5", SUPERVISOR),
    get("incident-bundles/", SUPERVISOR),
    post(
        "incident-bundles/", SUPERVISOR, COAST | {"from": "3", "to": "4", "since": at(hours=-1), "until": at()} | REASON
    ),
    get("incident-bundles/{bundle}/file/", SUPERVISOR),
]

PAGES = [
    page("/", STAFF, status=302),
    page("/healthz", PUBLIC),
    page("/metrics", NOBODY),  # It has a token of its own, and is off without one.
    page("/api/v1/schema/", PUBLIC),
    page("/api/v1/docs/", PUBLIC),
    page("/api/v1/nothing/", NOBODY),
    page("/sign-in/", PUBLIC),
    page("/sign-in/code/", PUBLIC, status=302),
    post("/sign-out/", PUBLIC, status=302),
    listing_page("/account/", OWNER),
    page("/account/codes/", STAFF, status=302),
    page("/field/", PUBLIC, names_amy_to=NOBODY),
    page("/field/service-worker.js", PUBLIC),
    listing_page("/devices/", OWNER | SUPERVISOR),
    listing_page("/notices/", OWNER),
    listing_page("/authorities/", HERS | SHARER),
    page("/authorities/{held}/", HERS),
    page("/authorities/{held}.txt", HERS),
    page("/authorities/{coded}/", HERS),
    listing_page("/switch-awareness/"),
    listing_page("/permits/"),
    listing_page("/bulletins/", STAFF),
    listing_page("/bulletins/{form_b}/", STAFF),
    listing_page("/bulletin-orders/"),
    page("/bulletin-orders/{order}/", HERS),
    listing_page("/form-b-requests/"),
    listing_page("/general-orders/"),
    listing_page("/safety/"),
    page("/safety/train-activity/", STAFF),
    *(listing_page(f"/safety/{kind}/") for kind in ("briefings", "protections", "check-ins", "checklists")),
    listing_page("/safety/challenges/", OWNER | SUPERVISOR),
    page("/safety/briefings/{briefing}/", HERS),
    page("/safety/protections/{protection}/", HERS),
    page("/safety/check-ins/{trip}/", HERS),
    page("/safety/checklists/{checklist}/", HERS),
    page("/safety/challenges/{challenge}/", OWNER | SUPERVISOR),
    page("/signals/reports/{signal_report}/", HERS | MAINTAINER),
    page("/signals/review/", STAFF),
    *(listing_page(f"/signals/{rest}", HERS | MAINTAINER) for rest in ("", "tests/", "tests.csv")),
    page("/signals/reports/{signal_report}/record/", OFFICE),
    *(page(f"/crossings/{rest}", OFFICE) for rest in ("", "inventory/", "reports/", "reports.csv")),
    *(page(f"/crossings/reports/{{malfunction}}/{rest}", OFFICE) for rest in ("", "record/", "worksheet/")),
    *(page(path, OFFICE) for path in ("/desk/", "/desk/printout/", "/train-sheet/", "/train-sheet/chart/")),
    *(page(path, OFFICE) for path in ("/transfers/", "/transfers/{transfer}/", "/approvals/")),
    *(page(f"/settings/{rest}", SUPERVISOR) for rest in ("", "channels/", "sign-ins/")),
    *(page(f"/review/{rest}/", SUPERVISOR) for rest in ("playback", "journal", "exceptions", "charts", "bundles")),
    page("/review/timeline/authority:{held}/", SUPERVISOR),
    page("/review/integrity/", SUPERVISOR),
]

ADMINISTRATION = [
    post("people/", SUPERVISOR, {"username": "ivy", "name": "Ivy Ives", "initials": "II", "role": "employee"}),
    post("people/bob/change/", SUPERVISOR, {"craft": "bridges", "qualified_until": "2031-12-31"}),
    get("backups/", SUPERVISOR),
    post("backups/take/", SUPERVISOR),
    page("/settings/backups/", SUPERVISOR),
    post("trains/register/", SUPERVISOR, {"name": "CPR 6"}),
    post("trains/{spare_train}/remove/", SUPERVISOR),
    post("territory/clear/", SUPERVISOR, status=400),  # This track has been worked.
    post("uploads/", SUPERVISOR, {"kind": "territory", "files": [TRAINS_FILE]}),
    post("uploads/{upload}/files/0/parts/0/", SUPERVISOR, status=415),  # It takes bytes.
    get("uploads/{upload}/", SUPERVISOR),
    post("uploads/{upload}/check/", SUPERVISOR, {"railroad": "CPR"}),
    *(post(f"uploads/{{upload}}/{action}/", SUPERVISOR) for action in ("save", "discard")),
    page("/first-run/{link}/", NOBODY),
    page("/welcome/{link}/", PUBLIC),
    *(page(path, SUPERVISOR, status=302) for path in ("/setup/", "/setup/people/links/", "/settings/people/links/")),
    *(page(f"/setup/{step}/", SUPERVISOR) for step in ("railroad", "territory", "people", "desk")),
    *(page(f"/{area}/territory/uploads/{{upload}}/", SUPERVISOR) for area in ("setup", "settings")),
    *(page(f"/settings/{tab}/", SUPERVISOR) for tab in ("territory", "people", "qualifications", "trains")),
    *(page(f"/settings/{rest}", SUPERVISOR) for rest in ("holidays/", "training/", "territory/territory.xlsx")),
]

ROWS = [*ADMINISTRATION, *RAILROAD, *AUTHORITIES, *BULLETINS, *TROUBLE, *SAFETY, *FIELD, *DESKS, *REVIEW, *PAGES]
