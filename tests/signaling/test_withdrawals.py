from railroad.models import Employee


def test_a_mistaken_report_is_withdrawn_and_its_signals_are_restored(shift, signals, client):
    report = signals.close(signals.report("false_proceed", user="amy").ok, "hold_signals").ok
    gone = signals.withdraw(report).ok
    assert (gone["state"], gone["repaired_at"], signals.lines(report)) == ("withdrawn", None, [])
    duties = signals.duties(report)
    assert (duties["fra_report"], [kind for kind in duties if duties[kind] == "open"]) == (
        "lapsed",
        ["restore_signals"],
    )
    assert len(shift.notices("amy", kind="bulletin_void")) == 1
    client.force_login(Employee.objects.get(username="sam"))
    page = client.get(f"/signals/reports/{report['id']}/record/").text
    assert ("Wrong signal" in page, "Repaired and tested" in page) == (True, False)
    signals.repair(report).refused("wrong_state")
    assert signals.report("false_proceed").ok["id"] != report["id"]


def test_a_failed_test_is_repeated_before_its_report_is_withdrawn(signals):
    failed = signals.insulation(1).ok
    signals.withdraw(failed).refused("retest_needed")
    signals.insulation(5_000_000).ok
    signals.withdraw(failed).ok


def test_a_trainee_needs_a_countersignature_to_withdraw(signals):
    report = signals.report().ok
    Employee.objects.filter(username="dora").update(is_trainee=True)
    signals.withdraw(report).refused("countersignature_needed")
