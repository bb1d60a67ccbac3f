from datetime import date

import pytest

from railroad.models import Employee
from rulebook.ontrack.challenges import verification_due
from tests.ontrack.forms import wait

GOOD_FAITH = {"kind": "good_faith", "topic": "shoving"}


def test_a_challenge_goes_through_review_to_a_final_decision(crew, shift):
    challenge = crew.challenge().ok
    assert "stay clear of the track" in challenge["rights"]
    assert "Foul Main 2" not in shift.notices("bob", kind="challenge")[0]["text"]
    crew.step(challenge, "overrule", "sam", note="It is safe").refused("step_not_open")
    assert crew.step(challenge, "refer", "bob").ok["state"] == "in_review"
    assert (shift.notices("bob"), len(shift.notices("sam"))) == ([], 1)
    crew.step(challenge, "overrule", "sam").invalid("note")
    decided = crew.step(challenge, "overrule", "sam", note="It is safe").ok
    assert (decided["state"], decided["rights"]) == ("directive_stands", "")
    assert (decided["standing"][0], shift.notices("sam")) == ("caution", [])
    crew.step(challenge, "protest", "amy", note="No").refused("step_not_open")
    assert "directive stands" in shift.notices("amy")[0]["text"]
    crew.step(challenge, "refer", "amy").refused("step_not_open")
    reviewed = crew.step(challenge, "manager_review", "sam", note="No change").ok
    assert (reviewed["state"], reviewed["open_steps"]["reviewer"]) == ("directive_stands", [])


def test_nobody_takes_the_other_sides_step(crew):
    challenge = crew.challenge().ok
    tries = [("accept_directive", "bob"), ("accept_directive", "sam"), ("uphold", "amy"), ("uphold", "cal")]
    assert [crew.step(challenge, step, user, note="So").status for step, user in tries] == [403, 403, 403, 404]
    assert crew.step(challenge, "uphold", "bob", note="Getting foul time").ok["state"] == "upheld"
    assert crew.step(crew.challenge().ok, "accept_directive", "amy").ok["state"] == "directive_accepted"


def test_a_compromise_needs_the_challengers_agreement_to_the_latest_offer(crew):
    challenge = crew.challenge().ok
    crew.step(challenge, "accept_compromise", "amy").refused("step_not_open")
    crew.step(challenge, "offer_compromise", "bob", note="Two watchmen").ok
    assert crew.step(challenge, "offer_compromise", "bob", note="One watchman").ok["state"] == "open"
    crew.step(challenge, "accept_compromise", "amy", note="Two watchmen").refused("offer_changed")
    assert crew.step(challenge, "accept_compromise", "amy", note="One watchman").ok["state"] == "compromise"


def test_a_good_faith_challenge_is_overruled_only_by_another_manager_who_tells_of_the_law(crew, shift):
    Employee.objects.filter(username="eve").update(role="supervisor")
    crew.challenge(kind="good_faith").invalid("topic")
    challenge = crew.challenge(**GOOD_FAITH, directed_by="sam").ok
    crew.step(challenge, "refer", "amy").ok
    said = {"note": "Within 6.5", "independent": True, "told_of_protection": True}
    assert crew.step(challenge, "overrule", "sam", **said).status == 403
    crew.step(challenge, "overrule", "eve", **said | {"independent": False}).refused("reviewer_not_independent")
    crew.step(challenge, "overrule", "eve", **said | {"told_of_protection": False}).refused("employee_not_told")
    assert crew.step(challenge, "overrule", "eve", **said).ok["state"] == "directive_stands"
    crew.step(challenge, "protest", "amy").invalid("note")
    protested = crew.step(challenge, "protest", "amy", note="Nobody was on the point").ok
    assert protested["steps"][-1]["text"] == "Amy Adams protested the decision: Nobody was on the point"
    assert "protested" in shift.notices("eve")[-1]["text"]


def test_a_challenge_that_is_ignored_reaches_the_supervisors(crew, shift, time_machine):
    crew.challenge().ok
    wait(time_machine, minutes=11)
    assert "challenged your directive" in shift.notices("sam")[0]["text"]


@pytest.mark.parametrize(
    ("raised", "due"), [("2027-01-01", "2027-03-02"), ("2028-01-31", "2028-03-01"), ("2027-12-15", "2028-01-30")]
)
def test_a_further_review_is_due_30_days_after_the_end_of_the_month(raised, due):
    assert verification_due(date.fromisoformat(raised)) == date.fromisoformat(due)


def test_a_further_review_that_was_asked_for_is_chased_until_it_is_written(crew, shift, time_machine):
    time_machine.move_to("2027-03-10T20:00:00+00:00")
    challenge = crew.challenge(**GOOD_FAITH).ok
    assert crew.step(challenge, "ask_verification", "amy").ok["verification_due"] == "2027-04-30"
    assert len(shift.notices("bob", kind="challenge")) == 1
    crew.step(challenge, "verify", "sam", note="Too soon").refused("step_not_open")
    crew.step(challenge, "accept_directive", "amy").ok
    wait(time_machine, days=51)
    assert ["further review" in each["text"] for each in shift.notices("sam")] == [True]
    assert crew.get(f"challenges/{challenge['id']}").ok["standing"][0] == "caution"
    wait(time_machine, days=1)
    assert crew.get(f"challenges/{challenge['id']}").ok["standing"][0] == "alarm"
    assert crew.step(challenge, "verify", "sam", note="Properly applied").ok["standing"][0] == "info"
    assert (len(shift.notices("amy")), shift.notices("sam")) == (1, [])


def test_a_dispatcher_reads_and_answers_a_challenge_to_their_own_directive(crew):
    challenge = crew.challenge(directed_by="dora").ok
    assert crew.step(challenge, "uphold", "dean", note="Yes").status == 404
    assert crew.step(challenge, "uphold", "dora", note="Yes").ok["state"] == "upheld"
