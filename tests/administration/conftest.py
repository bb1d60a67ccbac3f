import pytest
from django.test import Client

from administration.uploads import work
from railroad.models import Employee
from tests.shift import Answer


@pytest.fixture
def sam(shift):
    """The supervisor's browser."""
    client = Client()
    client.force_login(Employee.objects.get(username="sam"))
    return client


class Uploads:
    """Sam's uploads, with the worker's turn taken in this process."""

    def __init__(self, shift):
        self.shift, self.id = shift, None

    def begin(self, sizes, kind="territory"):
        files = [{"name": name, "size": size} for name, size in sizes.items()]
        answer = self.shift.post("uploads/", {"kind": kind, "files": files}, "sam")
        self.id = answer.get("id")
        return answer

    def part(self, file, number, content):
        path = f"/api/v1/uploads/{self.id}/files/{file}/parts/{number}/"
        return Answer(self.shift.client("sam").post(path, content, content_type="application/octet-stream"))

    def send(self, files, kind="territory"):
        contents = {name: each if isinstance(each, bytes) else each.encode() for name, each in files.items()}
        size = self.begin({name: len(each) for name, each in contents.items()}, kind).ok["part_bytes"]
        for index, content in enumerate(contents.values()):
            for at in range(0, len(content), size):
                self.part(index, at // size, content[at : at + size]).ok

    def ask(self, action, user="sam", **body):
        return self.shift.post(f"uploads/{self.id}/{action}/", body, user)

    def finish(self, action, **body):
        self.ask(action, **body).ok
        work.work()
        return self.now()

    def now(self):
        return self.shift.get(f"uploads/{self.id}/", "sam").ok

    def preview(self, files, kind="territory", **options):
        self.send(files, kind)
        return self.finish("check", **options)

    def problems(self, upload=None):
        upload = upload or self.now()
        assert upload["state"] == "refused", upload
        return [tuple(each.values()) for each in map(_in_order, upload["preview"]["problems"]["shown"])]

    @property
    def page(self):
        return f"/settings/territory/uploads/{self.id}/"


def _in_order(problem):
    return {key: problem[key] for key in ("file", "line", "column", "detail")}


@pytest.fixture
def uploads(shift):
    return Uploads(shift)
