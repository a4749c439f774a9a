import zipfile

import pytest

from tests.processes import Api, Install, scratch_database, until
from tests.toy import CARS, EXPERIENCE, OVERALL, SETTINGS, TRUCKS, zipped

pytestmark = pytest.mark.processes

# A worksheet, a formula that reads it and a cap that holds after rounding. None moves the change for cars.
JUDGMENTS = f"""
[[worksheets]]
name = "salvage"
columns = [{{key = "paid"}}, {{key = "half", formula = "{{paid}} / 2"}}]

[[selections]]
figure = "{CARS}"
kind = "formula"
formula = "COMPUTED * {{worksheet.salvage/a/half}}"
reason = "Net of salvage."

[[selections]]
figure = "{CARS}"
kind = "cap"
max = 0.5
after_rounding = true
reason = "A ceiling."
"""


def everything(api, review, export):
    """All that a user can read of a review, files included."""
    routes = ["", "figures/", "audit/", "selections/", "assumptions/", "tables/", "runs/", "members/", "worksheets/"]
    files = [f"{review}tables/experience/file/", f"{export}file/"]
    return [api.get(review + route) for route in routes] + [api.send("GET", route).content for route in files]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """An embedded install with a little of everything, backed up while it was serving."""
    with Install(tmp_path_factory.mktemp("original")) as install:
        install.serve()
        api = install.api()
        review = api.create(zipped(SETTINGS + JUDGMENTS, **{"worksheet.salvage": "row,paid\na,2\n"}))
        selection = {"figure": TRUCKS, "kind": "value", "value": 0.08, "reason": "Naïve 理由\nover two lines"}
        api.ok("POST", f"{review}selections/", json=selection, version=1)
        api.settled(review)
        export = api.export(review, "xlsx")["route"]
        install.backup = install.folder / "backup.zip"
        install.run("backup", install.backup)
        install.token, install.routes, install.seen = api.token, (review, export), everything(api, review, export)
    return install


def assert_same_and_usable(install, original):
    install.serve()
    api, review = Api(install, original.token), original.routes[0]
    assert everything(api, *original.routes) == original.seen
    assert api.create(zipped()) != review
    api.ok("PATCH", f"{review}assumptions/", json={"assumptions": {"cars": {"load": 1.1}}}, version=2)
    assert api.get(f"{review}figures/?wait=10")["figures"][OVERALL] == pytest.approx(0.095)
    assert "intact" in install.run("audit", "verify").stdout


def test_embedded_install_moves_to_postgresql_and_back(original, embedded, tmp_path, postgresql_url):
    with scratch_database(postgresql_url) as url, Install(tmp_path / "team", DATABASE_URL=url) as team:
        assert "reviews: 1," in team.run("restore", original.backup).stdout
        team.run("backup", tmp_path / "team.zip")
        assert_same_and_usable(team, original)
    embedded.run("restore", tmp_path / "team.zip")
    assert_same_and_usable(embedded, original)


FIRST_SCHEMA = """
from ratereview.startup import django_ready
with django_ready(migrate=False):
    from django.db import connection
    from django.db.migrations.executor import MigrationExecutor
    state = MigrationExecutor(connection).migrate([("reviews", "0001_initial")])
    state.apps.get_model("reviews.User").objects.create(username="ann", role="approver")
    from reviews import audit
    audit.record(actor=None, action="user.added", subject="ann", after={"role": "approver"})
"""


def test_backup_of_an_earlier_schema_restores_and_is_brought_up_to_date(embedded, tmp_path):
    with Install(tmp_path / "old") as old:
        old.python(FIRST_SCHEMA)
        old.run("backup", tmp_path / "old.zip")
    embedded.run("restore", tmp_path / "old.zip")
    assert (
        "exists already, as approver"
        in embedded.run("adduser", "ann", "--role", "viewer", "--token", check=False).stderr
    )


def test_restored_filing_downloads_the_same_and_verifies(embedded, tmp_path):
    with Install(tmp_path / "filer") as filer:
        filer.serve()
        api = filer.api("solo")
        review = api.create(zipped(stray=EXPERIENCE))
        api.settled(review)
        keys = [check["key"] for check in api.get(f"{review}checks/")["results"]]
        api.ok("POST", f"{review}checks/accept/", json={"keys": keys, "reason": "An old copy."}, version=1)
        seen = api.ok("POST", f"{review}sign-off/submit/", version=2)["fingerprint"]
        chief = filer.api("chief", "admin")
        chief.ok("POST", f"{review}sign-off/approve/", json={"fingerprint": seen}, version=3)
        job = api.ok("POST", f"{review}filings/", json={"number": "TN-1"}, version=4)["id"]
        filing = until(lambda: api.get(f"{review}filing-jobs/{job}/?wait=1")["filing"], explain=filer.logs)
        routes = [f"{review}filings/{filing}/files/{key}/" for key in ("pdf", "xlsx", "csv", "inputs")]
        files = [api.send("GET", route).content for route in routes]
        other, varied = api.create(zipped()), {"all": {"load": 1.1, "effective_date": None}}
        api.settled(other)
        api.ok("POST", f"{other}scenarios/", json={"name": "Loaded", "assumptions": varied}, version=1)
        filer.run("backup", tmp_path / "filed.zip")
    embedded.run("restore", tmp_path / "filed.zip")  # which verifies the trail and each filing
    embedded.serve()
    assert files[0].startswith(b"%PDF")
    assert [Api(embedded, api.token).send("GET", route).content for route in routes] == files
    assert Api(embedded, api.token).get(f"{review}checks/")["results"][0]["acceptance"]["reason"] == "An old copy."
    assert Api(embedded, api.token).get(f"{other}scenarios/")["results"][0]["assumptions"] == varied


def test_restore_overwrites_nothing(original):
    assert "This install is in use" in original.run("restore", original.backup, check=False).stderr


def test_damaged_backup_restores_no_row_and_a_good_one_can_follow(original, embedded, tmp_path):
    with zipfile.ZipFile(original.backup) as good, zipfile.ZipFile(tmp_path / "bad.zip", "w") as bad:
        for name in good.namelist():
            cut = name == "rows/reviews.selection.jsonl"
            bad.writestr(name, good.read(name).splitlines()[0] if cut else good.read(name))
    refused = embedded.run("restore", tmp_path / "bad.zip", check=False)
    assert (refused.returncode, "is damaged" in refused.stderr) == (1, True)
    embedded.run("restore", original.backup)
    assert embedded.run("audit", "verify").stdout == original.run("audit", "verify").stdout


def test_backup_reports_a_missing_file_and_saves_the_rest(original, tmp_path):
    [export] = (original.home / "files" / "exports").glob("*/*")
    aside = export.rename(tmp_path / "aside")
    done = original.run("backup", tmp_path / "partial.zip", check=False)
    aside.rename(export)
    assert (done.returncode, f"{export.name} is missing" in done.stderr) == (1, True)
    assert set(zipfile.ZipFile(original.backup).namelist()) - set(
        zipfile.ZipFile(tmp_path / "partial.zip").namelist()
    ) == {f"files/exports/{export.parent.name}/{export.name}"}
