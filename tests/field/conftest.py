import json

import pytest
from django.test import Client
from rest_framework.test import APIClient

from railroad.models import Employee
from tests.shift import Answer, limit, stated


def browser_of(username):
    client = Client()
    client.force_login(Employee.objects.get(username=username))
    return client


class Phone:
    """A registered device, using its own token."""

    def __init__(self, username):
        self.browser = browser_of(username)
        enrolled = Answer(self.browser.post("/api/v1/devices/", {"name": "Phone"}, "application/json")).ok
        self.id, self.key, self.token = enrolled["device"]["id"], enrolled["key"], enrolled["token"]
        self.client = APIClient(headers={"Authorization": f"Token {self.token}"})

    def get(self, path, **query):
        return Answer(self.client.get(f"/api/v1/{path}", query))

    def post(self, path, body=None, **options):
        return Answer(self.client.post(f"/api/v1/{path}", body or {}, **options))

    def act(self, authority, action, **body):
        return self.post(f"authorities/{authority['id']}/{action}/", body)

    def acknowledge(self, authority):
        return self.act(authority, "acknowledge", lines=list(authority.texts)).ok

    def release(self, authority):
        body = {"holder": authority["holder"], "number": authority["number"], "limits": authority.ends}
        return self.act(authority, "release", **body | stated(authority["holder"]))

    def request(self, first="MP 12", last="MP 18", **more):
        body = {"kind": "track_warrant", "limits": [limit(first, last)], "location": first}
        return self.post("authority-requests/", body | more)

    def copies(self):
        return {each["id"]: json.loads(each["document"]) for each in self.get("field/copy/").ok["authorities"]}

    def code(self, authority):
        return self.copies()[authority["id"]]["release_code"]


@pytest.fixture
def amy(shift):
    return Phone("amy")


@pytest.fixture
def held(shift, amy):
    """Amy's warrant from MP 12 to MP 18, acknowledged on her phone."""
    return amy.acknowledge(shift.work("amy", "MP 12", "MP 18", electronic=True))
