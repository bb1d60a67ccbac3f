"""Who ought to hold what, worked out only from the requests that were accepted."""

from dataclasses import dataclass, field
from datetime import datetime
from itertools import takewhile

from .track import Leg, Railway, union

AUTHORITIES = ("track_warrant", "track_and_time", "foul_time")
BEFORE_OK = ("issued", "repeated")


def is_train(holder):
    return " " in holder


@dataclass(eq=False)
class Grant:
    """An authority, a permit or a train's listing in CTC."""

    kind: str
    holder: str
    legs: list[Leg]
    cells: int
    joint: dict[str, int] = field(default_factory=dict)  # The cells over which it names each other holder.
    behind: tuple[str, ...] = ()
    waits_for: str = ""
    waits_at: str = ""
    may_leave_reversed: tuple[str, ...] = ()
    until: datetime | None = None
    replaces: "Grant | None" = None
    under: "Grant | None" = None  # For train coordination, the train's authority.
    state: str = "issued"
    handed_over: bool = False
    on_paper: str = ""  # How it came to be written during an outage, if it was.
    sharers: dict[int, str] = field(default_factory=dict)
    was_shared: bool = False  # Someone was cleared from it. A sharer who carries over is the replacement's.
    record: dict = field(default_factory=dict)  # The last answer about it.
    step: int = 0
    carried: set[str] = field(default_factory=set)  # The restrictions written on it.

    @property
    def id(self):
        return self.record["id"]

    @property
    def is_relief(self):
        return bool(self.replaces) and self.replaces.holder != self.holder

    def __str__(self):
        return f"{self.kind} {self.record.get('id', '(new)')} of {self.holder}"


@dataclass(eq=False)
class Restriction:
    """A bulletin line, a reversed switch or equipment left. Its mark is a phrase that only its own wording has."""

    mark: str
    form: str
    cells: int
    reach: int  # Whoever holds any of these must be told.
    foreman: str = ""
    reporter: str = ""
    hours: tuple[datetime, datetime] | None = None
    confirmed: bool = False
    path: str = ""
    reports: list[tuple[str, Grant | None]] = field(default_factory=list)  # Who said reversed, and under what.
    step: int = 0


@dataclass
class Ledger:
    railway: Railway
    after_arrival: bool = False
    step: int = 0
    grants: dict[int, Grant] = field(default_factory=dict)
    restrictions: dict[str, Restriction] = field(default_factory=dict)
    excuses: dict[tuple[Grant, Grant], dict[str, int]] = field(default_factory=dict)  # Newer, older: cells by rule.
    notices: dict[int, dict] = field(default_factory=dict)  # Raised, and not yet acknowledged.
    told: dict[tuple[str, str], int] = field(default_factory=dict)  # Holder and mark: the step of the last notice.

    def authorities(self, *states):
        live = (grant for grant in self.grants.values() if grant.kind in AUTHORITIES)
        return [grant for grant in live if not states or grant.state in states]

    def lapping(self, cells, holder):
        """The grants of everyone else on these cells."""
        return [grant for grant in self.grants.values() if grant.cells & cells and grant.holder != holder]

    def occupied_by(self, holder):
        """The cells that it holds, shares, or has a Form B in effect or closed track on."""
        grants = [each for each in self.grants.values() if holder in (each.holder, *each.sharers.values())]
        lines = [each for each in self.restrictions.values() if each.confirmed or each.form == "out_of_service"]
        return union(each.cells for each in (*grants, *(line for line in lines if line.foreman == holder)))

    def restricting(self, cells, *forms):
        return [each for each in self.restrictions.values() if each.form in forms and each.reach & cells]

    def replacements(self, grant):
        return [each for each in self.grants.values() if each.replaces is grant]

    def dependants(self, grant):
        return [each for each in self.grants.values() if each.under is grant]

    def superseded(self, grant):
        """Itself, and those that it is still replacing. Their sharers were briefed on it, and may be using it."""
        replacing = grant.state == "ok_given" and self.is_live(grant.replaces)
        return [grant, *self.superseded(grant.replaces)] if replacing else [grant]

    def sharers(self, grant):
        return {share: name for each in self.superseded(grant) for share, name in each.sharers.items()}

    def is_live(self, grant):
        return grant is not None and self.grants.get(grant.record.get("id")) is grant

    def read(self, body):
        """The grant that a request for an authority asks for."""
        railway, (*earlier, last) = self.railway, body["limits"]
        legs = [leg for limit in earlier for leg in railway.legs(limit)] + railway.legs(last, body.get("at_last_point"))
        joint = {}
        for named in body.get("joint_with", ()):
            (over,) = railway.legs(named | {"track": "Main"})
            parts = [leg.within(over.low, over.high) for leg in legs if leg.subdivision == over.subdivision]
            joint[named["holder"]] = union([joint.get(named["holder"], 0), railway.cells(filter(None, parts))])
        return Grant(
            kind=body["kind"],
            holder=body["holder"],
            legs=legs,
            cells=railway.cells(legs),
            joint=joint,
            behind=tuple(body.get("behind", ())),
            waits_for=body["after_arrival"]["train"] if body.get("after_arrival", {}).get("stopped") else "",
            waits_at=body.get("after_arrival", {}).get("at", ""),
            may_leave_reversed=tuple(body.get("may_leave_reversed", ())),
            until=datetime.fromisoformat(body["until"]) if "until" in body else None,
            replaces=self.grants.get(body.get("voids")),
        )

    def add(self, grant, record, excuses):
        grant.record, grant.step = record, self.step
        self.grants[grant.id] = grant
        self.excuses |= {(grant, other): by_rule for other, by_rule in excuses.items()}

    def shrink(self, grant, legs):
        grant.legs, grant.cells = legs, self.railway.cells(legs)

    def end(self, grant):
        del self.grants[grant.id]
        grant.state = "ended"
        self.excuses = {pair: by_rule for pair, by_rule in self.excuses.items() if grant not in pair}

    def put_in_effect(self, grant):
        grant.state = "in_effect"
        if self.is_live(old := grant.replaces):
            grant.sharers = {share: name for share, name in self.sharers(old).items() if name != grant.holder}
            for each in self.superseded(old):
                each.was_shared |= grant.holder in each.sharers.values()
                each.sharers = {}
            for permit in self.dependants(old):
                permit.under = grant
            for each in self.superseded(old):
                self.end(each)

    def release(self, grant):
        """It takes along what it was to void, unless that is someone else's."""
        for each in list(takewhile(lambda each: each.holder == grant.holder, self.superseded(grant))):
            self.end(each)

    def groups(self, holder):
        """All whom this employee protects, or is about to by a relief."""
        return {
            name
            for each in self.authorities()
            for name in each.sharers.values()
            if name != holder and holder in (each.holder, *(new.holder for new in self.replacements(each)))
        }

    def switches_owed(self, grant):
        """Those that it may leave reversed, and the hand switches between two tracks that it holds."""
        railway = self.railway

        def joins(zones):
            return len(zones) == 2 and all(railway.rails(zone) & railway.touched(grant.legs) for zone in zones)

        held = railway.switches_in(grant.cells)
        thrown = [name for name in held if railway.switch_kinds[name] == "hand" and joins(railway.zones[name])]
        return list(dict.fromkeys([*(name for name in grant.may_leave_reversed if name in held), *thrown]))

    def restrict(self, restriction):
        restriction.step = self.step
        self.restrictions.setdefault(restriction.mark, restriction)

    def line_switch(self, name, position, reporter):
        if position == "normal":
            self.restrictions.pop(name, None)
        else:
            cell = self.railway.switches[name]
            self.restrict(Restriction(name, "switch", cell, cell, reporter=reporter))
            under = [
                each
                for each in self.authorities("ok_given", "in_effect")
                if each.holder == reporter and each.cells & cell
            ]
            self.restrictions[name].reports.append((reporter, next(iter(under), None)))

    def leave_normal(self, name, grant):
        """A release takes back only the reports of its own holder, and of those that it relieved."""
        ours = [grant]
        while ours[-1].replaces:
            ours.append(ours[-1].replaces)
        if reversal := self.restrictions.get(name):
            reversal.reports = [
                (by, under) for by, under in reversal.reports if by != grant.holder and under not in ours
            ]
            if not reversal.reports:
                del self.restrictions[name]
