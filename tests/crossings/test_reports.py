import pytest
from django.db import InternalError, ProgrammingError, transaction

from crossings.models import Call, Malfunction
from railroad import territory
from railroad.models import Crossing, Stretch
from tests.crossings.calls import MILL_ROAD
from tests.railway import T1, T2


def governing(report):
    return report.ok["instruction"]["governing"]


def test_one_call_issues_the_bulletin_lists_the_trains_and_gives_the_police_number(shift, calls):
    shift.grant(shift.proceed(T1, "MP 12", "MP 28"))
    shift.proceed(T2, "MP 35", "MP 40").ok

    report = calls.report("false_activation").ok

    [line] = calls.lines(report)
    assert (line["mph"], line["head_end"], line["track"], line["from"], line["to"]) == (0, True, "", "25.0", "25.0")
    assert "False activation at Mill Road" in line["wording"]
    assert line["wording"].endswith("Sound the horn.")
    assert [(each["holder"], each["acknowledged_at"]) for each in report["notices"]] == [(T1, None)]
    assert report["police_phone"] == "907-555-0101"
    shift.acknowledge_notices(T1)
    assert calls.now(report)["notices"][0]["acknowledged_by"] == "Dora Diaz"


def test_flaggers_arriving_and_leaving_supersede_the_line_and_tell_the_train_each_time(shift, calls):
    shift.grant(shift.proceed(T1, "MP 12", "MP 28"))
    report = calls.report().ok

    assert governing(calls.protect(report, "each_direction")) == "stop_then_flagger"
    calls.protect(report, "each_direction").ok
    assert governing(calls.protect(report, "none")) == "stop_and_flag"

    assert [(line["state"], line["superseded_by"]) for line in calls.lines(report)] == [
        ("voided", 2),
        ("voided", 3),
        ("issued", None),
    ]
    [waiting] = shift.notices(T1, bulletin=report["bulletin"])
    assert "line 3, Form A" in waiting["text"]
    assert [each["id"] for each in calls.now(report)["notices"]] == [waiting["id"]]


def test_a_system_stays_out_of_service_until_someone_says_that_it_is_back(calls):
    report = calls.report("false_activation").ok
    calls.protect(report, out_of_service=True).ok
    assert calls.protect(report).ok["instruction"]["federal"] == "stop_and_flag"
    assert calls.protect(report, out_of_service=False).ok["instruction"]["federal"] == "15_mph"


def test_under_the_federal_table_the_line_carries_its_speed(calls):
    calls.use_federal_table()
    report = calls.report().ok
    calls.protect(report, "some").ok
    calls.protect(report, officer=True).ok
    assert [line["mph"] for line in calls.lines(report)] == [0, 15, 49]


def test_a_change_of_table_marks_an_open_report_until_its_bulletin_is_reissued(calls):
    calls.use_federal_table()
    report = calls.report("false_activation").ok
    calls.use_federal_table(False)

    assert (governing(calls.now(report)), calls.now(report)["outdated"]) == ("15_mph", True)
    reissued = calls.act(report, "reissue")
    assert (governing(reissued), reissued["outdated"], calls.lines(report)[-1]["mph"]) == ("stop_and_flag", False, 0)


def test_a_second_call_joins_the_report_and_only_a_worse_kind_changes_it(shift, calls):
    first = calls.report("partial_activation").ok
    lesser = calls.report("false_activation", mp="25", subdivision="coast").ok
    assert (lesser["id"], lesser["kind"], len(calls.lines(first))) == (first["id"], "partial_activation", 1)

    worse = calls.report("activation_failure").ok
    assert (worse["id"], worse["bulletin"], worse["kind"]) == (first["id"], first["bulletin"], "activation_failure")
    assert (len(worse["calls"]), len(calls.lines(first))) == (3, 2)
    told = [event for event in shift.events() if event.startswith("malfunction.")]
    assert told == ["malfunction.reported", "malfunction.joined", "malfunction.upgraded"]


def test_a_caller_in_doubt_is_treated_as_reporting_an_activation_failure(calls):
    report = calls.report("not_sure").ok
    assert (report["kind"], report["calls"][0]["kind"]) == ("activation_failure", "not_sure")


def test_clearing_a_vehicle_leaves_the_failed_gates_protected(calls):
    gates, vehicle = calls.report().ok, calls.report("obstruction").ok
    assert vehicle["wording"].startswith("Stop. Do not move")
    calls.repair(vehicle).ok
    assert [calls.lines(each)[-1]["state"] for each in (gates, vehicle)] == ["issued", "voided"]


def test_a_milepost_that_rounds_to_a_crossing_means_it_unless_another_street_is_named(calls):
    first = calls.report().ok
    for given in ({"mp": "25.05"}, {"mp": "24.96", "highway": "mill"}):
        assert calls.report(subdivision="Coast", **given).ok["id"] == first["id"]
    for given in ({"mp": "25.06"}, {"mp": "25.02", "highway": "Farm Lane"}):
        assert calls.report(subdivision="Coast", **given).ok["crossing_id"] is None


def test_flaggers_who_are_left_out_are_taken_to_have_gone(calls):
    report = calls.protect(calls.report().ok, "each_direction").ok
    changed = calls.act(report, "protection", officer=True).ok
    assert (changed["flaggers"], changed["instruction"]["governing"]) == ("none", "stop_and_flag")


def test_the_journal_finds_trouble_by_its_milepost(shift, calls):
    calls.report().ok
    shift.post("signal-reports/", {"kind": "broken_rail", "subdivision": "Coast", "from": "25"}).ok
    found = {each["event"] for each in shift.get("audit/", "sam", subdivision="Coast", milepost="25").ok["results"]}
    assert found >= {"malfunction.reported", "signal_trouble.reported"}


def test_only_a_tested_repair_ends_the_bulletin(shift, calls):
    report = calls.report().ok
    shift.on_line({"id": report["bulletin"]}, "void").refused("protects_a_report")
    calls.repair(report, tested=False).refused("not_tested")
    calls.repair(report, repaired_by="nobody").invalid("repaired_by")
    warrant = shift.proceed(T1, "MP 12", "MP 28").ok
    assert warrant["bulletins"] == [report["bulletin"]]

    assert calls.repair(report).ok["state"] == "repaired"
    assert shift.notices(T1, kind="bulletin_void")
    calls.repair(report).refused("wrong_state")
    calls.protect(report, "some").refused("wrong_state")
    assert calls.report().ok["id"] != report["id"]


def test_a_report_by_milepost_alone_is_taken(calls):
    report = calls.report(subdivision="Quarry", mp="Q3.2", highway="Pit Lane").ok
    assert (report["place"], report["crossing"], report["police_phone"]) == ("Pit Lane at MP Q3.2", "", None)
    assert calls.report(subdivision="Quarry", mp="MP q3.20").ok["id"] == report["id"]


def test_two_crossings_at_one_milepost_with_no_dot_number_have_a_report_each(calls):
    coast = Crossing.objects.get(dot_number=MILL_ROAD).subdivision
    lanes = [Crossing.objects.create(subdivision=coast, name=name, position=40_000) for name in ("East", "West")]
    territory.mark_changed()
    assert [calls.report(crossing_id=lane.id).ok["highway"] for lane in lanes] == ["East", "West"]


def test_a_crossing_in_a_gap_in_the_track_is_protected_from_the_nearest_track(calls):
    Stretch.objects.filter(track__subdivision__name="Upland").update(high=20_000)
    territory.mark_changed()
    [line] = calls.lines(calls.report(subdivision="Upland", mp="U21").ok)
    assert line["from"] == "U20.0"
    assert "MP U21" in line["text"]


@pytest.mark.parametrize(
    ("where", "field", "words"),
    [
        ({"crossing": "999001A"}, "crossing", "check letter"),
        ({"crossing": "004322C"}, "crossing", "by subdivision and milepost"),
        ({"crossing": ""}, "crossing", "DOT number"),
        ({"crossing_id": 987654}, "crossing_id", "that id"),
        ({"mp": "25"}, "subdivision", "both"),
        ({"subdivision": "Coast", "mp": "121"}, "mp", "MP 0 to MP 120"),
    ],
)
def test_a_place_that_cannot_be_found_is_explained(calls, where, field, words):
    assert words in calls.report(**where).invalid(field)["errors"][0]["detail"]


def test_anyone_may_report_but_only_the_desk_may_ease_the_protection(calls):
    report = calls.report(user="amy", reporter="employee").ok
    assert report["calls"][0]["caller_name"] == "Amy Adams"
    for user in ("amy", "dean", "sam"):
        assert calls.report(user=user).ok["id"] == report["id"]
        assert calls.protect(report, "each_direction", user=user).status == 403
        assert calls.repair(report, user=user).status == 403


def test_an_employee_reads_only_their_own_part_of_their_own_reports(shift, calls):
    shift.proceed(T1, "MP 12", "MP 28").ok
    report = calls.report(caller_name="Ida Lund", caller_phone="907-555-0177").ok
    assert shift.get(f"malfunctions/{report['id']}/", "amy").status == 404
    assert shift.get("malfunctions/", "amy")["results"] == []

    own = calls.report(user="amy").ok
    assert ([call["taken_by"] for call in own["calls"]], own["duties"], own["notices"]) == (["amy"], [], [])


@pytest.mark.parametrize(
    ("search", "found"),
    [
        ("999-001 t", ["Mill Road"]),
        ("9990", ["Mill Road", "Shore Road"]),
        ("road shore", ["Shore Road"]),
        ("MP 24.2", ["Mill Road"]),
        ("23.9", []),
        ("%", []),
    ],
)
def test_anyone_finds_a_crossing_by_number_street_or_milepost(shift, search, found):
    assert [each["name"] for each in shift.get("crossings/", "amy", q=search).ok["results"]] == found


def test_a_search_with_a_wrong_check_letter_says_so(shift):
    assert "check letter" in shift.get("crossings/", q="999001B").invalid("q")["errors"][0]["detail"]


def test_the_database_keeps_a_closed_record_as_it_is(calls):
    calls.repair(calls.report().ok).ok
    for change in (lambda: Malfunction.objects.update(repaired_at=None), Call.objects.all().delete):
        with pytest.raises((InternalError, ProgrammingError), match="pgtrigger"), transaction.atomic():
            change()


def test_a_list_of_reports_takes_the_same_queries_however_long(shift, calls, django_assert_max_num_queries):
    for mp in range(12, 18):
        calls.report(subdivision="Coast", mp=str(mp)).ok
    with django_assert_max_num_queries(5):
        assert len(shift.get("malfunctions/", open="true")["results"]) == 6
