from tests.railway import T1, T2, T3
from tests.shift import joint, lined


def reversed_lines(authority):
    return [text for key, text in authority.texts.items() if key.startswith("switch_reversed")]


def test_a_switch_reported_reversed_is_recorded_though_the_release_is_refused(shift):
    warrant = shift.grant(shift.work("amy", "8", "14"))
    shift.release(warrant, switches=lined("NSS Ash", position="reversed")).refused("switch_not_normal")
    assert [each["switch"] for each in shift.get("hazards/", live="true")["results"]] == ["NSS Ash"]
    shift.release(warrant, switches=[]).refused("switch_not_normal")
    shift.release(warrant, switches=lined("NSS Ash")).ok
    assert reversed_lines(shift.proceed(T1, "3", "18")) == []


def test_it_is_recorded_whatever_else_was_wrong_with_the_release(shift):
    warrant = shift.grant(shift.work("amy", "8", "14"))
    switches = lined("Nowhere") + lined("NSS Ash", position="reversed")
    shift.release(warrant, switches=switches).invalid("switches[0].name")
    shift.release(warrant, number=0, switches=lined("SSS Ash", position="reversed")).refused("release_mismatch")
    assert [each["switch"] for each in shift.get("hazards/", live="true")["results"]] == ["NSS Ash", "SSS Ash"]


def test_a_release_does_not_restore_a_switch_that_was_reversed_after_the_holder_gave_it_up(shift):
    train = shift.grant(shift.proceed(T1, "3", "28"))
    shift.release_part(train, "3", "15").ok
    shift.report_switch("SSS Ash", "reversed").ok
    shift.release(train, switches=lined("SSS Ash")).ok
    assert reversed_lines(shift.proceed(T2, "3", "18"))


def test_a_replacement_does_not_shed_the_duty_to_restore_a_switch(shift):
    old = shift.grant(shift.work("amy", "8", "14"))
    shift.report_switch("SSS Ash", "reversed", by="amy").ok
    shift.work("amy", "12", "14", voids=old).refused("switch_not_normal")
    shift.release(shift.grant(shift.work("amy", "8", "16", voids=old))).refused("switch_not_normal")


def test_a_switch_left_reversed_by_permission_outlives_the_warrant_until_reported_normal(shift):
    shift.work("amy", "12", "14", may_leave_reversed=["SSS Ash"]).refused("switch_not_held")
    warrant = shift.grant(shift.work("amy", "8", "14", may_leave_reversed=["SSS Ash"]))
    shift.release(warrant, switches=lined("SSS Ash", position="reversed")).ok
    over_it = shift.grant(shift.proceed(T1, "3", "18"))
    assert reversed_lines(over_it) == ["SSS Ash is reversed. Stop short of it and line it for your movement."]
    assert reversed_lines(shift.proceed(T2, "20", "25")) == []
    shift.release(over_it).ok
    shift.report_switch("SSS Ash", "normal", user="cal").ok
    assert reversed_lines(shift.proceed(T3, "3", "18")) == []
    assert [each["position"] for each in shift.get("switch-reports/")["results"]] == ["reversed", "normal"]


def test_everyone_who_holds_a_switch_is_told_when_it_is_reversed_even_across_a_junction(shift):
    shift.proceed(T1, "Q5", "Q0", on="Quarry").ok
    shift.proceed(T2, "12", "20").ok
    shift.report_switch("Cove Jct", "reversed").ok
    assert [len(shift.notices(train, kind="switch_reversed")) for train in (T1, T2)] == [1, 0]


def test_no_switch_is_left_reversed_inside_an_overlap(shift):
    shift.work("amy", "8", "14", may_leave_reversed=["SSS Ash"], **joint("bob", "8", "12")).refused(
        "reversed_in_overlap"
    )
    shift.proceed(T1, "3", "18", may_leave_reversed=["SSS Ash"]).ok
    assert shift.work("amy", "8", "14", behind=[T1]).refused("overlap", by=T1)["rule"] == "8.3"


def test_a_release_cannot_restore_a_switch_that_its_holder_was_never_near(shift):
    shift.report_switch("SSS Beech", "reversed").ok
    shift.release(shift.grant(shift.work("amy", "8", "14")), switches=lined("SSS Beech")).refused("switch_not_held")


def test_an_employee_reports_a_switch_only_in_their_own_name(shift):
    assert shift.report_switch("SSS Ash", "normal", by="cal", user="amy").status == 403


def test_damage_and_derails_are_protected_until_cleared(shift):
    shift.report_switch("SSS Ash", "damaged").ok
    shift.report_switch("SSS Ash", "normal").ok
    derail = {
        "kind": "derail_set",
        "subdivision": "Coast",
        "track": "Main",
        "from": "6",
        "to": "6",
        "reported_by": "cal",
    }
    shift.post("hazards/", derail).ok
    assert {"switch_damaged_1", "derail_set_1"} <= set(shift.proceed(T1, "6", "18").texts)
    for hazard in shift.get("hazards/", live="true")["results"]:
        shift.post(f"hazards/{hazard['id']}/clear/", {"reported_by": "cal"}).ok
    assert list(shift.proceed(T1, "6", "18").texts) == ["address", "limit_1", "summary"]


def test_an_overrun_alarms_the_holder_ahead_and_closes_that_track(shift):
    train = shift.grant(shift.proceed(T1, "12", "18"))
    shift.work("amy", "22", "24").ok
    shift.work("bob", "3", "8").ok
    shift.act(train, "overrun", location="Nowhere").invalid("location")
    overrun = shift.act(train, "overrun", location="19").ok
    assert [len(shift.notices(name)) for name in ("amy", "bob", "sam")] == [1, 0, 1]
    shift.work("cal", "18.5", "21").refused("overrun", by=T1)
    shift.post(f"hazards/{overrun['id']}/clear/", {"reported_by": "cal"}).refused("not_the_holder")
    shift.post(f"hazards/{overrun['id']}/clear/", {"reported_by": T1}).ok
    shift.work("cal", "18.5", "21").ok
