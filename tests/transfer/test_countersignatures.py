from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from audit.models import Entry
from claims.models import Piece
from tests.railway import T1
from tests.shift import lined
from tests.transfer.steps import answer, queue, report_malfunction

NEEDED = "countersignature_needed"


def release(shift):
    held = shift.grant(shift.work("amy", "MP 3", "MP 8"))
    return lambda: shift.release(held)


def part_release(shift):
    held = shift.grant(shift.proceed(T1, "MP 3", "MP 8"))
    return lambda: shift.release_part(held, "MP 3", "MP 5")


def replacement_that_drops_track(shift):
    held = shift.grant(shift.work("amy", "MP 3", "MP 8"))
    return lambda: shift.work("amy", "MP 5", "MP 9", voids=held)


def cancellation(shift):
    held = shift.work("amy", "MP 3", "MP 8").ok
    return lambda: shift.act(held, "cancel")


def void(shift):
    bulletin = shift.bulletin("A", "MP 3", "MP 8", mph=10).ok
    return lambda: shift.on_line(bulletin, "void")


def switch_restored(shift):
    shift.report_switch("SSS Ash", "reversed").ok
    return lambda: shift.report_switch("SSS Ash", "normal")


def end_of_a_ctc_listing(shift):
    listing = shift.list_train(T1, "MP 105", "MP 110").ok
    return lambda: shift.post(f"permits/{listing['id']}/end/", {"by": T1})


def crossing_repaired(shift):
    path = f"malfunctions/{report_malfunction(shift)['id']}/repair/"
    return lambda: shift.post(path, {"repaired_by": "cal", "action": "New battery.", "tested": True})


def crossing_restriction_eased(shift):
    shift.post("railroad/", {"federal_crossing_table": True}, "sam").ok
    path = f"malfunctions/{report_malfunction(shift)['id']}/protection/"
    return lambda: shift.post(path, {"flaggers": "each_direction", "officer": False})


def live():
    return set(Piece.objects.filter(freed_at=None).values_list("id", flat=True))


@pytest.mark.parametrize(
    "prepare",
    [
        release,
        part_release,
        replacement_that_drops_track,
        cancellation,
        void,
        switch_restored,
        end_of_a_ctc_listing,
        crossing_repaired,
        crossing_restriction_eased,
    ],
)
def test_a_trainee_adds_protection_alone_and_removes_it_only_when_countersigned(shift, make_trainee, prepare):
    make_trainee()
    remove = prepare(shift)
    before = live()
    refusal = remove().refused(NEEDED)
    assert shift.events()[-1] == "approval.requested"
    answer(shift, refusal).ok
    assert live() == before
    remove().ok
    assert live() != before
    entry = Entry.objects.latest("sequence")
    assert (entry.event, entry.actor, entry.data["by"]) == ("removal.countersigned", "dora", "dean")
    assert Entry.objects.filter(subject=entry.subject).count() > 1


def test_a_replacement_is_countersigned_as_it_is_issued_and_only_if_it_drops_track(shift, make_trainee):
    make_trainee()
    longer = shift.grant(shift.work("amy", "MP 3", "MP 9", voids=shift.grant(shift.work("amy", "MP 3", "MP 8"))))
    answer(shift, shift.work("amy", "MP 5", "MP 9", voids=longer).refused(NEEDED)).ok
    shift.grant(shift.work("amy", "MP 5", "MP 9", voids=longer))
    assert shift.now(longer)["state"] == "voided"


def test_a_worse_restriction_in_place_of_another_never_waits(shift, make_trainee):
    shift.post("railroad/", {"federal_crossing_table": True}, "sam").ok
    path = f"malfunctions/{report_malfunction(shift)['id']}/protection/"
    shift.post(path, {"flaggers": "some", "officer": False}).ok
    make_trainee()
    assert shift.post(path, {"flaggers": "none", "officer": False}).ok["instruction"]["governing"] == "stop_and_flag"


def test_a_hazard_told_with_a_waiting_release_is_recorded_at_once(shift, make_trainee):
    held = shift.grant(shift.work("amy", "MP 9", "MP 12", may_leave_reversed=["SSS Ash"]))
    make_trainee()
    said = {"switches": lined("SSS Ash", position="reversed")}
    refusal = shift.release(held, **said).refused(NEEDED)
    assert "hazard.reported" in shift.events()
    answer(shift, refusal).ok
    shift.release(held, **said).ok


def test_a_holder_needs_nobodys_countersignature(shift, make_trainee):
    held = shift.grant(shift.work("amy", "MP 3", "MP 8"))
    make_trainee()
    assert shift.release(held, user="amy").ok["state"] == "released"


def test_only_another_qualified_dispatcher_countersigns(shift, make_trainee):
    remove = release(shift)
    make_trainee()
    refusal = remove()
    assert [answer(shift, refusal, user=user).status for user in ("dora", "sam", "amy")] == [403] * 3
    answer(shift, refusal).ok
    make_trainee("dean")
    assert answer(shift, remove().refused(NEEDED)).status == 403


def test_it_is_for_the_request_as_stated_and_is_used_once(shift, make_trainee):
    held = shift.grant(shift.proceed(T1, "MP 3", "MP 8"))
    make_trainee()
    given = answer(shift, shift.release_part(held, "MP 3", "MP 5")).ok
    assert "Train complete: telemetry" in given["details"]
    shift.release_part(held, "MP 3", "MP 6").refused(NEEDED)
    shift.release_part(held, "MP 3", "MP 5", train_complete="inspected").refused(NEEDED)
    shift.release_part(held, "MP 3", "MP 5").ok
    assert shift.get(f"approvals/{given['id']}/").ok["state"] == "used"


def test_it_lapses(shift, make_trainee):
    remove = release(shift)
    make_trainee()
    given = answer(shift, remove()).ok
    with time_machine.travel(timezone.now() + timedelta(minutes=16)):
        assert (shift.get(f"approvals/{given['id']}/").ok["state"], queue(shift)) == ("lapsed", [])
        remove().refused(NEEDED)


def test_asking_twice_asks_once_and_each_desk_sees_its_part(shift, make_trainee):
    shift.post("desks/North/take/", user="dean").ok
    remove = release(shift)
    make_trainee()
    refusal = remove()
    assert remove()["conflicts"] == refusal["conflicts"]
    assert queue(shift) == queue(shift, "North") == ["Countersignature requested"]
    answer(shift, refusal).ok
    answer(shift, refusal, "decline", reason="Ask about the switch.").ok
    assert (queue(shift), queue(shift, "North")) == (["Countersignature declined"], [])
    assert answer(shift, refusal, "withdraw").status == 403
    assert answer(shift, refusal, "withdraw", "dora").ok["state"] == "declined"
    assert queue(shift) == []
    answer(shift, refusal).refused("wrong_state")
    remove().refused(NEEDED)
