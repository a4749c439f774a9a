"""Users, passwords and API tokens. An `actor` of `None` is the server's command line."""

import secrets
from datetime import timedelta
from typing import Any

from axes.utils import reset as lift_lockout
from django.apps import apps
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from knox.models import AuthToken

from reviews import audit
from reviews.errors import Refused
from reviews.models import Role, User
from reviews.services.base.validation import require_admin, require_storable, require_valid

TOKEN_DAYS = 90
MAX_TOKEN_DAYS = 3650


def random_password() -> str:
    """Four groups of four, about 79 bits, with no letters that are easily confused."""
    letters = "abcdefghjkmnpqrstuvwxyz23456789"
    return "-".join("".join(secrets.choice(letters) for _ in range(4)) for _ in range(4))


def create_user(*, actor: User | None, username: str, role: str, password: str | None) -> User:
    """A user without a password can use API tokens but cannot sign in."""
    require_admin(actor)
    user = User(username=User.normalize_username(username), role=role)
    require_valid(user, "username", "role")
    _give_password(user, password)
    try:
        with transaction.atomic():
            user.save()
            audit.record(actor=actor, action="user.added", subject=user.username, after={"role": role})
    except IntegrityError as error:
        raise Refused(f"There is already a user named {username}. Choose another name.") from error
    return user


def set_password(*, actor: User | None, user: User, password: str) -> None:
    """Also signs the user out everywhere, and ends a lockout. A reset by someone else also removes their codes."""
    _require_self_or_admin(actor, user)
    _give_password(user, password)
    with transaction.atomic():
        user.save(update_fields=["password"])
        lift_lockout(username=user.username)
        if actor != user and apps.is_installed("allauth.mfa"):
            one_time_codes(user).delete()
        audit.record(actor=actor, action="user.password-set", subject=user.username)


def one_time_codes(user: User) -> Any:
    """Their authenticators. Ask only where codes are turned on, since allauth is not loaded otherwise."""
    from allauth.mfa.models import Authenticator

    return Authenticator.objects.filter(user=user)


@transaction.atomic
def create_token(*, actor: User | None, user: User, days: int = TOKEN_DAYS) -> str:
    """Return a new API token. Only its hash is stored, so it cannot be shown again."""
    _require_self_or_admin(actor, user)
    if not 1 <= days <= MAX_TOKEN_DAYS:
        raise Refused(f"A token cannot last {days} days. Choose from 1 to {MAX_TOKEN_DAYS}.")
    row, token = AuthToken.objects.create(user=user, expiry=timedelta(days=days))
    facts = {"starts_with": row.token_key[:8], "expires": row.expiry.isoformat()}
    audit.record(actor=actor, action="token.created", subject=user.username, after=facts)
    return str(token)


def find(username: str) -> User | None:
    """Names are unique in any case, so any case finds one."""
    require_storable(username, label="user name")
    return User.objects.filter(username__iexact=username).first()


def named(username: str) -> User:
    user = find(username)
    if user is None:
        raise Refused(f"There is no user named {username!r}. Check the spelling, or ask an admin to add them.")
    return user


def admins() -> list[User]:
    """The active ones, the oldest first."""
    return list(User.objects.filter(role=Role.ADMIN, is_active=True).order_by("pk"))


def create_first_admin() -> tuple[User, str] | None:
    """Make an admin with a random password, unless there is an active one already."""
    if admins():
        return None
    username = f"admin-{secrets.token_hex(2)}" if find("admin") else "admin"
    password = random_password()
    return create_user(actor=None, username=username, role=Role.ADMIN, password=password), password


def _require_self_or_admin(actor: User | None, user: User) -> None:
    if actor != user:
        require_admin(actor)


def _give_password(user: User, password: str | None) -> None:
    try:
        if password is not None:
            validate_password(password, user)
    except ValidationError as error:
        raise Refused(f"{' '.join(error.messages)} Choose another.") from error
    user.set_password(password)
