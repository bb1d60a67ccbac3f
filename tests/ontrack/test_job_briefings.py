from datetime import timedelta

from django.utils import timezone

from railroad.models import Employee
from tests.ontrack.forms import on
from tests.railway import T1
from tests.shift import joint, later


def test_a_briefing_is_complete_only_when_every_worker_has_acknowledged(crew, shift):
    shift.grant(shift.work("amy", "15", "25"))
    workers = [{"employee": "bob"}, {"employee": "cal", "acknowledged": True}, {"contractor": "Pat"}]
    briefing = crew.brief(workers=workers).ok
    assert (briefing["complete"], briefing["warnings"]) == (False, [])
    path, pat = f"briefings/{briefing['id']}/acknowledge", {"worker": briefing["workers"][2]["id"]}
    assert not crew.post(path, user="bob").ok["complete"]
    assert [crew.post(path, pat, user).status for user in ("bob", "sam", "dora", "eve")] == [403, 403, 403, 404]
    crew.post(path).invalid("worker")
    done = crew.post(path, pat).ok
    assert (done["standing"], [each["via"] for each in done["workers"]]) == (
        ["effect", "Complete"],
        ["device", "spoken", "spoken"],
    )
    crew.post(path, pat).ok
    assert shift.events().count("briefing.acknowledged") == 2


def test_each_worker_hears_of_it_through_their_feed(crew, shift):
    subject = f"briefing:{crew.brief().ok['id']}"
    heard = {user: [each["subject"] for each in shift.get("sync/", user).ok["results"]] for user in ("bob", "cal")}
    assert heard == {"bob": [subject], "cal": []}


def test_it_warns_of_authority_that_was_not_in_effect_over_all_the_limits(crew, shift):
    warrant = shift.work("amy", "15", "25").ok
    assert "was not in effect" in crew.brief().ok["warnings"][0]
    shift.grant(warrant)
    assert crew.brief().ok["warnings"] == []
    assert crew.brief(to="26").ok["standing"][0] == "alarm"
    assert crew.brief(protection="foul_time", until=later(hours=1)).ok["warnings"]
    assert crew.brief(user="cal").ok["warnings"]
    shift.act(warrant, "shares", employee="cal").ok
    assert crew.brief(user="cal").ok["warnings"] == []


def test_a_form_b_counts_once_it_is_compared(crew, shift):
    form_b, said = shift.form_b("amy", "15", "25").ok, {"protection": "form_b", "until": later(hours=1)}
    assert crew.brief(**said).ok["warnings"]
    shift.on_line(form_b, "confirm", by="amy").ok
    assert crew.brief(**said).ok["warnings"] == []


def test_it_warns_only_where_the_authority_is_joint(crew, shift):
    shift.grant(shift.work("amy", "15", "25", **joint("cal", "22", "25")))
    assert crew.brief().ok["warnings"] == []
    assert "21.4.1 A" in crew.brief(to="23").ok["warnings"][0]


def test_it_warns_of_authority_to_proceed_and_of_a_train_not_yet_seen_to_pass(crew, shift):
    shift.grant(shift.proceed("cal", "40", "46"))
    assert "work between" in crew.brief(**on("41", "42"), user="cal").ok["warnings"][0]
    shift.grant(shift.proceed(T1, "15", "28"))
    warrant = shift.grant(shift.work("amy", "18", "25", behind=[T1]))
    assert f"{T1} was not on record as having passed" in crew.brief().ok["warnings"][0]
    shift.act(warrant, "passage", train=T1, engine_number=T1).ok
    assert crew.brief().ok["warnings"] == []


def test_it_warns_of_a_time_limit_left_out_or_later_than_the_authoritys(crew, shift, time_machine):
    time_machine.move_to(timezone.now(), tick=False)
    shift.grant(shift.work("amy", "15", "25", until=later(minutes=60)))
    warned = [bool(crew.brief(until=later(minutes=minutes)).ok["warnings"]) for minutes in (59, 60, 61)]
    assert warned == [False, False, True]
    assert "21.3.1" in crew.brief().ok["warnings"][0]


def test_a_late_briefing_is_judged_as_of_its_own_time_and_is_recorded_once(crew, shift, time_machine):
    warrant = shift.grant(shift.work("amy", "15", "25"))
    made_at = later()
    time_machine.move_to(timezone.now() + timedelta(hours=3))
    shift.release(warrant).ok
    first, again = (crew.brief(made_at=made_at, key="queued").ok for _ in range(2))
    assert (first["id"], first["made_at"], first["warnings"]) == (again["id"], made_at, [])
    assert crew.brief().ok["warnings"]
    crew.brief(made_at=later(hours=1)).invalid("made_at")


def test_an_adjacent_track_that_will_be_fouled_needs_its_own_protection(crew, shift):
    shift.grant(shift.work("amy", "5", "15"))
    here, siding = on("9", "12"), {"track": "ash siding"}
    assert "Ash Siding runs beside" in crew.brief(**here).ok["warnings"][0]
    clear = crew.brief(**here, adjacent=[siding]).ok
    assert clear["warnings"] == []
    assert {"label": "Adjacent: Ash Siding", "text": "No protection. Do not foul it."} in clear["facts"]
    crew.brief(**here, adjacent=[siding | {"will_be_fouled": True}]).refused("adjacent_unprotected")
    tamper = siding | {"machines": "Tamper", "protection": "train_approach_warning"}
    crew.brief(**here, adjacent=[tamper], warning_method="Horn").refused("warning_protects_people_only")
    tamper["protection"] = "track_warrant"
    crew.brief(**here, adjacent=[tamper]).invalid("machine_zone")
    assert "Ash Siding between" in crew.brief(**here, adjacent=[tamper], machine_zone="15 feet").ok["warnings"][0]


def test_an_incomplete_or_unlawful_briefing_is_turned_back(crew):
    crew.brief(protection="individual_train_detection").refused("not_a_lone_worker")
    crew.brief(protection="train_approach_warning").invalid("warning_method")
    crew.brief(protection="foul_time").invalid("until")
    crew.brief(workers=[]).invalid("workers")
    crew.brief(workers=[{"employee": "bob"}, {"employee": "BOB"}]).invalid("workers")
    for worker in ({}, {"employee": "nobody"}, {"employee": "amy"}, {"employee": "CPR 1"}):
        crew.brief(workers=[worker]).invalid("workers[0].employee")
    crew.brief(adjacent=[{"track": "Main"}]).invalid("adjacent")
    Employee.objects.filter(username="amy").update(qualified=False)
    crew.brief().refused("not_qualified")
    assert crew.get("briefings").ok["results"] == []


def test_a_follow_up_replaces_the_briefing_and_is_acknowledged_afresh(crew):
    first = crew.brief().ok
    again = {"follows": first["id"], "reason": "workers_joined"}
    crew.brief(follows=first["id"]).invalid("reason")
    crew.brief(**again, user="cal").invalid("follows")
    assert not crew.brief(**again).ok["complete"]
    assert crew.get(f"briefings/{first['id']}").ok["superseded"]
    crew.post(f"briefings/{first['id']}/acknowledge", user="bob").refused("briefed_again")
    crew.brief(**again).refused("briefed_again")


def test_a_lone_worker_is_reminded_of_the_briefing_until_there_is_one(crew):
    assert "21.3.2" in crew.lone().ok["warnings"][0]
    crew.brief_alone(protection="flag_protection").refused("not_a_lone_worker")
    briefing = crew.brief_alone().ok
    assert crew.post(f"briefings/{briefing['id']}/acknowledge", user="sam").ok["complete"]
    assert crew.lone().ok["warnings"] == []
