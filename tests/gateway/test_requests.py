import io
import re

import pytest
from django.core.management import call_command

from authorities.models import Authority
from notices import services as notices
from tests.railway import T1, T2
from tests.shift import limit

WARRANT = {"kind": "track_warrant", "holder": T1, "limits": [limit("3", "8", "proceed")]}


def test_only_the_dispatcher_at_the_desk_issues(shift):
    assert [shift.post("authorities/", WARRANT, user).status for user in (None, "amy", "sam", "dean")] == [
        401,
        403,
        403,
        403,
    ]
    assert shift.proceed(T1, "U1", "U5", on="Upland").status == 403
    shift.post("desks/South/take/", user="dean").refused("desk_taken")
    shift.post("desks/north/take/", user="dean").ok
    shift.proceed(T1, "U1", "U5", on="Upland", user="dean").ok


def test_a_retry_replays_the_first_answer_even_a_refusal(shift):
    first = shift.post("authorities/", WARRANT, key="a").ok
    again = shift.post("authorities/", dict(reversed(WARRANT.items())), key="a")
    assert (again.status, again) == (201, first)
    assert shift.proceed(T1, "3", "9", key="a").status == 422
    assert shift.post("trains/", {"name": "CPR 9"}, "dean", key="a").status == 201
    refusal = shift.proceed(T2, "3", "8", key="b").refused("overlap")
    shift.act(first, "cancel").ok
    assert shift.proceed(T2, "3", "8", key="b") == refusal
    assert (Authority.objects.count(), shift.events().count("authority.refused")) == (1, 1)


def test_a_fault_halfway_leaves_no_record_and_frees_the_key(shift, monkeypatch):
    before = shift.events()
    with monkeypatch.context() as patch:
        patch.setattr(notices, "set_deadline", lambda *args: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            shift.post("authorities/", WARRANT, key="a")
    assert (Authority.objects.count(), shift.events()) == (0, before)
    shift.proceed(T2, "3", "8", key="a").ok


@pytest.mark.parametrize(
    ("changed", "field"),
    [
        ({"kind": "warrant"}, "kind"),
        ({"kind": ["track_warrant"]}, "kind"),
        ({"holder": None}, "holder"),
        ({"holder": "a\x00b"}, "holder"),
        ({"holder": "x" * 81}, "holder"),
        ({"limits": []}, "limits"),
        ({"limits": "3 to 8"}, "limits"),
        ({"limits": [None]}, "limits[0]"),
        ({"limits": [limit("3", "8")] * 21}, "limits"),
        ({"limits": [limit("3", "8", None)]}, "limits[0].movement"),
        ({"limits": [limit({}, "8")]}, "limits[0].from"),
        ({"until": "2030-01-01T12:00"}, "until"),
        ({"until": "9999-12-31T23:59:59-12:00"}, "until"),
        ({"until": 5}, "until"),
        ({"voids": 2**70}, "voids"),
        ({"instructions": ["\u202eevil"]}, "instructions[0]"),
        ({"joint_with": [{"holder": T1, "from": "3", "to": "8"}]}, "joint_with[0].holder"),
    ],
)
def test_bad_input_is_a_400_that_names_the_field(shift, changed, field):
    answer = shift.post("authorities/", WARRANT | changed).invalid(field)
    assert answer.response["Content-Type"] == "application/problem+json"
    assert not Authority.objects.exists()


def test_a_misspelt_field_is_never_dropped(shift):
    answer = shift.post("authorities/", WARRANT | {"at_last_piont": "clear_main"}).invalid("at_last_piont")
    assert answer["detail"].endswith("Did you mean at_last_point?")


@pytest.mark.parametrize(
    ("content", "status"),
    [
        (b"{", 400),
        (b"[]", 400),
        (b"\xff\xfe\xfd", 400),
        (b"[" * 100_000, 400),
        (b'{"\\ud800": 1}', 400),
    ],
    ids=["cut off", "a list", "not text", "deep", "half a character"],
)
def test_a_body_that_is_no_request_is_refused(shift, content, status):
    response = shift.client("dora").post(
        "/api/v1/authorities/", content, content_type="application/json", HTTP_IDEMPOTENCY_KEY="k"
    )
    assert (response.status_code, response.json()["status"]) == (status, status)


@pytest.mark.parametrize("path", ["authorities/999/", f"authorities/{10**30}/", "nothing/", "authorities"])
def test_what_is_not_there_is_a_404_problem(shift, path):
    assert shift.get(path)["status"] == 404


@pytest.mark.parametrize("header", ["Token nonsense", "Token", "Token \xff\xfe", "Basic x"])
def test_a_bad_token_is_a_401(shift, client, header):
    assert client.get("/api/v1/me/", headers={"Authorization": header}).status_code == 401


def test_a_fault_of_ours_is_a_problem_document_too(shift, monkeypatch):
    monkeypatch.setattr(notices, "set_deadline", lambda *args: 1 / 0)
    client = shift.client("dora")
    client.raise_request_exception = False
    response = client.post("/api/v1/authorities/", WARRANT)
    assert (response.status_code, response.json()["code"]) == (500, "server_error")


def test_a_query_with_too_many_parameters_is_a_400_problem(shift):
    assert shift.client("dora").get("/api/v1/trains/?" + "a=1&" * 1001).json()["code"] == "invalid"


@pytest.mark.parametrize("accept", ["text/csv", "application/problem+json", ";;"])
def test_no_accept_header_is_refused(shift, accept):
    assert shift.client("sam").get("/api/v1/audit/export/", headers={"Accept": accept}).status_code == 200


@pytest.mark.parametrize("day", ["0001-01-01", "9999-12-31"])
def test_a_far_off_day_is_a_400(shift, day):
    asked = {"subdivision": "Coast", "from": "3", "to": "4", "time_from": "0800", "time_until": "1600"}
    shift.post("form-b-requests/", asked | {"first_day": day}, "amy").invalid("first_day")


def test_a_list_is_paged_by_key(shift):
    page = shift.get("trains/", limit=2)
    rest = shift.client("dora").get(page["next"]).json()
    assert ([train["name"] for train in page["results"] + rest["results"]], rest["next"]) == (
        ["CPR 1", "CPR 2", "CPR 3"],
        None,
    )


def test_a_train_cannot_take_a_name_that_is_in_use(shift):
    assert shift.post("trains/", {"name": "arr4001"})["name"] == "ARR 4001"
    for name in ("ARR 4001", "Amy"):
        shift.post("trains/", {"name": name}).invalid("name")


def test_the_openapi_document_is_valid_and_its_page_needs_no_other_host(shift, client):
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=io.StringIO())
    assert "/api/v1/authorities/{id}/release-part/" in client.get("/api/v1/schema/?format=json").json()["paths"]
    sources = re.findall(r'(?:src|href)="([^"]+)"', client.get("/api/v1/docs/").text)
    assert len(sources) > 2
    assert all(re.match("/[^/]", source) for source in sources), sources
