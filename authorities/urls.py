from django.urls import path

from authorities import views

urlpatterns = [
    path("authorities/", views.authorities, name="authorities"),
    path("authorities/<int:id>/", views.form, name="authority"),
    path("authorities/<int:id>.txt", views.plain_text, name="authority-text"),
    path("switch-awareness/", views.switch_awareness, name="switch-awareness"),
    path("permits/", views.permits, name="permits"),
]
