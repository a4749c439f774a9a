"""Every route and method, as each role, as an outsider and signed out. A new route needs a row in `table`."""

import os
import re
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from django.apps import apps
from django.conf import settings
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext, override_settings
from django.urls import get_resolver, resolve
from rest_framework.test import APIClient

from reviews import storage
from reviews.models import AuditEvent
from reviews.services.base import jobs
from reviews.services.filing import exports
from tests.conftest import PLUGINS
from tests.reviews.permissions.table import API, ROWS, Row
from tests.reviews.permissions.world import ROLES, World

METHODS = {"GET", "POST", "PUT", "PATCH", "DELETE"}
NO_SUCH_ROUTE = "api/v1/"
OF_ONE_OWNER = re.compile(
    r"\{(selection|scenario|departure|proposal|run|filed_run|table|comment|export|filing|job|state|shared|batch_export)\}"
)


@pytest.fixture(scope="module")
def built(django_db_setup, django_db_blocker, tmp_path_factory):
    """Made once, in a transaction that the tests' own are nested in. Workers stop once it is made."""
    own_files = override_settings(MEDIA_ROOT=tmp_path_factory.mktemp("files"))
    with own_files, django_db_blocker.unblock(), pytest.MonkeyPatch.context() as patch, transaction.atomic():
        patch.setattr("sys.path", [*sys.path, str(PLUGINS)])
        for key in ("pdf", "xlsx"):
            patch.setitem(exports.FORMATS, key, replace(exports.FORMATS[key], render=lambda document: b"file"))
        patch.setattr(jobs, "submit", jobs.send)
        world = World()
        patch.setattr(jobs, "submit", lambda job: None)
        patch.setattr(jobs, "wait", lambda job, seconds: True)
        world.cookies = {name: session_of(world.users[name]) for name in ROLES}
        world.client, world.events = APIClient(), AuditEvent.objects.count()
        yield world
        transaction.set_rollback(True)


@pytest.fixture
def world(built, db, tmp_path):
    """Accepting or discarding an upload removes its files, which no rollback brings back."""
    incoming = Path(settings.MEDIA_ROOT, storage.CACHE, "incoming")
    shutil.copytree(incoming, tmp_path / "incoming")
    yield built
    shutil.rmtree(incoming)
    shutil.copytree(tmp_path / "incoming", incoming)


def session_of(user):
    client = APIClient()
    client.force_login(user)
    return client.cookies[settings.SESSION_COOKIE_NAME].value


def filled(value, ids):
    if isinstance(value, dict):
        return {name: filled(each, ids) for name, each in value.items()}
    if isinstance(value, list):
        return [filled(each, ids) for each in value]
    return value() if callable(value) else value.format(**ids) if isinstance(value, str) else value


def send(world, row, who):
    """The row's request, with a token to the API and a session to a page, at the present version."""
    ids = world.ids | {"own_token": world.tokens.get(who, "none")[:8]}
    url, body, client = filled(row.url, ids), filled(row.body, ids), world.client
    client.credentials()
    client.cookies.clear()
    owner = re.search(r"(reviews|batches)/(\d+)/", url)
    version = world.versions[owner[1]][int(owner[2])] if owner else world.versions["reviews"][ids["review"]]
    to_api = url.startswith("/api/") and not url.endswith("/docs/")
    if who in ROLES and to_api:
        client.credentials(HTTP_AUTHORIZATION=f"Token {world.tokens[who]}", HTTP_IF_MATCH=f'"{version}"')
    elif who in ROLES:
        client.cookies[settings.SESSION_COOKIE_NAME] = world.cookies[who]
    if row.method == "GET":
        return client.get(url)
    as_json = to_api and "file" not in body
    body = body if to_api else body | {"version": version}
    return getattr(client, row.method.lower())(url, body, format="json" if as_json else "multipart")


def attempt(world, row, who):
    """The answer, and whether it added an audit event. It is then undone."""
    with transaction.atomic():
        response = send(world, row, who)
        response.getvalue()  # which closes a download
        audited = row.method != "GET" and AuditEvent.objects.count() > world.events
        transaction.set_rollback(True)
    return response, audited


def refusal(world, row, who):
    """The answer, and whether any row or file differs after it."""
    files = stored()
    with transaction.atomic():
        with CaptureQueriesContext(connection) as queries:
            response = send(world, row, who)
        wrote = any(re.match(r"INSERT|UPDATE|DELETE", query["sql"]) for query in queries)
        after = all_rows() if wrote else None
        transaction.set_rollback(True)
    return response, (wrote and after != all_rows()) or stored() != files


def all_rows():
    return [list(model._base_manager.order_by("pk").values_list()) for model in apps.get_models()]


def stored():
    return {name for _, _, names in os.walk(settings.MEDIA_ROOT) for name in names}


def status_of(response):
    """Being sent to sign in counts as the API's 401."""
    return 401 if response.get("Location", "").startswith("/sign-in/?next=") else response.status_code


@pytest.mark.parametrize("row", ROWS, ids=lambda row: " ".join([row.request, *list(row.body)[:1]]))
def test_each_role_is_answered_as_the_table_says_and_a_refusal_stores_nothing(world, row):
    seen, expected = {}, {}
    for who in ("signed-out", *ROLES):
        if who in row.refused:
            response, changed = refusal(world, row, who)
            seen[who], expected[who] = (status_of(response), changed), (row.refused[who], False)
        else:
            response, audited = attempt(world, row, who)
            seen[who], expected[who] = (status_of(response), audited), (row.status, row.audited and row.method != "GET")
    assert seen == expected


def routes(patterns, start=""):
    for each in patterns:
        if hasattr(each, "url_patterns"):
            yield from routes(each.url_patterns, start + str(each.pattern))
        else:
            yield start + str(each.pattern)


def rows_by_route():
    found = {}
    for row in ROWS:
        found.setdefault(resolve(re.sub(r"\{\w+\}", "1", row.url).partition("?")[0]).route, []).append(row)
    return found


def test_every_route_has_a_row():
    assert set(routes(get_resolver().url_patterns)) - {NO_SUCH_ROUTE} == set(rows_by_route())


def test_every_method_without_a_row_is_not_allowed_even_to_an_admin(world):
    answered = {
        f"{method} {route}": status
        for route, rows in rows_by_route().items()
        for method in METHODS - {row.method for row in rows}
        if (status := send(world, Row(f"{method} {rows[0].url}", {}), "admin").status_code) != 405
    }
    assert answered == {}


@pytest.mark.parametrize(
    "row",
    [row for row in ROWS if OF_ONE_OWNER.search(f"{row.url} {row.body}") and "{book}" not in row.url],
    ids=lambda row: row.request,
)
def test_thing_of_one_review_or_batch_is_not_reached_through_another(world, row):
    """As the owner of both. Adoption is left out: it takes another review's filing by design."""
    moved = re.sub(r"\{(review|filed)\}", "{other}", row.request).replace("{batch}", "{other_batch}")
    assert moved != row.request
    response, changed = refusal(world, replace(row, request=moved), "analyst")
    form_again = row not in API and row.method == "POST" and 'role="alert"' in response.text
    assert (response.status_code in (400, 404) or form_again, changed) == (True, False)


@pytest.mark.parametrize(
    "url", ["/", "/batches/", "/batches/new/", "/api/v1/reviews/", "/api/v1/batches/", "/api/v1/filings/"]
)
def test_lists_show_an_outsider_nothing(world, url):
    shown = [send(world, Row(f"GET {url}", {}), who).text for who in ("approver", "outsider")]
    assert [bool(re.search(r'Toys?, 2024|"count":[1-9]', text)) for text in shown] == [True, False]
