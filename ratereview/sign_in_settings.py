"""The settings of single sign-on and one-time codes. Without either, django-allauth is not even loaded."""

import importlib.util
import os
from typing import Any

from django.core.exceptions import ImproperlyConfigured

from ratereview import environment

PROVIDER_ID = "sso"
APPS = ("allauth", "allauth.account", "allauth.mfa", "allauth.socialaccount")
PROVIDER_APP = "allauth.socialaccount.providers.openid_connect"
ALL_TABLES = "RATEREVIEW_ALL_TABLES"
"""Set by backup and restore, which must cover allauth's tables whatever settings they are run with."""
_ROLES = ("viewer", "analyst", "approver", "admin")


def is_needed(*, provider: dict[str, Any] | None, one_time_codes: str) -> bool:
    if provider is not None:
        environment.require_extra("RATEREVIEW_OIDC_URL", "sso", "allauth")
    elif one_time_codes != "off":
        environment.require_extra("RATEREVIEW_ONE_TIME_CODES", "sso", "allauth")
    else:
        return ALL_TABLES in os.environ and importlib.util.find_spec("allauth") is not None
    return True


def provider() -> dict[str, Any] | None:
    """The OpenID Connect provider, as allauth takes it."""
    issuer = os.environ.get("RATEREVIEW_OIDC_URL")
    if not issuer:
        return None
    if not issuer.startswith(("https://", "http://")):
        raise ImproperlyConfigured(
            f"RATEREVIEW_OIDC_URL is {issuer!r}. Give the provider's issuer, as an https:// URL."
        )
    for name in ("RATEREVIEW_OIDC_CLIENT_ID", "RATEREVIEW_OIDC_CLIENT_SECRET", "RATEREVIEW_OIDC_ROLES"):
        if not os.environ.get(name):
            raise ImproperlyConfigured(f"RATEREVIEW_OIDC_URL is set, so {name} has to be set too.")
    app = {
        "provider_id": PROVIDER_ID,
        "name": "Single sign-on",
        "client_id": os.environ["RATEREVIEW_OIDC_CLIENT_ID"],
        "secret": os.environ["RATEREVIEW_OIDC_CLIENT_SECRET"],
        "settings": {"server_url": issuer.rstrip("/")},
    }
    scopes = ["openid", "profile", "email", *environment.words("RATEREVIEW_OIDC_SCOPES")]
    return {"APPS": [app], "OAUTH_PKCE_ENABLED": True, "SCOPE": scopes}


def roles_by_group() -> dict[str, str]:
    roles = {}
    for pair in environment.words("RATEREVIEW_OIDC_ROLES"):
        group, _, role = (part.strip() for part in pair.rpartition("="))
        if not group or role not in _ROLES:
            raise ImproperlyConfigured(
                f"RATEREVIEW_OIDC_ROLES has {pair!r}. Write GROUP=ROLE with commas, as in pricing=analyst,it=admin. "
                f"The roles are {', '.join(_ROLES)}."
            )
        roles[group] = role
    return roles
