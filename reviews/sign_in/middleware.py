"""What a browser's session must satisfy, and the record of downloads. The settings add each if it is wanted."""

import time
from collections.abc import Callable

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout
from django.http import HttpRequest, HttpResponseBase, JsonResponse
from django.shortcuts import redirect

from reviews.models import User
from reviews.services.accounts import access_log, manage

Handler = Callable[[HttpRequest], HttpResponseBase]

_LAST_ACTIVE, _SET_UP = "last_active", "account_set_up"
_ACTIVITY_SECONDS = 10
"""Activity is written down at most this often, since each time is a write to the database."""


def end_idle_sessions(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        if settings.IDLE_MINUTES and request.user.is_authenticated:
            now = time.time()
            idle_seconds = now - request.session.setdefault(_LAST_ACTIVE, now)
            if idle_seconds > 60 * settings.IDLE_MINUTES:
                logout(request)
                messages.info(request, "You were signed out after a time without activity.")
            elif idle_seconds > _ACTIVITY_SECONDS and not _is_a_poll(request):
                request.session[_LAST_ACTIVE] = now
        return get_response(request)

    return middleware


def _is_a_poll(request: HttpRequest) -> bool:
    """An open review or batch asks by itself whether it has changed, with nobody at the desk."""
    return request.path.endswith("/state/") or "seen" in request.GET


def require_account_set_up(get_response: Handler) -> Handler:
    """Keep a user on their account's pages until they have their own password and codes, where those are required."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        user = request.user
        if not isinstance(user, User) or request.session.get(_SET_UP) or request.path == "/sign-out/":
            return get_response(request)
        step = _missing_step(user)
        if step is None:
            request.session[_SET_UP] = True
            return get_response(request)
        page, advice = step
        # The account page also makes tokens, which would be a way around this.
        if request.path.startswith("/account/") and request.POST.get("do") != "token":
            return get_response(request)
        if request.path.startswith("/api/"):
            return JsonResponse({"detail": advice, "findings": []}, status=403)
        messages.info(request, advice)
        return redirect(page)

    return middleware


def _missing_step(user: User) -> tuple[str, str] | None:
    if not user.has_usable_password():
        return None  # the provider of single sign-on looks after them
    if settings.FORCE_PASSWORD_CHANGE and manage.has_a_given_password(user):
        return "account", "Your password was given to you. Choose one of your own to go on."
    if settings.ONE_TIME_CODES == "required" and not manage.has_one_time_codes(user):
        return "mfa_activate_totp", "Set up one-time codes to go on."
    return None


def record_downloads(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        disposition = response.get("Content-Disposition", "")
        is_download = request.method == "GET" and response.status_code == 200 and disposition.startswith("attachment")
        if is_download and isinstance(request.user, User):
            access_log.record_download(request, request.user, disposition)
        return response

    return middleware
