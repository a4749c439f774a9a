"""Tokens, the schema and its page."""

import datetime as dt
import re

import pytest
from django.core.management import call_command
from django.utils import timezone
from knox.models import AuthToken

from reviews.errors import Refused
from reviews.models import AuditEvent, User
from reviews.services.accounts import users


def me(client, token):
    return client.get("/api/v1/me/", headers={"Authorization": f"Token {token}"})


def test_token_is_stored_only_as_a_hash_and_stops_when_it_expires(client, analyst):
    token = users.create_token(actor=analyst, user=analyst, days=1)
    assert me(client, token).json() == {"username": "analyst", "role": "analyst"}
    assert token not in str([*AuthToken.objects.values(), *AuditEvent.objects.values()])
    AuthToken.objects.update(expiry=timezone.now() - dt.timedelta(seconds=1))
    assert me(client, token).status_code == 401


def test_token_of_a_deactivated_user_stops(client, analyst):
    token = users.create_token(actor=None, user=analyst)
    User.objects.update(is_active=False)
    assert me(client, token).status_code == 401


@pytest.mark.parametrize("token", ["", "0" * 64, "é", "a\0b"])
def test_wrong_token_is_a_401(client, db, token):
    assert me(client, token).status_code == 401


@pytest.mark.parametrize(
    ("username", "password", "message"),
    [("ANALYST", None, "already a user"), ("a b", None, "valid username"), ("bo", "12345", "too short")],
)
def test_bad_user_is_refused(analyst, username, password, message):
    with pytest.raises(Refused, match=message):
        users.create_user(actor=None, username=username, role="viewer", password=password)


def test_whole_trail_is_for_admins(api, api_as, admin):
    assert api.get("/api/v1/audit/").status_code == 403
    assert api_as(admin).get("/api/v1/audit/?action=user").json()["count"] == 2


def test_schema_is_valid_and_complete(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert "/api/v1/reviews/{id}/selections/:" in (tmp_path / "schema.yaml").read_text()


def test_docs_need_a_sign_in_and_load_nothing_from_elsewhere(client, viewer):
    assert [client.get(f"/api/v1/{route}/").status_code for route in ("docs", "schema")] == [302, 401]
    client.force_login(viewer)
    page = client.get("/api/v1/docs/")
    assert "default-src 'self'" in page["Content-Security-Policy"]
    assert "<script>" not in page.text
    links = re.findall(r'(?:src|href)="([^"]+)"', page.text)
    assert [(link[0], client.get(link).status_code) for link in links] == [("/", 200)] * 5


def test_unknown_route_is_a_404_in_json(client):
    assert "no such route" in client.post("/api/v1/reviews").json()["detail"]
