import io
import json
import subprocess
import sys
import zipfile

import pytest

from audit import chain, verifier
from oversight import bundles
from tests.audit.owner import as_owner, rebuild_chain
from tests.authorities.test_late_entries import enter
from tests.railway import T1
from tests.shift import later


def export(shift, **changed):
    body = {"subdivision": "Coast", "from": "MP 20", "to": "MP 22", "reason": "Near miss"}
    return shift.post("incident-bundles/", body | {"since": later(minutes=-30), "until": later()} | changed, "sam")


def file_of(shift, bundle):
    return b"".join(shift.client("sam").get(f"/api/v1/incident-bundles/{bundle.ok['id']}/file/").streaming_content)


def opened(content):
    return zipfile.ZipFile(io.BytesIO(content))


@pytest.fixture
def incident(shift, clock):
    """A train that got its warrant before the window, a refusal in it, and work elsewhere or long over."""
    shift.release(shift.grant(shift.work("eve", "MP 20", "MP 22"))).ok
    shift.grant(shift.proceed(T1, "MP 12", "MP 28"))
    clock.wait(hours=1)
    shift.work("bob", "MP 40", "MP 44").ok
    shift.work("amy", "MP 20", "MP 22").refused("overlap")
    shift.bulletin("A", "MP 13", "MP 14", mph=10).ok
    return export(shift).ok


def test_a_bundle_has_the_stretch_whole_withholds_the_rest_and_checks_itself(shift, incident, tmp_path):
    content = file_of(shift, incident)
    timeline = opened(content).read("timeline.txt").decode()
    for said in ("Dora Diaz took the South desk", "03:00:00-09:00", f"issued to {T1}", "Amy Adams", "Notice to CPR 1"):
        assert said in timeline
    everything = timeline + opened(content).read("chain.jsonl").decode()
    assert ("Proceed north" in everything, "Bob" in everything, "Eve" in everything) == (True, False, False)
    assert shift.events()[-1] == "bundle.exported"

    (tmp_path / "bundle.zip").write_bytes(content)
    alone = [sys.executable, "-I", "-S", "bundle.zip", "--head"]  # No Django, and nothing of this project.
    run = subprocess.run([*alone, chain.verify().head], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "The bundle is whole" in run.stdout
    wrong = subprocess.run([*alone, f"{incident['id']}:{'0' * 64}"], cwd=tmp_path, capture_output=True, check=False)
    assert wrong.returncode == 1
    shift.work("fay", "MP 3", "MP 4").ok
    assert file_of(shift, incident) == content


def test_any_change_to_a_bundle_is_caught(shift, incident):
    whole = opened(file_of(shift, incident))
    timeline, lines = whole.read("timeline.txt"), [json.loads(each) for each in whole.open("chain.jsonl")]
    at = next(n for n, each in enumerate(lines) if "refused" in str(each))
    withheld = next(n for n, each in enumerate(lines) if isinstance(each, str))

    def check(lines, timeline=timeline):
        with zipfile.ZipFile(io.BytesIO(), "w") as forged:
            forged.writestr("chain.jsonl", "".join(json.dumps(each) + "\n" for each in lines))
            forged.writestr("timeline.txt", timeline)
            return verifier.check(forged)

    assert "whole" in check(lines)
    for forged, said in [
        ([[*lines[:at], lines[at] | {"actor": "dean"}, *lines[at + 1 :]]], "altered or missing"),
        ([lines[:at] + lines[at + 1 :]], "altered or missing"),
        ([lines[:withheld] + lines[withheld + 1 :]], "altered or missing"),
        ([[*lines[:at], verifier.content_digest(lines[at]), *lines[at + 1 :]]], "not the ones that were exported"),
        ([lines[:-1]], "cut off"),
        ([lines, timeline.replace(b"Amy", b"Eve")], "timeline.txt"),
    ]:
        with pytest.raises(verifier.Broken, match=said):
            check(*forged)


def test_a_bundle_from_a_rebuilt_journal_fails_against_a_kept_head(shift, incident):
    kept = verifier.kept_head(chain.verify().head)
    as_owner("UPDATE audit_entry SET summary = 'Nothing.' WHERE event = 'authority.refused'")
    rebuild_chain()
    with pytest.raises(verifier.Broken, match="does not match the head"):
        verifier.check(opened(file_of(shift, incident)), [kept])


def test_a_bundle_has_a_paper_authority_that_was_entered_after_its_window(shift, clock):
    enter(shift, "amy").ok
    bundle = export(shift, since=later(minutes=-90), until=later(minutes=-60))
    assert b"issued on paper to Amy Adams" in opened(file_of(shift, bundle)).read("timeline.txt")


def test_a_bundle_past_its_limits_is_refused_and_not_recorded(shift, clock, monkeypatch):
    shift.grant(shift.proceed(T1, "MP 12", "MP 28"))
    export(shift, since=later(days=-8)).invalid("until")
    export(shift, since=later(hours=1)).invalid("since")
    export(shift, to="MP 900").invalid("to")
    monkeypatch.setattr(bundles, "MOST_ENTRIES", 3)
    export(shift).invalid("until")
    assert "bundle.exported" not in shift.events()
