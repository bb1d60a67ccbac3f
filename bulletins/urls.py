from django.urls import path

from bulletins import views

urlpatterns = [
    path("bulletins/", views.bulletins, name="bulletins"),
    path("bulletins/<int:id>/", views.bulletin, name="bulletin"),
    path("bulletin-orders/", views.bulletin_orders, name="bulletin-orders"),
    path("bulletin-orders/<int:id>/", views.bulletin_order, name="bulletin-order"),
    path("form-b-requests/", views.form_b_requests, name="form-b-requests"),
    path("general-orders/", views.general_orders, name="general-orders"),
]
