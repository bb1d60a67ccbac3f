import pytest
from django.utils import timezone

from claims.models import Claim, Piece
from railroad.models import Desk, Employee, Holder, Track
from tests.railway import T1


def claim(low, high, *, subdivision="Line", use="hold"):
    track = Track.objects.get(subdivision__name=subdivision, name="Main")
    return Piece.objects.create(
        claim=Claim.objects.create(
            kind="track_warrant", title="Track warrant 12", holder=Holder.objects.get(key="jose")
        ),
        use=use,
        subdivision=track.subdivision,
        track=track,
        low=low,
        high=high,
        labels={},
        taken_at=timezone.now(),
    )


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("subdivisions", "Line,,,0.0,100.0", "Line,L,,0.0,100.0", "The prefix of Line"),
        ("subdivisions", "North,yes", "Other,yes", "The desk of Line"),
        ("subdivisions", "north", "south", "The direction of Line"),
        ("subdivisions", "Line,", "LINE,", "The name of LINE"),
        ("tracks", "Line,Main,", "Line,MAIN,", "The name of Main"),
        ("tracks", "0.0,60.0", "1.0,60.0", "Main from MP 0 to MP 1 cannot be removed"),
        ("tracks", "60.0,TWC", "60.0,CTC", "The method on Main from MP 0 to MP 60"),
        ("tracks", "TWC,no,49", "TWC,yes,49", "The signaling on Main"),
        ("stations", "Alder,0.0", "Alder,30", "The station Alder"),
        ("stations", "Fir,100.0", "Fir,5", "The station Fir"),
        ("stations", "10.5,Birch Siding", "10.5,", "The station Birch"),
        ("switches", "10.0,10.05", "10.0,10.06", "The switch SSS Birch cannot change"),
        ("switches", "Line,CP 70", "Line,New,hand,Main,5,5.05,,,,,\nLine,CP 70", "The switch New cannot be added"),
    ],
)
def test_track_under_a_live_claim_cannot_change_until_it_is_freed(loaded, file, old, new, cause):
    piece = claim(0, 10_000)
    loaded.edit(file, old, new)
    (problem,) = loaded.refused()
    assert cause in problem
    assert "under Track warrant 12" in problem
    Piece.objects.filter(id=piece.id).update(freed_at=timezone.now())
    assert loaded.load().changed


def test_speeds_and_places_clear_of_a_live_claim_may_change(loaded):
    claim(0, 9000)
    loaded.edit("tracks", "60.0,TWC,no,49", "5,TWC,no,30\nLine,Main,main,5,55,TWC,no,49")
    loaded.edit("tracks", "60.0,100.0", "55,100.0")
    loaded.edit("switches", "10.0,10.05", "10.0,10.06")
    loaded.add("stations", "Line,Aspen,5,")
    assert loaded.load().changed


def test_a_junction_is_protected_by_a_claim_on_its_far_side(loaded):
    claim(0, 3000, subdivision="Branch")
    loaded.edit("switches", "50.0,50.05", "51.0,51.05")
    assert "Dogwood Jct cannot change under Track warrant 12" in loaded.refused()[0]


def test_a_restriction_of_no_length_protects_its_track(loaded):
    claim(20_000, 20_000, use="restriction")
    loaded.edit("tracks", "60.0,TWC", "60.0,CTC")
    assert "under Track warrant 12" in loaded.refused()[0]


@pytest.mark.parametrize(("row", "column"), [("employee,yes", "role"), ("dispatcher,no", "active")])
def test_whoever_has_a_desk_stays_an_active_dispatcher(loaded, row, column):
    Desk.objects.update(dispatcher=Employee.objects.get(username="dana"))
    assert loaded.refused(people=f"username,name,initials,role,active\ndana,Dana Whitlock,DW,{row}") == [
        f"people.csv, line 2, column {column}: Dana Whitlock has the North desk, and must leave it first."
    ]


def test_someone_who_holds_track_cannot_be_deactivated(loaded):
    claim(0, 9000)
    assert loaded.refused(people="username,name,initials,role,active\njose,José Peña,JP,employee,no") == [
        "people.csv, line 2, column active: José Peña holds Track warrant 12, which must end first."
    ]


def test_history_keeps_its_wording_when_the_territory_changes(shift, files):
    warrant = shift.grant(shift.proceed(T1, "Harbor", "MP 14").ok)
    shift.release(warrant).ok
    files.load(stations="subdivision,name,mp\nCoast,HARBOR,3.5")
    assert "Harbor" in str(warrant.texts)
    assert shift.now(warrant).texts == warrant.texts
    assert "HARBOR" in str(shift.proceed(T1, "Harbor", "MP 14").texts)
