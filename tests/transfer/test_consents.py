import pytest

from audit.models import Entry
from tests.railway import T1
from tests.shift import limit, lined
from tests.transfer.steps import answer, queue

NEEDED = "consent_needed"


@pytest.fixture(autouse=True)
def _dean_has_the_north_desk(shift):
    shift.post("desks/North/take/", user="dean").ok


def across(shift, last="U5", **more):
    legs = limit("MP 62", "Dune Jct", "proceed"), limit("Dune Jct", last, "proceed", on="Upland")
    return shift.issue(T1, *legs, **more)


def test_an_authority_crosses_to_another_desk_only_with_its_consent(shift):
    refusal = across(shift).refused(NEEDED)
    assert shift.get("authorities/", live="true").ok["results"] == []
    assert queue(shift) == queue(shift, "North") == ["Consent requested"]
    assert answer(shift, refusal, user="dora").status == 403
    assert "Upland, Main between" in answer(shift, refusal).ok["text"]
    across(shift, "U9").refused(NEEDED)
    authority = across(shift).ok
    entry = Entry.objects.get(event="boundary.consented")
    assert (entry.subject, entry.subdivisions) == (f"authority:{authority['id']}", ["Coast", "Upland"])
    shift.grant(authority)
    assert shift.release(authority, user="dean", switches=lined("Dune Jct")).ok["state"] == "released"
    across(shift).refused(NEEDED)


def test_consent_reserves_nothing_and_overrides_no_conflict(shift):
    answer(shift, across(shift)).ok
    shift.work("amy", "U2", "U3", on="Upland", user="dean").ok
    assert across(shift)["conflicts"][0]["holder"] == "amy"


def test_consent_goes_with_the_dispatcher_who_gave_it(shift):
    answer(shift, across(shift)).ok
    shift.post("desks/North/leave/", user="dean").ok
    assert "which nobody has" in across(shift)["detail"]
    shift.post("desks/North/take/").ok
    across(shift).ok
    assert "boundary.consented" not in shift.events()


def test_a_dispatcher_cannot_ask_for_track_wholly_on_another_desk(shift):
    assert shift.work("amy", "U2", "U3", on="Upland").status == 403


def test_a_trainee_who_shortens_an_authority_across_the_boundary_needs_both_words(shift, make_trainee):
    answer(shift, across(shift)).ok
    held = shift.grant(across(shift))
    make_trainee()
    needed = across(shift, "U3", voids=held)["conflicts"]
    assert [each["kind"] for each in needed] == ["countersignature", "consent"]
    shift.post(f"approvals/{needed[0]['approval']}/give/", user="dean").ok
    answer(shift, across(shift, "U3", voids=held).refused(NEEDED)).ok
    across(shift, "U3", voids=held).ok
