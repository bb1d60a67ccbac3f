from django.urls import path

from railroad import views

urlpatterns = [
    path("settings/", views.settings, name="settings"),
    path("settings/holidays/", views.holidays, name="holidays"),
]
