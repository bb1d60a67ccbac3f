"""A shift on the test railway, worked through the real API. Dora has the South desk."""

from datetime import timedelta

from django.utils import timezone
from rest_framework.test import APIClient

from audit.models import Entry
from railroad.models import Employee


def later(**delta):
    return (timezone.now() + timedelta(**delta)).isoformat(timespec="seconds")


def joint(holder, first, last):
    return {"joint_with": [{"holder": holder, "from": first, "to": last}]}


def lined(*names, position="normal"):
    return [{"name": name, "position": position} for name in names]


def limit(first, last, movement="work_between", track="Main", on="Coast"):
    return {"subdivision": on, "track": track, "from": first, "to": last, "movement": movement}


def stated(holder):
    """The statements of a holder that has handled no switch and shared with nobody."""
    return {"switches": []} | ({"train_complete": "telemetry"} if " " in holder else {"shared": "not_shared"})


class Answer(dict):
    def __init__(self, response):
        super().__init__(response.json())
        self.status, self.response = response.status_code, response

    @property
    def ok(self):
        assert self.status in (200, 201), (self.status, dict(self))
        return self

    def refused(self, code, by=None):
        assert (self.status, self.get("code")) == (409, code), (self.status, dict(self))
        assert self["rule"]
        assert by is None or by in [conflict["holder"] for conflict in self["conflicts"]]
        return self

    def invalid(self, field):
        assert self.status == 400, (self.status, dict(self))
        assert field in [error["field"] for error in self["errors"]], self["errors"]
        return self

    @property
    def holds(self):
        return sorted((hold["track"], hold["from_mp"], hold["to_mp"]) for hold in self.ok["holds"])

    @property
    def texts(self):
        return {line["key"]: line["text"] for line in self.ok["lines"]}

    @property
    def ends(self):
        return [{"from": each["from"], "to": each["to"]} for each in self.ok["limits"]]


class Shift:
    def client(self, user):
        client = APIClient()
        if user:
            client.force_authenticate(Employee.objects.get(username=user))
        return client

    def get(self, path, user="dora", **query):
        return Answer(self.client(user).get(f"/api/v1/{path}", query))

    def post(self, path, body=None, user="dora", key=None):
        headers = {"Idempotency-Key": key} if key else {}
        return Answer(self.client(user).post(f"/api/v1/{path}", body or {}, headers=headers))

    def issue(self, holder, *limits, kind="track_warrant", user="dora", key=None, **more):
        if "voids" in more:
            more = {"location": limits[0].get("from")} | stated(holder) | more | {"voids": more["voids"]["id"]}
        return self.post("authorities/", {"kind": kind, "holder": holder, "limits": limits, **more}, user, key)

    def proceed(self, holder, first, last, track="Main", on="Coast", **more):
        return self.issue(holder, limit(first, last, "proceed", track, on), **more)

    def work(self, holder, first, last, track="Main", on="Coast", **more):
        return self.issue(holder, limit(first, last, "work_between", track, on), **more)

    def foul(self, *args, **more):
        return self.work(*args, **{"kind": "foul_time", "until": later(hours=1)} | more)

    def track_and_time(self, *args, **more):
        return self.work(*args, **{"kind": "track_and_time", "until": later(hours=1), "blocks_applied": True} | more)

    def now(self, authority):
        return self.get(f"authorities/{authority['id']}/").ok

    def act(self, authority, action, user="dora", **body):
        return self.post(f"authorities/{authority['id']}/{action}/", body, user)

    def repeat(self, authority, user="dora", **changed):
        return self.act(
            authority, "repeat", user, **{"lines": list(authority.texts), "limits": authority.ends} | changed
        )

    def grant(self, authority, user="dora"):
        self.repeat(authority, user).ok
        self.act(authority, "ok", user).ok
        return self.act(authority, "acknowledge", user).ok

    def release(self, authority, user="dora", **changed):
        body = {"holder": authority["holder"], "number": authority["number"], "limits": self.now(authority).ends}
        return self.act(authority, "release", user, **body | stated(authority["holder"]) | changed)

    def release_part(self, authority, first, last, **changed):
        body = {
            "holder": authority["holder"],
            "number": authority["number"],
            "track": "Main",
            "from": first,
            "to": last,
        }
        return self.act(authority, "release-part", **body | stated(authority["holder"]) | changed)

    def report_switch(self, switch, position, by="cal", **more):
        body = {"subdivision": "Coast", "switch": switch, "position": position, "reported_by": by}
        return self.post("switch-reports/", body, **more)

    def list_train(self, train, first, last, track="Main"):
        route = [{"subdivision": "Coast", "track": track, "from": first, "to": last}]
        return self.post("permits/ctc-listing/", {"train": train, "limits": route})

    def bulletin(self, form, first, last, track="Main", on="Coast", **more):
        line = {"track": track, "from": first, "to": last, **more}
        return self.post("bulletins/", {"form": form, "subdivision": on, "lines": [line]})

    def form_b(self, foreman, first, last, **more):
        return self.bulletin(
            "B", first, last, **{"foreman": foreman, "starts": later(), "until": later(hours=4)} | more
        )

    def on_line(self, bulletin, action, user="dora", number=1, **body):
        return self.post(f"bulletins/{bulletin['id']}/lines/{number}/{action}/", body, user)

    def notices(self, holder, **match):
        """Those that the holder has still to acknowledge."""
        found = self.get("notices/", holder=holder, acknowledged="false").ok["results"]
        return [notice for notice in found if match.items() <= notice.items()]

    def acknowledge_notices(self, holder):
        return [self.post(f"notices/{notice['id']}/acknowledge/").ok for notice in self.notices(holder)]

    def events(self):
        return list(Entry.objects.order_by("sequence").values_list("event", flat=True))
