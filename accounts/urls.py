from django.urls import path

from accounts.views import account, sign_in, welcome

urlpatterns = [
    path("sign-in/", sign_in.password, name="sign-in"),
    path("sign-in/code/", sign_in.code, name="sign-in-code"),
    path("sign-out/", sign_in.sign_out, name="sign-out"),
    path("welcome/<str:secret>/", welcome.password, name="welcome"),
    path("account/", account.account, name="account"),
    path("account/codes/", account.second_factor, name="account-codes"),
    path("settings/sign-ins/", account.sign_ins, name="sign-ins"),
]
