"""Whose address counts, lockouts, and a database that is down."""

import datetime as dt
import ipaddress

import pytest
from axes.models import AccessAttempt
from django.contrib.sessions.backends.db import SessionStore
from django.db import OperationalError
from django.test import Client
from django.utils import timezone

from tests.conftest import PASSWORD

PROXY, GUESSER, ANALYST = "192.0.2.1", "198.51.100.7", "203.0.113.9"


def sign_in(password, *, forwarded, peer=PROXY):
    form = {"username": "analyst", "password": password}
    return Client().post("/sign-in/", form, REMOTE_ADDR=peer, headers={"X-Forwarded-For": forwarded}).status_code


@pytest.fixture
def locked_out(analyst, settings):
    settings.TRUSTED_PROXIES = [ipaddress.ip_network("192.0.2.0/24")]
    for _ in range(5):
        sign_in("wrong", forwarded=GUESSER)


def test_one_persons_guesses_do_not_lock_out_another_behind_the_same_proxy(locked_out):
    assert [sign_in(PASSWORD, forwarded=GUESSER), sign_in(PASSWORD, forwarded=ANALYST)] == [429, 302]


def test_a_forged_header_does_not_escape_the_lockout(locked_out):
    assert sign_in(PASSWORD, forwarded=f"{ANALYST}, {GUESSER}") == 429
    assert sign_in(PASSWORD, forwarded=f"{ANALYST}, {GUESSER}:4711, 192.0.2.2") == 429
    assert sign_in(PASSWORD, forwarded=ANALYST, peer=GUESSER) == 429


def test_tries_during_a_lockout_do_not_restart_the_wait(locked_out):
    locked_at = timezone.now() - dt.timedelta(minutes=14)
    AccessAttempt.objects.update(attempt_time=locked_at)
    assert sign_in("wrong", forwarded=GUESSER) == 429
    assert [attempt.attempt_time for attempt in AccessAttempt.objects.all()] == [locked_at]


def test_a_database_that_is_down_gets_a_plain_page(analyst, monkeypatch):
    client = Client(raise_request_exception=False)
    client.force_login(analyst)

    def refuse(self):
        raise OperationalError("connection refused")

    monkeypatch.setattr(SessionStore, "load", refuse)
    page = client.get("/")
    assert (page.status_code, "The database is not answering" in page.text) == (503, True)
