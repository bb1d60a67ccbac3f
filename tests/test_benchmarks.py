from benchmarks import railway
from benchmarks.server import Server


def test_an_ordinary_server_has_no_floor(shift):
    assert shift.post("floor/", {"text": "One row"}).status == 404


def test_a_copied_day_is_as_true_as_the_one_that_was_worked(tmp_path):
    with Server(tmp_path) as server:
        server.seed(railway.Size(foremen=2, live=2, busy=1, entries=36)).serve()
        assert "The journal is whole" in server.run("verify-audit").stdout
        office = server.client(railway.SUPERVISOR)
        past = office.get("authorities/", live="false")["results"]
        assert len({each["number"] for each in past}) == len(past) == 6
        for each in past:
            entries = office.get("audit/", number=each["number"])["results"]
            assert [entry["at"] for entry in entries[::4]] == [each["issued_at"], each["ended_at"]]
            assert entries[0]["data"]["lines"] == [line["text"] for line in each["lines"]]
            assert each["lines"][0]["text"].startswith(each["title"])
            where = each["limits"][0]["subdivision"]
            then = [office.get("playback/", subdivision=where, sequence=entry["sequence"]) for entry in entries[3:]]
            assert [[use["title"] for use in moment["in_force"]] for moment in then] == [[each["title"]], []]
