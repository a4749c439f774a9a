"""The idle timeout, the forced change of a password, and the record of sign-ins and downloads."""

import time

import pytest
from django.test import Client
from django.urls import reverse

from reviews.services.accounts import manage
from reviews.services.editing import approval_rules
from tests.conftest import PASSWORD


def with_middleware(settings, name):
    settings.MIDDLEWARE = [*settings.MIDDLEWARE[:-1], f"reviews.sign_in.middleware.{name}", settings.MIDDLEWARE[-1]]


def signed_in(username, password=PASSWORD):
    client = Client()
    assert client.post("/sign-in/", {"username": username, "password": password}).status_code == 302
    return client


@pytest.fixture
def wait(monkeypatch):
    clock = [time.time()]
    monkeypatch.setattr("reviews.sign_in.middleware.time", type("Clock", (), {"time": lambda: clock[0]}))

    def for_minutes(minutes):
        clock[0] += 60 * minutes

    return for_minutes


def test_work_keeps_a_session_alive_and_a_page_left_open_does_not(review, settings, wait):
    settings.IDLE_MINUTES = 15
    with_middleware(settings, "end_idle_sessions")
    client, poll = signed_in("analyst"), reverse("review-state", args=[review.pk])
    seen = []
    for url in ("/", "/", poll, "/"):
        seen.append(client.get(url).status_code)
        wait(10)
    assert seen == [200, 200, 200, 302]


def test_a_reset_password_has_to_be_changed_and_makes_no_token_meanwhile(admin, analyst, settings):
    settings.FORCE_PASSWORD_CHANGE = True
    with_middleware(settings, "require_account_set_up")
    given = manage.reset_password(actor=admin, user=analyst)
    client = signed_in("analyst", given)
    assert client.get("/")["Location"] == "/account/"
    client.post("/account/", {"do": "token", "days": 30})
    assert not manage.tokens(analyst).exists()

    def change_to(new):
        client.post("/account/", {"do": "password", "current": given, "new": new, "again": new})
        return client.get("/").status_code

    assert [change_to(given), change_to(PASSWORD)] == [302, 200]
    assert signed_in("analyst").get("/").status_code == 200


def test_sign_ins_lockouts_and_downloads_are_recorded_when_asked_for(review, admin, settings, api_as):
    signed_in("admin")
    assert manage.events(admin).first().action == "user.added"

    settings.AUDIT_ACCESS = True
    with_middleware(settings, "record_downloads")
    signed_in("admin").get(reverse("download-audit", args=[review.pk])).getvalue()
    api_as(admin).get(f"/api/v1/reviews/{review.pk}/tables/experience/file/").getvalue()
    downloads = review.events.filter(action="file.downloaded")
    assert [(each.actor, each.subject[-4:]) for each in downloads] == [("admin", ".csv")] * 2
    assert admin not in approval_rules.authors(review)

    for _ in range(8):
        Client().post("/sign-in/", {"username": "admin", "password": "wrong"})
    assert [each.action for each in manage.events(admin)][:3] == ["user.locked-out", "token.created", "user.signed-in"]
