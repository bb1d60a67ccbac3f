import pytest
from django.db import DatabaseError, connection, transaction
from django.test.utils import CaptureQueriesContext

from ontrack.models import Briefing, Challenge, Checklist, Protection
from railroad.models import Employee

PAGES = {
    "briefings": "briefings",
    "protections": "protections",
    "trips": "check-ins",
    "challenges": "challenges",
    "checklists": "checklists",
}
MARKUP = "<img src=x onerror=alert(1)>"


def one_of_each(crew, user="amy"):
    """Bob has a part in all but the checklist."""
    return {
        "briefings": crew.brief(user=user, work=MARKUP).ok,
        "protections": crew.watch(user=user, place_of_safety=MARKUP).ok,
        "trips": crew.set_out(user=user, contact="bob", location=MARKUP).ok,
        "challenges": crew.challenge(user=user, reason=MARKUP).ok,
        "checklists": crew.inspect(user=user, unit=MARKUP).ok,
    }


@pytest.mark.parametrize(
    ("user", "hidden"),
    [("amy", []), ("sam", []), ("bob", ["checklists"]), ("dora", ["challenges"]), ("cal", list(PAGES))],
)
def test_a_record_is_read_only_by_those_with_a_part_in_it_and_the_office(crew, client, user, hidden):
    made = one_of_each(crew)
    client.force_login(Employee.objects.get(username=user))
    own = crew.get("current", user).ok
    for kind, record in made.items():
        shown, link = kind not in hidden, f"/safety/{PAGES[kind]}/{record['id']}/"
        assert len(crew.get(kind, user).ok["results"]) == shown
        assert len(own[kind]) == (shown and user in ("amy", "bob"))
        page, listed = client.get(link), client.get(f"/safety/{PAGES[kind]}/").text
        assert crew.get(f"{kind}/{record['id']}", user).status == page.status_code == (200 if shown else 404)
        assert (link in listed, "&lt;img src=x" in page.text) == (shown, shown)
        assert MARKUP not in page.text + listed


def test_more_records_take_no_more_queries(crew, client):
    def queries():
        with CaptureQueriesContext(connection) as seen:
            crew.get("current", "bob").ok
            for kind, page in PAGES.items():
                crew.get(kind, "sam").ok
                assert client.get(f"/safety/{page}/").status_code == 200
        return len(seen)

    client.force_login(Employee.objects.get(username="sam"))
    one_of_each(crew)
    queries()
    few = queries()
    one_of_each(crew, "cal")
    assert queries() == few


def test_the_database_refuses_to_reword_a_record(crew):
    one_of_each(crew)
    for model in (Briefing, Protection, Challenge, Checklist):
        with pytest.raises(DatabaseError), transaction.atomic():
            model.objects.update(location="Elsewhere")


def test_records_are_found_by_employee_or_place(crew, client):
    crew.inspect().ok
    crew.inspect(user="bob", location="Dune").ok
    assert [each["author"] for each in crew.get("checklists", "sam", author="BOB").ok["results"]] == ["bob"]
    client.force_login(Employee.objects.get(username="sam"))
    found = client.get("/safety/checklists/", {"q": "dune\0"}).text
    assert ("Bob Burke" in found, "Amy Adams" in found) == (True, False)
    assert client.get("/safety/nothing/").status_code == 404
    assert "NOT AUTHORITY" in client.get("/safety/train-activity/").text
