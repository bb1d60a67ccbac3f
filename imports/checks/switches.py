from imports.problems import Report
from imports.records import Key, Leg, Railway, Switch, Track, blame
from rulebook import names
from rulebook.mileposts import PER_MILE
from rulebook.territory import SwitchKind, TrackKind

# A siding may run on past its switch to a short tail. Nearer its end than this, the switch must lead the other way.
_TAIL = PER_MILE // 4


def check(before: Railway, after: Railway, report: Report) -> None:
    for _, switch in after.sound(Switch):
        if _is_complete(switch, after, report):
            # Both legs usually share their mileposts, and one wrong milepost is one problem.
            all(_is_on_its_track(switch, leg, after, report) for leg in switch.legs)
    _check_sidings(before, after, report)


def _is_complete(switch: Switch, railway: Railway, report: Report) -> bool:
    column, detail = "", ""
    if not switch.other_track:
        if switch.other_subdivision or switch.other_mp is not None or switch.other_clearance_mp is not None:
            column, detail = "other_track", f"{switch.name} has details of its other track, but does not name it."
    elif switch.other_subdivision and None in (switch.other_mp, switch.other_clearance_mp):
        column = "other_mp" if switch.other_mp is None else "other_clearance_mp"
        detail = f"{switch.name} is a junction, so it needs its mileposts on the other subdivision too."
    elif switch.legs[0].track == switch.legs[1].track:
        column, detail = "other_track", f"{switch.name} joins a track to itself. A junction needs other_subdivision."
    elif switch.legs[1].track not in railway[Track]:
        column, detail = "other_track", f"{switch.name} has moved to another subdivision, so name its track there."
    if detail:
        report.refuse(switch.source, column, detail)
    return not detail


def _is_on_its_track(switch: Switch, leg: Leg, railway: Railway, report: Report) -> bool:
    if railway.in_doubt(Track, leg.track):
        return True
    track, subdivision = railway[Track][leg.track], railway.subdivision(leg.track[0])
    points, clearance = subdivision.named(leg.points), subdivision.named(leg.clearance)
    extent = names.listed(subdivision.between(*run) for run in track.runs)
    run, column = track.run_at(leg.points), leg.clearance_column
    if leg.points == leg.clearance:
        detail = f"The clearance point of {switch.name} is at its points, {points}. Give where the tracks are clear."
    elif not run:
        column, detail = leg.points_column, f"{switch.name} at {points} is off {track.name}, which runs from {extent}."
    elif _faces_the_end(switch, leg, track, run):
        detail = (
            f"The clearance point of {switch.name}, {clearance}, is on the wrong side of its points at {points}: "
            f"{track.name} runs from {extent}."
        )
    elif not run[0] <= leg.clearance <= run[1]:
        detail = f"The clearance point of {switch.name}, {clearance}, is off {track.name}, which runs from {extent}."
    else:
        return True
    report.refuse(*blame(column, switch, track), detail)
    return False


def _faces_the_end(switch: Switch, leg: Leg, track: Track, run: tuple[int, int]) -> bool:
    below, above = leg.points - run[0], run[1] - leg.points
    ahead, behind = (above, below) if leg.clearance > leg.points else (below, above)
    to_main = track.kind == TrackKind.SIDING and switch.kind != SwitchKind.DIAMOND and leg != switch.legs[0]
    return ahead == 0 or (to_main and switch.other_mp is None and ahead < min(behind, _TAIL))


def _check_sidings(before: Railway, after: Railway, report: Report) -> None:
    was_joined, joined, unsure = _joined(before), _joined(after), after.subdivisions_in_doubt(Switch)
    for key, track in after.sound(Track):
        if track.kind != TrackKind.SIDING or key in joined or track.subdivision in unsure:
            continue
        detail = f"The siding {track.name} on {after.subdivision(track.subdivision).name} has no switch."
        if key in was_joined:
            report.refuse(*blame("name", track, after[Switch][was_joined[key]]), detail)
        elif Switch in after.imported and track != before[Track].get(key):
            report.refuse(track.source, "name", detail)
        else:  # Tracks imported by themselves must come before their switches.
            report.note(track.source, f"{detail} Import its switches next.")


def _joined(railway: Railway) -> dict[Key, Key]:
    """Each track that has a switch, with one of them."""
    switches = railway[Switch].items()
    return {leg.track: key for key, switch in switches if switch.kind != SwitchKind.DIAMOND for leg in switch.legs}
