from django.urls import path

from crossings import views

urlpatterns = [
    path("crossings/", views.call, name="crossing-call"),
    path("crossings/inventory/", views.inventory, name="crossing-inventory"),
    path("crossings/reports/", views.reports, name="crossing-reports"),
    path("crossings/reports.csv", views.reports_csv, name="crossing-reports-csv"),
    path("crossings/reports/<int:id>/", views.report, name="crossing-report"),
    path("crossings/reports/<int:id>/record/", views.record, name="crossing-record"),
    path("crossings/reports/<int:id>/worksheet/", views.worksheet, name="crossing-worksheet"),
]
