from django.http import Http404, HttpRequest, HttpResponse
from django.utils.http import content_disposition_header

from administration.models import Upload
from administration.uploads import services as uploads
from administration.views import framed
from gateway.access import SUPERVISORS
from imports import limits, writing
from imports import selectors as stored
from imports.fra import reading
from railroad import territory as track
from railroad.models import Employee, Subdivision
from railroad.views import page

_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@page(SUPERVISORS)
def territory(request: HttpRequest, user: Employee, step: str = "") -> HttpResponse:
    desks = dict(Subdivision.objects.values_list("id", "desk__name"))
    subdivisions = [
        {"line": each, "ends": [each.scale.named(end) for end in (each.low, each.high)], "desk": desks.get(each.id)}
        for each in track.current().subdivisions.values()
    ]
    context = {
        "subdivisions": subdivisions,
        "may_clear": subdivisions and not stored.has_been_worked(),
        "unsaved": uploads.own(user).exclude(state__in=[Upload.State.RECEIVING, Upload.State.SAVED]).last(),
        "file_megabytes": limits.FILE_BYTES // limits.MEGABYTE,
        "rows": f"{limits.ROWS:,}",
        "inventory_megabytes": f"{reading.FILE_BYTES // limits.MEGABYTE:,}",
    }
    return framed(request, "territory", context, step=step)


@page(SUPERVISORS)
def upload(request: HttpRequest, user: Employee, id: int, step: str = "") -> HttpResponse:
    found = uploads.own(user).get(id=id)
    return framed(request, "upload", {"upload": found, "preview": found.preview}, step=step)


@page(SUPERVISORS)
def download(request: HttpRequest, user: Employee, name: str, suffix: str) -> HttpResponse:
    if name not in ("template", "territory") or suffix not in ("xlsx", "zip"):
        raise Http404
    tables = writing.template() if name == "template" else writing.tables_of(stored.steady())
    guide = writing.guide() if name == "template" else ()
    content = writing.workbook(tables, guide=guide) if suffix == "xlsx" else writing.zipped(tables)
    headers = {"Content-Disposition": content_disposition_header(True, f"clearpoint-{name}.{suffix}")}
    return HttpResponse(content, _WORKBOOK if suffix == "xlsx" else "application/zip", headers=headers)
