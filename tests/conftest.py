"""Fixtures for every part of the suite. Those that need Django import it late, so that engine tests stay quick."""

import gc
import os
import shutil
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick", derandomize=True, database=None, deadline=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")

PASSWORD = "correct-horse-battery"
PLUGINS = Path(__file__).parent / "plugins"


def pytest_configure():
    # Shared results hold millions of objects, which at its usual pace the collector would walk again and again.
    gc.set_threshold(100_000)


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    """Mark the tests that CI repeats on PostgreSQL, so that nobody has to keep a list of them."""
    for item in items:
        if uses_django_database(item):
            item.add_marker("database")
    yield  # `-m` reads the marks, and pytest-django puts the tests in order
    # The longest files start first, so that no worker is left alone with one at the end.
    items.sort(key=lambda item: item.get_closest_marker("processes") is None)


def uses_django_database(item):
    # Each of pytest-django's database fixtures leads to `django_db_setup`; its mark asks for that only later.
    return "django_db_setup" in item.fixturenames or item.get_closest_marker("django_db") is not None


def unavailable(reason):
    """Skip a test for want of a service or program. In CI all of them must be there, so fail."""
    if os.environ.get("CI", "").lower() in ("1", "true"):
        pytest.fail(f"CI needs this, and may not skip it: {reason}", pytrace=False)
    pytest.skip(reason)


def program(*names):
    """The path of the first of these that is installed."""
    return next(filter(None, map(shutil.which, names)), None) or unavailable(f"{names[0]} is not installed.")


@pytest.fixture(scope="session")
def chromium_path():
    return program("chromium", "chromium-browser", "google-chrome")


@pytest.fixture(scope="session")
def postgresql_url():
    """A server on which tests may create databases: `TEST_POSTGRESQL_URL`, or this machine's."""
    import psycopg

    from tests.processes import postgresql_server

    url = postgresql_server()
    try:
        psycopg.connect(url, connect_timeout=3).close()
    except psycopg.OperationalError as error:
        unavailable(f"PostgreSQL does not answer; set TEST_POSTGRESQL_URL. {error}")
    return url


@pytest.fixture(scope="session")
def redis_server_path():
    """Tests start a Redis of their own, since they stop it and empty it."""
    return program("redis-server")


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup):
    """Let Django empty the tables after a transactional test, which the audit triggers would refuse."""
    from django.db.backends.base.operations import BaseDatabaseOperations

    from reviews.audit import guards

    flush = BaseDatabaseOperations.execute_sql_flush

    def flush_unguarded(self, statements):
        guards.remove(self.connection)
        flush(self, statements)
        guards.install(self.connection)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BaseDatabaseOperations, "execute_sql_flush", flush_unguarded)
        yield


@pytest.fixture
def make_user(db, monkeypatch):
    """Makes users, who sign in with `PASSWORD`. In a test that has one, jobs finish before their service returns."""
    from django.db import connection

    from reviews.services.accounts import users
    from reviews.services.base import jobs

    if connection.in_atomic_block:  # the test's own transaction never commits
        monkeypatch.setattr(jobs, "submit", lambda job: jobs.send(job))
    return lambda username, role: users.create_user(actor=None, username=username, role=role, password=PASSWORD)


@pytest.fixture
def viewer(make_user):
    return make_user("viewer", "viewer")


@pytest.fixture
def analyst(make_user):
    return make_user("analyst", "analyst")


@pytest.fixture
def approver(make_user):
    return make_user("approver", "approver")


@pytest.fixture
def admin(make_user):
    return make_user("admin", "admin")


@pytest.fixture
def outsider(make_user):
    """An analyst who is a member of nothing."""
    return make_user("outsider", "analyst")


@pytest.fixture
def held_jobs(make_user, monkeypatch):
    """Keeps jobs queued, in this list, until the test calls `held_jobs.release()`."""
    from reviews.services.base import jobs

    send = jobs.send

    class Held(list):
        def release(self, *chosen):
            for job in chosen or list(self):
                self.remove(job)
                send(job)

    held = Held()
    monkeypatch.setattr(jobs, "send", held.append)
    return held


@pytest.fixture
def toy_type(monkeypatch):
    """Installs the review type `toy`, which is small enough to work by hand: see tests/plugins."""
    monkeypatch.setattr("sys.path", [*sys.path, str(PLUGINS)])


@pytest.fixture
def review(analyst, toy_type):
    """A calculated toy review that `analyst` owns: trucks +20%, cars 0%, and +5% overall."""
    from reviews.services.inputs import imports
    from tests.toy import zipped

    review = imports.import_review(actor=analyst, file=zipped(), filename="toy.zip")
    review.refresh_from_db()
    return review


@pytest.fixture
def edit(review, analyst):
    """Gives the arguments of a write to `review`, at the version that it has when called."""

    def arguments(actor=analyst):
        review.refresh_from_db()
        return {"review_id": review.pk, "actor": actor, "seen_version": review.version}

    return arguments


@pytest.fixture
def api_as(db):
    """Makes an API client that has a real token of a user."""
    from rest_framework.test import APIClient

    from reviews.services.accounts import users

    def client(user):
        api = APIClient()
        api.default_format = "json"
        api.credentials(HTTP_AUTHORIZATION=f"Token {users.create_token(actor=None, user=user)}")
        return api

    return client


@pytest.fixture
def api(api_as, analyst):
    return api_as(analyst)
