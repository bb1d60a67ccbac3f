from django.urls import path

from oversight import views

urlpatterns = [
    path("review/playback/", views.playback, name="playback"),
    path("review/journal/", views.journal, name="journal"),
    path("review/timeline/<path:record>/", views.timeline, name="timeline"),
    path("review/exceptions/", views.exceptions, name="exceptions"),
    path("review/charts/", views.charts, name="review-charts"),
    path("review/bundles/", views.bundles, name="incident-bundles"),
    path("review/integrity/", views.integrity, name="integrity"),
]
