"""Users who come in by single sign-on. Their groups at the provider decide their role, at every sign-in."""

from django.conf import settings
from django.db import transaction

from reviews import audit
from reviews.errors import Refused
from reviews.models import AuditEvent, Role, User
from reviews.services.accounts import users
from reviews.services.base.validation import require_valid

ACTOR = "(single sign-on)"  # no user name can have brackets


def role_of(groups: object) -> str:
    """The highest role that any of these groups gives. A provider may send a lone group as text."""
    names = groups if isinstance(groups, list) else [groups]
    given = {settings.OIDC_ROLES.get(str(name)) for name in names}
    for role in reversed(Role.values):
        if role in given:
            return role
    raise Refused("You are in none of the groups that may use RateReview. Ask your IT department to add you to one.")


@transaction.atomic
def add_user(username: str, role: str) -> User:
    """A name that matches is no proof of being the same person, so an existing account is never taken over."""
    if users.find(username) is not None:
        raise Refused(
            f"There is already an account named {username}. If it is yours, sign in with its password, "
            "and link it to single sign-on on the Account page."
        )
    user = User(username=User.normalize_username(username), role=role)
    require_valid(user, "username", "role")
    user.set_unusable_password()
    user.save()
    audit.append([AuditEvent(actor=ACTOR, action="user.added", subject=user.username, after={"role": role})])
    return user


@transaction.atomic
def admit(user: User, role: str) -> None:
    stored = User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if not stored.is_active:
        raise Refused("Your RateReview account is deactivated. Ask an admin to reactivate it.")
    user.role = role
    if stored.role != role:
        user.save(update_fields=["role"])
        change = {"before": {"role": stored.role}, "after": {"role": role}}
        audit.append([AuditEvent(actor=ACTOR, action="user.role-changed", subject=user.username, **change)])
