from dataclasses import dataclass
from typing import IO, Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from administration.models import PART_BYTES, Upload
from administration.uploads import services
from gateway.access import SUPERVISORS
from gateway.bodies import Body, Choice, Record, Text, flag, optional_text, several
from gateway.routes import Route, Routes
from railroad.models import Employee

routes = Routes()


class UploadedFile(Body):
    name = Text(255)
    size = serializers.IntegerField(min_value=0, help_text="In bytes.")


class NewUpload(Body):
    kind = Choice(Upload.Kind.values)
    files = several(UploadedFile(), most=services.MOST_FILES, allow_empty=False)


class SubdivisionMatch(Body):
    theirs = optional_text()
    ours = Text()


class InventoryOptions(Body):
    railroad = optional_text(20, help_text="The railroad's code, where the inventory holds more than one.")
    subdivisions = several(SubdivisionMatch(), most=200, default=list)
    ignore_prefixes = flag()


class UploadRecord(Record):
    id = serializers.IntegerField()
    kind = serializers.CharField()
    state = serializers.CharField(help_text=", ".join(Upload.State.values))
    files = UploadedFile(many=True)
    part_bytes = serializers.IntegerField(default=PART_BYTES, help_text="The size of each part but a file's last.")
    doing = serializers.CharField(help_text="Empty until a worker has begun.")
    percent = serializers.IntegerField(allow_null=True)
    preview = serializers.DictField(allow_null=True, help_text="Its `problems`, or the `tables` that it changes.")


class PartParser(parsers.BaseParser):
    media_type = "application/octet-stream"

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        return {"content": stream.read(PART_BYTES + 1)}


@dataclass(frozen=True)
class PartRoute(Route):
    """Its body is bytes. Sending them twice does no harm, so it takes no Idempotency-Key."""

    view_options = {"parser_classes": [PartParser]}

    def _once(self, request: Request, arguments: dict[str, Any]) -> Response:
        return self._perform(request, arguments | {"content": dict(request.data).get("content", b"")})

    def view_method(self) -> Any:
        return extend_schema(request={PartParser.media_type: OpenApiTypes.BINARY})(super().view_method())


@routes.create("uploads/", SUPERVISORS, UploadRecord, NewUpload)
def begin_upload(user: Employee, body: dict[str, Any]) -> Upload:
    """Name the files. Then send their parts, ask for the check, and follow its state. Your last upload is dropped."""
    return services.begin(actor=user, **body)


def add_part(user: Employee, id: int, file: int, number: int, content: bytes) -> Upload:
    """Files and their parts count from 0."""
    return services.add_part(actor=user, upload_id=id, file=file, number=number, content=content)


routes.append(
    PartRoute("post", "uploads/<int:id>/files/<int:file>/parts/<int:number>/", add_part, SUPERVISORS, UploadRecord)
)


@routes.get("uploads/<int:id>/", SUPERVISORS, UploadRecord)
def get_upload(user: Employee, id: int) -> Upload:
    return services.own(user).get(id=id)


@routes.action("uploads/<int:id>/check/", SUPERVISORS, UploadRecord, InventoryOptions)
def check_upload(user: Employee, id: int, body: dict[str, Any]) -> Upload:
    """It becomes `ready` or `refused`, with a preview. Nothing is saved. The options are for an inventory."""
    return services.ask_to_check(actor=user, upload_id=id, options=body)


@routes.action("uploads/<int:id>/save/", SUPERVISORS, UploadRecord)
def save_upload(user: Employee, id: int) -> Upload:
    """It becomes `saved` only if it still does what its preview says. Otherwise it is `ready` again, or `refused`."""
    return services.ask_to_save(actor=user, upload_id=id)


@routes.action("uploads/<int:id>/discard/", SUPERVISORS, UploadRecord)
def discard_upload(user: Employee, id: int) -> Upload:
    return services.discard(actor=user, upload_id=id)
