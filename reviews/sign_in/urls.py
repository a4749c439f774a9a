"""The few routes of django-allauth that are used. Its sign-up, password and email pages are left out."""

from allauth.account.views import reauthenticate
from allauth.socialaccount.providers.openid_connect import views as openid
from django.conf import settings
from django.contrib.auth.views import LogoutView
from django.urls import URLPattern, URLResolver, include, path

from reviews.sign_in.views import SignIn

urlpatterns: list[URLPattern | URLResolver] = [
    # allauth links to our own pages by these names.
    path("sign-in/", SignIn.as_view(), name="account_login"),
    path("sign-out/", LogoutView.as_view(), name="account_logout"),
]
if settings.OIDC_PROVIDER is not None:
    urlpatterns += [
        path("sign-in/<slug:provider_id>/", openid.login, name="openid_connect_login"),
        path("sign-in/<slug:provider_id>/callback/", openid.callback, name="openid_connect_callback"),
    ]
if settings.ONE_TIME_CODES != "off":
    urlpatterns += [
        path("account/confirm/", reauthenticate, name="account_reauthenticate"),
        path("account/codes/", include("allauth.mfa.urls")),
    ]
