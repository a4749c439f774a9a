"""One's own account, and the admins' pages for everyone's."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.core.exceptions import BadRequest, ObjectDoesNotExist
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from reviews.errors import ServiceError
from reviews.forms.accounts import ROLE_MEANINGS, NewUserForm, PasswordForm, RoleForm, TokenForm
from reviews.models import User
from reviews.services.accounts import manage, users
from reviews.services.audit_trail.text import plain_entry
from reviews.services.base.validation import require_admin
from reviews.views.base import Refusal, user_of

EVENTS_LISTED = 20


def _done(request: HttpRequest, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect(request.path)


def _revoke(request: HttpRequest, user: User) -> HttpResponse:
    try:
        manage.revoke_token(actor=user_of(request), user=user, starts_with=request.POST["revoke"])
    except ObjectDoesNotExist:
        return _done(request, "That token had stopped working already.")
    return _done(request, "The token is revoked.")


@sensitive_post_parameters()
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def own_account(request: HttpRequest) -> HttpResponse:
    actor, do = user_of(request), request.POST.get("do")
    password_form = PasswordForm(request.POST if do == "password" else None)
    token_form = TokenForm(request.POST if do == "token" else None)
    context: dict[str, Any] = {"password_form": password_form, "token_form": token_form}
    try:
        if "revoke" in request.POST:
            return _revoke(request, actor)
        if password_form.is_valid():
            typed = {name: password_form.cleaned_data[name] for name in ("current", "new")}
            manage.change_password(actor=actor, address=request.META.get("REMOTE_ADDR", ""), **typed)
            update_session_auth_hash(request, actor)
            return _done(request, "Your password is changed, and other browsers are signed out.")
        if token_form.is_valid():
            context["secret"] = users.create_token(actor=actor, user=actor, **token_form.cleaned_data)
    except ServiceError as error:
        context["refusal"] = Refusal(error.message)
    return render(request, "reviews/accounts/own.html", context | {"tokens": manage.tokens(actor)})


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def user_list(request: HttpRequest) -> HttpResponse:
    require_admin(user_of(request))
    form = NewUserForm(request.POST or None)
    context: dict[str, Any] = {"form": form, "meanings": ROLE_MEANINGS}
    if form.is_valid():
        password = users.random_password()
        try:
            added = users.create_user(actor=user_of(request), password=password, **form.cleaned_data)
            context |= {"added": added, "secret": password, "form": NewUserForm()}
        except ServiceError as error:
            context["refusal"] = Refusal(error.message)
    context |= {"accounts": User.objects.order_by("-is_active", "username"), "locked": manage.locked_names()}
    return render(request, "reviews/accounts/list.html", context)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def user_page(request: HttpRequest, username: str) -> HttpResponse:
    try:
        account = manage.managed(user_of(request), username)
    except (User.DoesNotExist, ServiceError) as error:
        raise Http404 from error
    do = request.POST.get("do")
    form = RoleForm(request.POST if do == "role" else None, initial={"role": account.role})
    context: dict[str, Any] = {"account": account, "form": form, "meanings": ROLE_MEANINGS}
    try:
        if do == "password":
            context["secret"] = manage.reset_password(actor=user_of(request), user=account)
        elif request.method == "POST" and not form.errors:
            return _change(request, account, form)
    except ServiceError as error:
        context["refusal"] = Refusal(error.message)
    context |= {
        "locked": account.username.lower() in manage.locked_names(),
        "tokens": manage.tokens(account),
        "history": [plain_entry(event) for event in manage.events(account)[:EVENTS_LISTED]],
    }
    return render(request, "reviews/accounts/user.html", context)


def _change(request: HttpRequest, account: User, form: RoleForm) -> HttpResponse:
    actor, do = user_of(request), request.POST.get("do")
    if "revoke" in request.POST:
        return _revoke(request, account)
    if do == "unlock":
        manage.unlock(actor=actor, user=account)
        return _done(request, f"{account} can sign in again.")
    if do not in ("role", "deactivate", "reactivate"):
        raise BadRequest("The form does not say what to do.")
    wanted = form.cleaned_data if do == "role" else {"active": do == "reactivate"}
    changed = manage.edit_user(actor=actor, user=account, **wanted)
    if changed == actor and not changed.is_admin:
        return redirect("reviews")
    return _done(request, "The role is saved." if do == "role" else f"{account} is {do}d.")
