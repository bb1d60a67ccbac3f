"""Every kind of occupant, by every kind of hazard, in both orders, on plain track, in a switch and over a junction.

The occupant is on Main between MP 8 and MP 18. In a switch and over the junction, the hazard is on the other leg.
"""

from dataclasses import dataclass

import pytest

from imports.services import import_territory
from tests.api.populated import undone
from tests.railway import T1, T2
from tests.shift import later, limit

LINE = "Metro"
FILES = {
    "subdivisions": "name,prefix,from_mp,to_mp,increasing,time_zone,desk,radio_blocking\n"
    "Metro,,0,20,north,America/Anchorage,South,no\nBranch,B,B0,B9,east,America/Anchorage,South,no",
    "tracks": "subdivision,name,kind,from_mp,to_mp,method,signaled,max_mph\n"
    "Metro,Main,main,0,20,{method},yes,40\nMetro,Siding,siding,10,11,{method},yes,10\n"
    "Branch,Main,main,B0,B9,{method},yes,20",
    "switches": "subdivision,name,kind,track,mp,clearance_mp,other_track,"
    "other_subdivision,other_mp,other_clearance_mp\n"
    "Metro,West,dual_control,Main,10,10.05,Siding,,,\nMetro,East,dual_control,Main,11,10.95,Siding,,,\n"
    "Metro,Jct,dual_control,Main,15,15.05,Main,Branch,B0,B0.05",
}


@dataclass(frozen=True)
class Spot:
    on: str
    track: str
    point: str
    switch: str = ""

    @property
    def body(self):
        return {"subdivision": self.on, "track": self.track, "from": self.point, "to": self.point}


SPOTS = {
    "plain track": Spot(LINE, "Main", "9"),
    "a switch": Spot(LINE, "Siding", "10.02", "West"),
    "a junction": Spot("Branch", "Main", "B0.02", "Jct"),
}
MAIN = {"subdivision": LINE, "track": "Main", "from": "8", "to": "18"}
SECURED = {"blocks_applied": True}


def _worker(shift):
    return shift.grant(shift.work("amy", "8", "18", on=LINE))


def _form_b(shift):
    return shift.on_line(shift.form_b("amy", "8", "18", on=LINE), "confirm", by="amy", **SECURED).ok


def _coordination(shift):
    shift.grant(shift.work(T1, "8", "18", on=LINE))
    asked = {"train": T1, "employee": "amy", "train_at": "8", "stopped_in_view": True}
    return shift.post("permits/coordination/", MAIN | asked)


def _on_paper(shift):
    paper = {"number": 1, "ok_at": later(hours=-1), "initials": "RO"}
    body = {"kind": "track_warrant", "holder": "amy", "limits": [limit("8", "18", on=LINE)], "paper": paper}
    return shift.post("authorities/late-entries/", body)


# The method of the line, who is told, and how they come to be there.
OCCUPANTS = {
    "train": ("TWC", T1, lambda shift: shift.grant(shift.proceed(T1, "8", "18", on=LINE))),
    "worker": ("TWC", "amy", _worker),
    "worker still being read": ("TWC", "amy", lambda shift: shift.work("amy", "8", "18", on=LINE)),
    "worker on paper": ("TWC", "amy", _on_paper),
    "foul time": ("CTC", "amy", lambda shift: shift.grant(shift.foul("amy", "8", "18", on=LINE, **SECURED))),
    "sharer": ("TWC", "bob", lambda shift: shift.act(_worker(shift), "shares", employee="bob")),
    "listed train": ("CTC", T1, lambda shift: shift.post("permits/ctc-listing/", {"train": T1, "limits": [MAIN]})),
    "Form B foreman": ("TWC", "amy", _form_b),
    "Form B sharer": ("TWC", "bob", lambda shift: shift.on_line(_form_b(shift), "shares", employee="bob")),
    "closed track foreman": (
        "TWC",
        "amy",
        lambda shift: shift.bulletin("out_of_service", "8", "18", on=LINE, foreman="amy"),
    ),
    "train coordination": ("TWC", "amy", _coordination),
    "blue signal": (
        "CTC",
        "amy",
        lambda shift: shift.post("permits/blocking/", MAIN | SECURED | {"kind": "blue_signal", "employee": "amy"}),
    ),
}


def _line(form, **more):
    def issue(shift, spot):
        return f"bulletin:{shift.bulletin(form, spot.point, spot.point, spot.track, spot.on, **more).ok['id']}"

    return issue


def _left(kind):
    def report(shift, spot):
        return f"hazard:{shift.post('hazards/', spot.body | {'kind': kind, 'reported_by': 'cal'}).ok['id']}"

    return report


def _switch(position):
    def report(shift, spot):
        body = {"subdivision": spot.on, "switch": spot.switch, "position": position, "reported_by": "cal"}
        shift.post("switch-reports/", body).ok
        found = shift.get("hazards/", live="true").ok["results"]
        return f"hazard:{next(each['id'] for each in found if each['kind'] == f'switch_{position}')}"

    return report


def _defect(shift, spot):
    found = shift.post("defects/", spot.body | {"description": "Broken rail", "mph": 0}, "cal").ok
    return f"bulletin:{found['bulletin']}"


def _crossing(shift, spot):
    call = {"subdivision": spot.on, "mp": spot.point, "kind": "activation_failure", "reporter": "public"}
    return f"bulletin:{shift.post('malfunctions/', call).ok['bulletin']}"


def _emergency(shift, spot):
    call = {"kind": "washout", "subdivision": spot.on, "location": spot.point}
    return f"hazard:{shift.post('emergencies/', call, 'cal').ok['id']}"


def _overrun(shift, spot):
    """By a train whose authority on the branch has ended."""
    ask = shift.track_and_time if shift.method == "CTC" else shift.work
    gone = shift.grant(ask(T2, "B5", "B3", on="Branch"))
    shift.release(gone).ok
    return f"hazard:{shift.act(gone, 'overrun', location=spot.point, subdivision=spot.on).ok['id']}"


ON_TRACK = {
    "speed": _line("A", mph=10),
    "stop": _line("A", mph=0),
    "instruction": _line("C", text="Sound the horn."),
    "information": _line("F", text="Close clearance."),
    "defect": _defect,
    "crossing": _crossing,
    "equipment": _left("equipment_left"),
    "derail": _left("derail_set"),
    "emergency": _emergency,
}
AT_A_SWITCH = {"reversed": _switch("reversed"), "damaged": _switch("damaged")}


def needs(shift, holder):
    [occupant] = shift.get("occupants/", holder=holder).ok["results"]
    return {
        f"bulletin:{each['bulletin']}" if each["bulletin"] else each["subject"]: each
        for each in occupant["need_to_know"]
    }


def _is_given(shift, holder, need):
    """By an open notice, or on the holder's own authority."""
    if need["notice"]:
        return need["notice"] in [each["id"] for each in shift.notices(holder)]
    held = shift.get("authorities/", holder=holder, live="true").ok["results"]
    return any(
        need["bulletin"] in each["bulletins"] or need["text"] in [line["text"] for line in each["lines"]]
        for each in held
    )


@pytest.mark.parametrize("kind", OCCUPANTS)
def test_each_is_told_of_each_hazard_whichever_came_first(shift, tmp_path, kind):
    shift.method, holder, arrive = OCCUPANTS[kind]
    for name, rows in FILES.items():
        (tmp_path / f"{name}.csv").write_text(rows.format(method=shift.method))
    import_territory(path=tmp_path)
    missed = []
    for where, spot in SPOTS.items():
        hazards = ON_TRACK | (AT_A_SWITCH if spot.switch else {})
        with undone():
            arrive(shift).ok
            reported = {name: report(shift, spot) for name, report in (hazards | {"overrun": _overrun}).items()}
            known, told = needs(shift, holder), [each["id"] for each in shift.notices(holder)]
            missed += [
                (name, where, "after") for name, key in reported.items() if known.get(key, {}).get("notice") not in told
            ]
        with undone():
            reported = {name: report(shift, spot) for name, report in hazards.items()}
            arrive(shift).ok
            known = needs(shift, holder)
            missed += [
                (name, where, "before")
                for name, key in reported.items()
                if key not in known or not _is_given(shift, holder, known[key])
            ]
    assert missed == []
