from django.urls import path

from trainsheet import views

urlpatterns = [
    path("train-sheet/", views.train_sheet, name="train-sheet"),
    path("train-sheet/chart/", views.time_distance, name="time-distance"),
]
