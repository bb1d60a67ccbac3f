from django.urls import path

from ontrack import views

urlpatterns = [
    path("safety/", views.attention, name="safety"),
    path("safety/train-activity/", views.train_activity, name="train-activity"),
    path("safety/<slug:kind>/", views.records, name="safety-records"),
    path("safety/<slug:kind>/<int:id>/", views.record, name="safety-record"),
]
