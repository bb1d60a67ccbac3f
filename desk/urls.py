from django.urls import path

from desk import views

urlpatterns = [path("desk/", views.desk, name="desk"), path("desk/printout/", views.in_effect, name="printout")]
