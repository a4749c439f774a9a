"""An install of release 0.1.0 comes through whole, from its backup or its database, on SQLite and PostgreSQL.

`record.py` made the files in 0.1.0/. Later tables, columns and fields are allowed, so a new migration needs no change
here. If one fails here, it would fail for a user: it must be reversible, and may not update a table that has triggers.
"""

import gzip
import json
import re
import sqlite3
import zipfile
from contextlib import ExitStack, closing

import psycopg
import pytest

from tests.processes import Api, scratch_database
from tests.release.support import PASSWORD, RELEASE, answer, file_review, install_of, write

pytestmark = pytest.mark.processes

BACKUP = RELEASE / "backup.zip"
SEEN = json.loads(gzip.decompress((RELEASE / "answers.json.gz").read_bytes()))
DRAFT, FILED, APPROVED, BATCH = (SEEN["routes"][name] for name in ("draft", "filed", "approved", "batch"))
PAGES = [
    "",
    *(DRAFT + page for page in ("", "exhibits/", "exhibits/operations/", "exhibits/step.relativities/", "data/book/")),
    *(DRAFT + page for page in ("selections/", "scenarios/", "comments/", "audit/", "exports/", "assumptions/")),
    f"{DRAFT}figure/?figure=changes/cars/selected",
    *(FILED + page for page in ("", "sign-off/", "audit/", "filings/1/", "filings/1/exhibits/indication.book/")),
    *(BATCH + page for page in ("", "tables/", "audit/")),
]
# Someone tried to sign in before there were any users.
STARTED = """
from ratereview.startup import django_ready
with django_ready():
    from axes.models import AccessAttempt
    AccessAttempt.objects.create(username="ann", failures_since_start=1)
"""


def load_database(install, vendor):
    """Put the release's tables, rows, triggers and files in place, without running any of today's code."""
    sql = gzip.decompress((RELEASE / f"{vendor}.sql.gz").read_bytes()).decode()
    assert "CREATE TRIGGER filing_no_update" in sql
    with zipfile.ZipFile(BACKUP) as backup:
        backup.extractall(install.home, [name for name in backup.namelist() if name.startswith("files/")])
    if vendor == "sqlite":
        with closing(sqlite3.connect(install.home / "ratereview.sqlite3")) as database:
            database.executescript(sql)
    else:
        with psycopg.connect(install.env["DATABASE_URL"]) as database:
            database.execute(sql)


@pytest.fixture(scope="module", params=["sqlite backup", "postgresql backup", "sqlite database", "postgresql database"])
def upgraded(request, tmp_path_factory):
    """Today's server on what the release stored. The tests only read, but for the last."""
    vendor, source = request.param.split()
    with ExitStack() as stack:
        settings = {}
        if vendor == "postgresql":
            settings["DATABASE_URL"] = stack.enter_context(scratch_database(request.getfixturevalue("postgresql_url")))
        install = stack.enter_context(install_of(folder=tmp_path_factory.mktemp(vendor), **settings))
        if source == "database":
            load_database(install, vendor)
        else:
            if vendor == "sqlite":  # an install that has been started is migrated backward first
                install.python(STARTED)
            install.run("restore", BACKUP)
        install.serve()
        install.source, install.ann = request.param, Api(install, SEEN["token"])
        yield install


def lost(then, now, place):
    """Where `now` lacks or differs from something in `then`. It may have further keys."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            yield from lost(value, now.get(key, "(missing)"), f"{place} {key}")
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for position, value in enumerate(then):
            yield from lost(value, now[position], f"{place} {position}")
    elif then != now:
        yield f"{place}: was {then!r}, is {now!r}"


def rows_in(backup):
    """By model and then by primary key."""
    tables = {}
    with zipfile.ZipFile(backup) as archive:
        for model in json.loads(archive.read("manifest.json"))["rows"]:
            columns, *rows = map(json.loads, archive.read(f"rows/{model}.jsonl").splitlines())
            tables[model] = {row[0]: dict(zip(columns, row, strict=True)) for row in rows}
    return tables


def test_every_row_and_file_is_there(upgraded, tmp_path):
    upgraded.run("backup", tmp_path / "now.zip")
    assert list(lost(rows_in(BACKUP), rows_in(tmp_path / "now.zip"), "table")) == []
    with zipfile.ZipFile(BACKUP) as then, zipfile.ZipFile(tmp_path / "now.zip") as now:
        assert json.loads(then.read("manifest.json"))["release"] == "0.1.0"
        assert set(then.namelist()) <= set(now.namelist())  # a file is named by its hash


def test_the_releases_token_gets_the_same_figures_records_and_files(upgraded):
    now = {route: answer(upgraded.ann, route) for route in SEEN["answers"]}
    # Download links name the server, which had another port.
    then = json.loads(re.sub(r"http://127\.0\.0\.1:\d+", upgraded.url, json.dumps(SEEN["answers"])))
    assert list(lost(then, now, "GET")) == []


def test_the_releases_password_opens_its_pages(upgraded):
    browser = upgraded.sign_in("ann", PASSWORD)
    assert browser.status == 302
    pages = {page: browser.get(f"{upgraded.url}/{page}", timeout=120) for page in PAGES}
    assert [page for page, response in pages.items() if not response.ok] == [], upgraded.logs()
    assert "+25.0%" in pages[DRAFT].text
    assert "Higher vans" in pages[f"{DRAFT}scenarios/"].text
    assert "Why 25%?" in pages[f"{DRAFT}comments/"].text
    assert "TN-1" in pages[f"{FILED}filings/1/"].text


def test_work_goes_on_and_the_audit_chain_still_has_the_releases_seal(upgraded):
    ann = upgraded.ann
    write(ann, "PATCH", DRAFT, "assumptions/", json={"assumptions": {"cars": {"target": 0.65}}})
    assert ann.settled(DRAFT)["calculation"] == "ready"
    assert ann.get(f"{DRAFT}figures/")["figures"]["changes/cars/selected"] == pytest.approx(0.78 / 0.65 - 1)
    if upgraded.source == "sqlite database":  # once is enough, since it renders every document
        filing = file_review(ann, APPROVED, "TN-2")
        assert ann.send("GET", f"{filing}files/pdf/").content.startswith(b"%PDF")
    # This also checks the triggers, and each filing's files.
    assert "intact" in upgraded.run("audit", "verify", "--seal", SEEN["seal"]).stdout
