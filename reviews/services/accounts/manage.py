"""Looking after users once they exist: roles, deactivation, passwords, lockouts and tokens."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from axes.models import AccessAttempt
from axes.utils import reset as lift_lockout
from django.conf import settings
from django.contrib.auth import SESSION_KEY, authenticate
from django.contrib.sessions.models import Session
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Q, QuerySet, Sum
from django.db.models.functions import Left
from django.http import HttpRequest
from django.utils import timezone
from knox.models import AuthToken

from reviews import audit
from reviews.errors import Refused
from reviews.models import AuditEvent, Role, User
from reviews.services.accounts import users
from reviews.services.base.validation import require_admin, require_storable, require_valid

TOKEN_START = 8
"""How many of a token's characters name it, in lists and in the audit trail."""


def managed(actor: User, username: str) -> User:
    """Only an admin may look a user up, so that nobody else learns which names exist."""
    require_admin(actor)
    user = users.find(username)
    if user is None:
        raise User.DoesNotExist
    return user


def edit_user(
    *, actor: User, user: User, role: str | None = None, active: bool | None = None, reason: str = ""
) -> User:
    """Change what is given. A deactivated user is signed out, and their tokens are revoked."""
    require_storable(reason, label="reason")
    with _keeping_an_admin(actor, user) as row:
        said: dict[str, Any] = {"actor": actor, "subject": row.username, "reason": reason.strip()}
        old_role, was_active = row.role, row.is_active
        row.role, row.is_active = role or old_role, was_active if active is None else active
        require_valid(row, "role")
        row.save(update_fields=["role", "is_active"])
        revoked = AuthToken.objects.filter(user=row).delete()[0] if was_active and not row.is_active else 0
        if row.role != old_role:
            audit.record(**said, action="user.role-changed", before={"role": old_role}, after={"role": row.role})
        if row.is_active and not was_active:
            _end_sessions(row)  # release 0.1.0 left them in place when it deactivated someone
            audit.record(**said, action="user.reactivated")
        elif was_active and not row.is_active:
            _end_sessions(row)
            audit.record(**said, action="user.deactivated", after={"tokens_revoked": revoked})
    return row


def _end_sessions(user: User) -> None:
    """Django only ignores the sessions of an inactive user, so they would work again on reactivation."""
    for session in Session.objects.filter(expire_date__gt=timezone.now()):
        if session.get_decoded().get(SESSION_KEY) == str(user.pk):
            session.delete()


@contextmanager
def _keeping_an_admin(actor: User, user: User) -> Iterator[User]:
    """Locks the admins too, so that two of them cannot each remove the other."""
    require_admin(actor)
    with transaction.atomic():
        concerned = User.objects.filter(Q(role=Role.ADMIN) | Q(pk=user.pk)).select_for_update(no_key=True)
        locked = {each.pk: each for each in concerned.order_by("pk")}
        if actor.pk not in locked or not locked[actor.pk].is_admin:
            raise PermissionDenied("You are no longer an admin.")
        yield locked[user.pk]
        if not any(each.is_admin for each in locked.values()):
            raise Refused(f"{user.username} is the last admin. Make someone else an admin first.")


def reset_password(*, actor: User, user: User) -> str:
    """Give a user a random password, and return it. It cannot be shown again."""
    require_admin(actor)
    if user == actor:
        raise Refused("This is your own account. Change its password on your account page, with the present one.")
    password = users.random_password()
    users.set_password(actor=actor, user=user, password=password)
    return password


def change_password(*, actor: User, current: str, new: str, address: str) -> None:
    """A wrong `current` counts toward a lockout from this network address, as it does at sign-in."""
    attempt = HttpRequest()  # not the real request, whose fields would be stored with a failure
    attempt.META["REMOTE_ADDR"] = address
    if authenticate(attempt, username=actor.username, password=current) is None:
        if getattr(attempt, "axes_locked_out", False):
            raise Refused("There have been too many wrong passwords. Wait 15 minutes, or ask an admin to unlock you.")
        raise Refused("That is not your present password. Type it again, or ask an admin for a new one.")
    if new == current and settings.FORCE_PASSWORD_CHANGE:
        raise Refused("That is your present password. Choose another.")
    users.set_password(actor=actor, user=actor, password=new)


def has_a_given_password(user: User) -> bool:
    """Whether someone else made their password, as the trail tells it."""
    latest = events(user).filter(action__in=("user.added", "user.password-set")).first()
    return latest is None or latest.user_id != user.pk


def has_one_time_codes(user: User) -> bool:
    return bool(users.one_time_codes(user).filter(type="totp").exists())


def locked_names() -> set[str]:
    """The names that are locked out from some address, in lower case."""
    recent = AccessAttempt.objects.filter(
        attempt_time__gte=timezone.now() - timedelta(hours=settings.AXES_COOLOFF_TIME)
    )
    totals = recent.values("username", "ip_address").annotate(failures=Sum("failures_since_start"))
    return {(each["username"] or "").lower() for each in totals.filter(failures__gte=settings.AXES_FAILURE_LIMIT)}


@transaction.atomic
def unlock(*, actor: User, user: User) -> None:
    require_admin(actor)
    typed = set(AccessAttempt.objects.filter(username__iexact=user.username).values_list("username", flat=True))
    if sum(lift_lockout(username=name) for name in typed):
        audit.record(actor=actor, action="user.unlocked", subject=user.username)


def tokens(user: User) -> QuerySet[Any]:
    """Those that still work, the newest first, each with how it `starts_with`."""
    found = AuthToken.objects.filter(Q(expiry=None) | Q(expiry__gt=timezone.now()), user=user)
    named: QuerySet[Any] = found.annotate(starts_with=Left("token_key", TOKEN_START))
    return named.order_by("-created")


@transaction.atomic
def revoke_token(*, actor: User, user: User, starts_with: str) -> None:
    if actor != user:
        require_admin(actor)
    require_storable(starts_with, label="token")
    if not tokens(user).filter(starts_with=starts_with).delete()[0]:
        raise AuthToken.DoesNotExist
    audit.record(actor=actor, action="token.revoked", subject=user.username, before={"starts_with": starts_with})


def events(user: User) -> QuerySet[AuditEvent]:
    """What has been done to the account, the newest first."""
    about = Q(action__startswith="user.") | Q(action__startswith="token.")
    return AuditEvent.objects.filter(about, review=None, subject=user.username)
