"""The API's main journey, and how it answers when it must refuse."""

import hashlib
import io

import openpyxl
import pytest
from django.db import OperationalError, connection
from django.test.utils import CaptureQueriesContext
from rest_framework.test import APIClient

from reviews.services.inputs import review_details
from tests.toy import EXPERIENCE, HEADER, OVERALL, TRUCKS, csv, zipped

SELECTION = {"figure": TRUCKS, "kind": "value", "value": 0.08, "reason": "Competitors filed 8%"}


@pytest.fixture
def url(review):
    return f"/api/v1/reviews/{review.pk}/"


def at(version):
    return {"headers": {"If-Match": f'"{version}"'}}


def put_table(api, url, text, version=1, name="experience"):
    return api.put(f"{url}tables/{name}/", {"file": csv(text)}, format="multipart", **at(version))


def test_review_goes_from_nothing_to_a_workbook(api, toy_type):
    created = api.post("/api/v1/reviews/", {"type": "toy", "title": "Mine", "assumptions": {"all": {"load": 1.1}}})
    url = created["Location"]
    assert (created.status_code, url) == (201, f"/api/v1/reviews/{created.json()['id']}/")
    assert api.get(f"{url}figures/").json()["findings"][0]["table"] == "experience"

    assert put_table(api, url, EXPERIENCE)["ETag"] == '"2"'
    assert api.get(f"{url}figures/").json()["figures"][OVERALL] == pytest.approx(0.155)
    unset = api.patch(f"{url}assumptions/", {"assumptions": {"all": {"load": None}}}, **at(2))
    assert unset.json() == {"version": 3, "assumptions": {}}
    assert api.post(f"{url}selections/", SELECTION, **at(3)).status_code == 201
    review = api.get(url).json()
    assert (review["version"], review["calculation"], review["good_run"]["overall_change"]) == (4, "ready", 0.02)

    event = api.get(f"{url}audit/?action=selection").json()["results"][0]
    assert (event["actor"], event["reason"], event["after"]["value"]) == ("analyst", SELECTION["reason"], 0.08)
    assert [event["before"]["value"], event["overall_before"], event["overall_after"]] == pytest.approx(
        [0.2, 0.05, 0.02]
    )

    export = api.get(api.post(f"{url}exports/", {"format": "xlsx"})["Location"]).json()
    content = api.get(export["download"], headers={"Accept": "application/octet-stream"}).getvalue()
    assert hashlib.sha256(content).hexdigest() == export["sha256"]
    assert dict(openpyxl.load_workbook(io.BytesIO(content), data_only=True)["Index"].values)[OVERALL] == 0.02


def test_zip_makes_a_review_whose_files_come_back(api, toy_type):
    url = api.post("/api/v1/reviews/", {"file": zipped()}, format="multipart")["Location"]
    assert [table["rows"] for table in api.get(f"{url}tables/").json()["results"]] == [4]
    assert api.get(f"{url}tables/experience/file/").getvalue() == EXPERIENCE.encode()


def test_pdf_downloads(api, url):
    export = api.get(api.post(f"{url}exports/", {"format": "pdf"})["Location"]).json()
    response = api.get(export["download"])
    assert response["Content-Disposition"] == 'attachment; filename="toy-2024-v1.pdf"'
    assert response.getvalue().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("text", "row", "column"),
    [
        ("segment,period_end,losses\ncars,2023-12-31,5\n", None, "loss_costs"),
        (HEADER + "cars,2022-12-31,300,270\ncars,2023-12-31,300,lots\n", 3, "losses"),
        (HEADER + "cars,2023-12-31,0,270\n", 2, "loss_costs"),
        (EXPERIENCE + "cars,2023-12-31,300,1\n", 6, "segment"),
    ],
    ids=["missing column", "text in a number", "zero loss costs", "duplicate row"],
)
def test_bad_table_is_refused_with_its_place_and_remedy(api, url, text, row, column):
    before = [api.get(url + route).json() for route in ("", "tables/", "figures/", "audit/")]
    response = put_table(api, url, text)
    [finding] = response.json()["findings"]
    assert (response.status_code, finding["table"]) == (400, "experience")
    assert row in (None, finding["row"])
    assert column in finding["column"]
    assert finding["remedy"] in response.json()["detail"]
    assert finding["remedy"]
    assert [api.get(url + route).json() for route in ("", "tables/", "figures/", "audit/")] == before


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"figure": "summary/all/selected_change"}, "names no figure"),
        ({"reason": ""}, "reason: This field may not be blank."),
        ({"value": True}, "value: A valid number is required."),
        ({"maximum": 1}, "maximum: There is no such field."),
    ],
)
def test_bad_selection_is_refused(api, url, change, message):
    response = api.post(f"{url}selections/", SELECTION | change, **at(1))
    assert (response.status_code, api.get(url).json()["version"]) == (400, 1)
    assert message in response.json()["detail"]


@pytest.mark.parametrize(
    "body", ["", "{", "[]", '{"value": NaN}', '{"\\ud800": 1}', "[" * 50_000], ids=lambda body: body[:12]
)
def test_body_that_is_no_selection_is_a_400(api, url, body):
    assert api.post(f"{url}selections/", body, content_type="application/json", **at(1)).status_code == 400


def test_unknown_table_is_refused_with_the_nearest_name(api, url):
    assert "Did you mean 'experience'" in put_table(api, url, EXPERIENCE, name="experiance").json()["detail"]


@pytest.mark.parametrize(
    ("method", "route"),
    [
        ("patch", ""),
        ("post", "import/"),
        ("post", "runs/"),
        ("put", "tables/experience/"),
        ("delete", "tables/experience/"),
        ("patch", "assumptions/"),
        ("post", "selections/"),
        ("delete", "selections/1/"),
        ("put", "members/analyst/"),
        ("delete", "members/analyst/"),
        ("put", "sharing/"),
    ],
)
def test_every_write_needs_access_and_the_present_version(api, api_as, url, edit, viewer, outsider, method, route):
    review_details.add_member(**edit(), username="viewer")

    def status(client, **options):
        return getattr(client, method)(url + route, **options).status_code

    assert [status(api), status(api, **at(1)), status(api, **at("two"))] == [428, 412, 412]
    assert [status(each, **at(2)) for each in (APIClient(), api_as(viewer), api_as(outsider))] == [401, 403, 404]


def test_selection_is_withdrawn_and_stays_on_record(api, url):
    selection = api.post(f"{url}selections/", SELECTION, **at(1)).json()
    assert api.delete(f"{url}selections/{selection['id']}/?reason=Overruled", **at(2))["ETag"] == '"3"'
    assert api.get(f"{url}selections/").json()["results"] == []
    assert api.get(f"{url}selections/?withdrawn=true").json()["results"] == [selection | {"ended_version": 3}]


def test_figures_are_202_while_pending_and_marked_after_a_failure(api, url, held_jobs):
    api.delete(f"{url}tables/experience/", **at(1))
    pending = api.get(f"{url}figures/")
    assert (pending.status_code, "figures" in pending.json()) == (202, False)
    assert api.post(f"{url}exports/", {"format": "pdf"}).status_code == 409
    held_jobs.release()
    old = api.get(f"{url}figures/").json()
    assert (old["calculation"], old["out_of_date"], old["figures"][TRUCKS]) == ("failed", True, pytest.approx(0.2))
    assert api.get(f"{url}findings/").json()["results"][0]["table"] == "experience"


def test_figures_narrow_to_an_exhibit_or_a_method(api, url):
    def exhibits_in(query):
        return {address.split("/")[0] for address in api.get(f"{url}figures/?exhibit={query}").json()["figures"]}

    assert exhibits_in("indication.cars") == {"indication.cars"}
    assert exhibits_in("indication") == {"indication.cars", "indication.trucks"}
    assert api.get(f"{url}figures/?exhibit=indicat").status_code == 404


def test_exhibit_shows_a_selected_cell_with_what_was_computed(api, url):
    api.post(f"{url}selections/", {"figure": TRUCKS, "kind": "no-change", "reason": "Thin data"}, **at(1))
    assert "indication.trucks" in [exhibit["name"] for exhibit in api.get(f"{url}exhibits/").json()["results"]]
    cell = api.get(f"{url}exhibits/indication.trucks/").json()["cells"][-1]
    assert (cell["address"], cell["text"], cell["computed"]) == (TRUCKS, "N.C.", pytest.approx(0.2))


def test_list_filters_and_hides_what_is_archived_or_not_yours(api, api_as, url, outsider):
    api.post("/api/v1/reviews/", {"type": "toy", "title": "Georgia", "state": "GA"})

    def titles(query="", client=api):
        return [review["title"] for review in client.get(f"/api/v1/reviews/?{query}").json()["results"]]

    assert [titles(), titles("state=TN"), titles("search=geo")] == [
        ["Georgia", "Toy, 2024"],
        ["Toy, 2024"],
        ["Georgia"],
    ]
    api.patch(url, {"archived": True}, **at(1))
    assert [titles(), titles("archived=true"), titles(client=api_as(outsider))] == [["Georgia"], ["Toy, 2024"], []]


def test_lists_take_as_many_queries_however_long_they_are(api, url):
    def queries():
        with CaptureQueriesContext(connection) as made:
            for route in ("/api/v1/reviews/", f"{url}audit/", f"{url}selections/", f"{url}runs/"):
                assert api.get(route).json()["results"]
        return len(made)

    api.post(f"{url}selections/", SELECTION, **at(1))
    few = queries()
    for version in (2, 3, 4):
        api.post(f"{url}selections/", SELECTION, **at(version))
        api.post("/api/v1/reviews/", {"type": "toy"})
    assert queries() == few


def test_review_type_lists_its_tables_and_assumptions(api, toy_type):
    toy = api.get("/api/v1/review-types/toy/").json()
    assert [column["name"] for column in toy["tables"][0]["columns"]] == HEADER.strip().split(",")
    assert (toy["assumptions"][0]["expected"], toy["assumptions"][0]["default"]) == ("a number above 0", 1)


def test_upload_above_the_limit_is_refused_unread(api, url, settings):
    settings.MAX_UPLOAD_BYTES = 100
    assert put_table(api, url, EXPERIENCE).status_code == 413


def test_database_outage_is_a_503_that_says_so(api, url, monkeypatch):
    def down(**_):
        raise OperationalError("database or disk is full")

    monkeypatch.setattr(review_details, "edit_details", down)
    response = api.patch(url, {"title": "New"}, **at(1))
    assert (response.status_code, response.json()["detail"][:20]) == (503, "The database is down")
