"""Adding and removing the optional parts of a review, by its pages and by the API."""

import io

import openpyxl
import pytest

from reviews.services.calculation import snapshots
from reviews.services.inputs import review_details, tables
from tests.toy import csv


@pytest.fixture
def review(analyst):
    return review_details.create_review(actor=analyst, type="rate-indication")


def sheets_of(response):
    return openpyxl.load_workbook(io.BytesIO(b"".join(response.streaming_content))).sheetnames


def test_a_part_appears_when_it_is_added_and_goes_when_it_is_removed(pages):
    assert "benefit_changes" not in pages.get("tables").text
    assert "applies_to" not in pages.get("table", "rate_changes").text
    run = pages.review.latest_run_id

    assert pages.post("parts", add="law-changes", back="tables").url == pages.url("tables")
    page = pages.get("tables").text
    assert "benefit_changes" in page
    assert "inputs.xlsx?parts=law-changes" in page
    assert "applies_to" in pages.get("table", "rate_changes").text
    assert "indexes" in sheets_of(pages.get("input-workbook"))
    assert pages.review.latest_run_id == run

    pages.post("parts", remove="law-changes")
    assert "benefit_changes" not in pages.get("tables").text
    events = pages.review.events.filter(action__startswith="part.").order_by("id")
    assert [event.action for event in events] == ["part.added", "part.removed"]


def test_a_part_with_an_input_is_shown_and_cannot_be_removed(pages):
    assert "value:review_periods:all" not in pages.get("assumptions").text
    pages.post("assumptions", **{"value:period_months:all": "6"})
    assert snapshots.assumptions_of(pages.review) == {"all": {"period_months": 6}}
    assert "value:review_periods:all" in pages.get("assumptions").text
    assert "Take those out first" in pages.post("parts", remove="periods").text


def test_a_check_that_asks_for_an_assumption_brings_its_field(pages, edit):
    quarters = csv("segment,period_end,premium\nbook,2017-03-31,10\nbook,2017-06-30,10\nbook,2017-09-30,10\n")
    tables.upload_table(**edit(), name="experience", file=quarters, filename="experience.csv")
    assert "value:period_months:all" in pages.get("assumptions").text


def test_parts_by_the_api(review, analyst, api_as):
    api, url = api_as(analyst), f"/api/v1/reviews/{review.pk}/parts/"
    assert api.put(f"{url}period/", headers={"If-Match": '"1"'}).status_code == 400
    assert api.put(f"{url}periods/", headers={"If-Match": '"1"'}).json()["version"] == 2
    assert [part["name"] for part in api.get(url).json()["results"] if part["shown"]] == ["periods"]
    assert api.delete(f"{url}periods/", headers={"If-Match": '"2"'}).status_code == 200
    assert not any(part["shown"] for part in api.get(url).json()["results"])

    kind = "/api/v1/review-types/rate-indication/"
    assert "indexes" in [table["name"] for table in api.get(kind).json()["tables"]]
    assert "indexes" not in sheets_of(api.get(f"{kind}input-workbook/"))
    assert "indexes" in sheets_of(api.get(f"{kind}input-workbook/?parts=periods,law-changes"))
    assert api.get(f"{kind}input-workbook/?parts=laws").status_code == 400
