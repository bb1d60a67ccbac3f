from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from crossings import paperwork, selectors
from crossings.models import Malfunction
from gateway import spreadsheets
from gateway.access import OFFICE
from railroad.models import Employee, Subdivision
from railroad.views import page, paged
from rulebook import crossing_duties
from rulebook.malfunctions import Kind

MOST_IN_A_FILE = 5000


class RecordFilter(forms.Form):
    search = forms.CharField(label="Street or DOT number", required=False, max_length=80)
    first_day = forms.DateField(label="Received from", required=False, widget=forms.DateInput({"type": "date"}))
    last_day = forms.DateField(label="To", required=False, widget=forms.DateInput({"type": "date"}))

    def found(self) -> QuerySet[Malfunction]:
        return selectors.kept(**self.cleaned_data) if self.is_valid() else Malfunction.objects.none()


@page(OFFICE)
def call(request: HttpRequest, user: Employee) -> HttpResponse:
    names = list(Subdivision.objects.order_by("id").values_list("name", flat=True))
    return render(request, "crossings/call.html", {"given": _for_script(user) | {"subdivisions": names}})


@page(OFFICE)
def report(request: HttpRequest, user: Employee, id: int) -> HttpResponse:
    found = Malfunction.objects.get(id=id)
    return render(request, "crossings/call.html", {"report": found, "given": _for_script(user) | {"report": found.id}})


def _for_script(user: Employee) -> dict[str, Any]:
    people = Employee.objects.filter(is_active=True).order_by("name").values_list("username", "name")
    return {"dispatches": user.role == Employee.Role.DISPATCHER, "people": list(people)}


@page(OFFICE)
def reports(request: HttpRequest, user: Employee) -> HttpResponse:
    return _list(request, RecordFilter(request.GET))


def _list(request: HttpRequest, form: RecordFilter) -> HttpResponse:
    context = {
        "form": form,
        "rows": paged(request, form.found().order_by("-id")),
        "offenders": selectors.repeat_offenders(),
        "repeats": crossing_duties.REPEATS,
        "days": crossing_duties.REPEAT_WINDOW.days,
    }
    return render(request, "crossings/reports.html", context, status=400 if form.errors else 200)


@page(OFFICE)
def reports_csv(request: HttpRequest, user: Employee) -> HttpResponse:
    form = RecordFilter(request.GET)
    if form.found().count() > MOST_IN_A_FILE:
        form.add_error(None, f"One file holds at most {MOST_IN_A_FILE:,} records. Choose fewer days.")
    if form.errors:
        return _list(request, form)
    return spreadsheets.download("crossing-records.csv", paperwork.COLUMNS, paperwork.rows(list(form.found())))


@page(OFFICE)
def record(request: HttpRequest, user: Employee, id: int) -> HttpResponse:
    found = selectors.reports().get(id=id)
    return render(request, "crossings/record.html", {"report": found, "actions": paperwork.actions([found])[found.id]})


@page(OFFICE)
def worksheet(request: HttpRequest, user: Employee, id: int) -> HttpResponse:
    found = selectors.reports().get(id=id)
    if found.kind != Kind.ACTIVATION_FAILURE:
        raise Http404
    federal = [duty for duty in found.duties.all() if duty.due_at]
    return render(request, "crossings/worksheet.html", {"report": found, "federal": federal})


@page(OFFICE)
def inventory(request: HttpRequest, user: Employee) -> HttpResponse:
    rows = paged(request, selectors.crossings().order_by("subdivision", "position", "id"))
    listed = [(each, each.subdivision.scale.label(each.position)) for each in rows]
    context = {"rows": rows, "listed": listed, "repeats": crossing_duties.REPEATS}
    return render(request, "crossings/inventory.html", context)
