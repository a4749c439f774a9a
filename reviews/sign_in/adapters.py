"""How django-allauth meets RateReview's users: who may come in by single sign-on, and with what role."""

from typing import Any, NoReturn

from allauth.account.adapter import DefaultAccountAdapter
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.mfa import signals as mfa_signals
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from django.conf import settings
from django.dispatch import receiver
from django.http import HttpRequest
from django.shortcuts import render
from django.urls import reverse

from reviews import audit
from reviews.errors import Refused
from reviews.models import User
from reviews.services.accounts import single_sign_on


class AccountAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def get_client_ip(self, request: HttpRequest) -> str:
        return str(request.META.get("REMOTE_ADDR", ""))  # which already allows for trusted proxies


class SingleSignOnAdapter(DefaultSocialAccountAdapter):  # type: ignore[misc]
    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        given = sociallogin.account.extra_data
        claims = given.get("id_token", {}) | given.get("userinfo", {})
        try:
            role = single_sign_on.role_of(claims.get(settings.OIDC_GROUPS_CLAIM))
            if sociallogin.state.get("process") == "connect":
                if request.user.is_authenticated and not sociallogin.is_existing:
                    audit.record(actor=request.user, action="user.sign-on-linked", subject=request.user.get_username())
            elif sociallogin.is_existing:
                single_sign_on.admit(sociallogin.user, role)
            else:
                name = claims.get("preferred_username") or claims.get("email") or claims["sub"]
                sociallogin.email_addresses = []  # RateReview sends no mail
                sociallogin.connect(request, single_sign_on.add_user(str(name), role))
        except Refused as error:
            _refuse(request, error.message)

    def on_authentication_error(self, request: HttpRequest, provider: Any, *args: Any, **kwargs: Any) -> None:
        _refuse(request, "Single sign-on did not finish. Try again, and tell an admin if it fails again.")

    def get_connect_redirect_url(self, request: HttpRequest, socialaccount: Any) -> str:
        return reverse("account")


def _refuse(request: HttpRequest, message: str) -> NoReturn:
    raise ImmediateHttpResponse(render(request, "reviews/problem.html", {"message": message}, status=403))


# allauth's own views make these changes, so only its signals can put them in the trail.
@receiver(mfa_signals.authenticator_added)
def _codes_set_up(user: User, authenticator: Any, **_: Any) -> None:
    audit.record(actor=user, action="user.codes-set-up", subject=user.username, after={"kind": authenticator.type})


@receiver(mfa_signals.authenticator_removed)
def _codes_removed(user: User, authenticator: Any, **_: Any) -> None:
    audit.record(actor=user, action="user.codes-removed", subject=user.username, before={"kind": authenticator.type})
