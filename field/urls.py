from django.urls import path

from field import views

urlpatterns = [
    path("field/", views.app, name="field"),
    path("devices/", views.devices, name="devices"),
    path("field/service-worker.js", views.service_worker, name="field-service-worker"),
]
