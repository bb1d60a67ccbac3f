from django.urls import path

from notices import views

urlpatterns = [
    path("notices/", views.notices, name="notices"),
    path("settings/channels/", views.channels, name="channels"),
]
