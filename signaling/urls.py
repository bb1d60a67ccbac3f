from django.urls import path

from signaling import views

urlpatterns = [
    path("signals/", views.reports, name="signal-reports"),
    path("signals/reports/<int:id>/", views.report, name="signal-report"),
    path("signals/reports/<int:id>/record/", views.record, name="signal-record"),
    path("signals/tests/", views.tests, name="signal-tests"),
    path("signals/tests.csv", views.tests_csv, name="signal-tests-csv"),
    path("signals/review/", views.review, name="signal-review"),
]
