"""A review's first page when a segment's result is a rate and not a change."""

import pytest

from reviews.services.inputs import review_details, tables
from tests.toy import csv

RATE_ALONE = "segment,period_end,premium,exposures,losses\nnew,2024-12-31,,100,61234"


@pytest.fixture
def review(analyst):
    return review_details.create_review(actor=analyst, type="rate-indication")


@pytest.mark.parametrize("other_segment", ["", "\nold,2024-12-31,100000,100,60000"])
def test_the_indicated_rate_is_on_the_first_page(pages, edit, other_segment):
    tables.upload_table(**edit(), name="experience", file=csv(RATE_ALONE + other_segment), filename="experience.csv")
    pages.post(
        "assumptions", **{"value:effective_date:all": "2026-01-01", "value:indication_method:all": "pure-premium"}
    )
    page = pages.get("review").text
    assert "612.34" in page
    assert ("Summary of changes" in page) == bool(other_segment)
