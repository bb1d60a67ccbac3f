from datetime import UTC, datetime

from audit import chain
from audit.models import Entry, Irregularity
from desk.demo import seeding
from ontrack.models import Briefing
from oversight import playback


def test_the_demonstration_has_a_past_to_review(db, time_machine):
    time_machine.move_to(datetime(2031, 3, 10, 8, 20, tzinfo=UTC))  # Just past midnight, after a change of the clocks.
    seeding.seed()

    times = list(Entry.objects.order_by("sequence").values_list("at", flat=True))
    assert times == sorted(times)
    assert chain.verify().whole
    assert list(Briefing.objects.values_list("warnings", flat=True)) == [[], []]
    assert set(Entry.objects.values_list("exception", flat=True)) >= set(Irregularity) - {Irregularity.ENTERED_LATE}
    tuesday = playback.play(subdivision="Main Line", point="212", at=datetime(2031, 3, 4, 12, 14, tzinfo=UTC))
    assert (tuesday.dispatcher, [each.use.holder for each in tuesday.accounts]) == ("Ray Okafor", ["ARR 4009"])
