from tests.oversight import history

ENTRIES = 12_000
MOST_QUERIES, MOST_ROWS = 25, 2000


def test_no_question_reads_more_than_a_small_part_of_the_journal(shift, clock):
    asked = history.questions(*history.write(shift, clock, ENTRIES))
    costs = {name: history.cost(shift, *question) for name, question in asked.items()}
    assert {name: cost for name, cost in costs.items() if cost[0] > MOST_QUERIES or cost[1] > MOST_ROWS} == {}


def test_playback_takes_as_many_queries_for_much_in_force_as_for_little(shift):
    def queries():
        return history.cost(shift, "playback/", {"subdivision": "Coast", "point": "MP 20"}, "accounts")[0]

    shift.work("amy", "MP 19", "MP 20").ok
    shift.form_b("bob", "MP 20", "MP 21").ok
    little = queries()
    shift.work("cal", "MP 20", "MP 22").ok
    shift.work("eve", "MP 3", "MP 8").ok
    for mph in (10, 20, 30):
        shift.bulletin("A", "MP 15", "MP 25", mph=mph).ok
    assert queries() == little
