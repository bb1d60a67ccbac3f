from django.urls import path

from desk.transfer import views

urlpatterns = [
    path("transfers/", views.transfers, name="transfers"),
    path("transfers/<int:id>/", views.transfer, name="transfer"),
    path("approvals/", views.approvals, name="approvals"),
]
