from base64 import b32decode

from django.test import Client
from django_otp.oath import totp

PASSWORD = "green over red"


def code_for(key, steps_ahead=0):
    """What an authenticator app shows, given the key as the page prints it."""
    return f"{totp(b32decode(key.replace(' ', '')), drift=steps_ahead):06}"


class Visitor(Client):
    def give_password(self, username, password=PASSWORD, **more):
        return self.post("/sign-in/", {"username": username, "password": password, **more})

    def give_code(self, code, **more):
        return self.post("/sign-in/code/", {"code": code, **more})

    def enrol(self, username):
        """Returns the key and the recovery codes."""
        self.give_password(username)
        key = self.get("/sign-in/code/").context["key"]
        return key, self.give_code(code_for(key)).context["codes"]

    @property
    def signed_in_as(self):
        return self.get("/api/v1/me/").json().get("username")
