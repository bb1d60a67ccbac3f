from accounts import links
from dispatch import credentials
from notices.models import Channel
from railroad import crews
from railroad.models import Employee
from tests.accounts.people import Visitor
from tests.field.conftest import Phone
from tests.railway import T1

SIGN_INS = {"session", "half a sign-in", "phone token"}
ALL = SIGN_INS | {"device", "API token", "link", "channel", "crew post"}


class Holdings:
    """One of everything that gives a person access."""

    def __init__(self, shift, username, position):
        self.shift, self.person, self.phone = shift, Employee.objects.get(username=username), Phone(username)
        self.halfway = Visitor()
        self.halfway.give_password(username)
        [token] = credentials.issue_tokens(employees=[self.person], lifetime=None)
        self.program = Visitor(headers={"Authorization": f"Token {token}"})
        self.link = links.make(self.person)
        channel = {"name": "Pager", "url": "json://127.0.0.1/", "audience": "person", "employee": username}
        shift.post("channels/", channel, "sam").ok
        shift.post("crew-reliefs/", {"train": T1, position: username, "numbers": []}).ok

    def working(self):
        works = {
            "session": self.phone.browser.get("/api/v1/me/").status_code != 401,
            "half a sign-in": self.halfway.get("/sign-in/code/").status_code == 200,
            "phone token": self.phone.get("me/").status != 401,
            "device": self.person.devices.filter(revoked_at=None).exists(),
            "API token": self.program.signed_in_as,
            "link": Visitor().get(f"/welcome/{self.link}/").status_code == 200,
            "channel": Channel.objects.filter(employee=self.person, is_active=True).exists(),
            "crew post": crews.aboard().filter(employee=self.person).exists(),
        }
        return {name for name, does in works.items() if does}


def account(shift, username, action, user="sam", reason="Dismissed"):
    return shift.post(f"accounts/{Employee.objects.get(username=username).id}/{action}/", {"reason": reason}, user)


def queue(shift, title, desk="South"):
    attention = shift.get("desk/board/", "sam", desk=desk).ok["attention"]
    return [each["text"] for each in attention if title in each["title"]]


def told(shift, desk="South"):
    """What the desk's queue says of people who have been signed out."""
    return [line for text in queue(shift, "Tell ", desk) for line in text.splitlines() if "by phone" in line]
