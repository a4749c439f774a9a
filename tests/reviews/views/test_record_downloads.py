"""Downloading the rows behind an exception of a reconciliation."""

import pytest

from reviews.services.inputs import imports
from tests.toy import zipped

SETTINGS = """type = "rate-indication"
[assumptions.all]
effective_date = 2025-07-01
prior_effective_date = 2024-01-01
evaluation_date = 2024-12-31
base_rate = 50

[[selections]]
figure = "assumptions/all/base_rate"
kind = "formula"
formula = "COMPUTED * 2"
reason = "The rate was entered for half a year."
"""
POLICIES = """segment,policy,effective_date,expiration_date,units,premium
book,A,2024-01-01,2024-12-31,1,100
book,B,2024-01-01,2024-12-31,1,80
"""
CLAIMS = "segment,policy,accident_date,paid\nbook,A,2024-03-01,10\nbook,=1+1,2024-04-01,25.5\n"


@pytest.fixture
def review(analyst):
    file = zipped(SETTINGS, experience=None, policy_records=POLICIES, claim_records=CLAIMS)
    made = imports.import_review(actor=analyst, file=file, filename="records.zip")
    made.refresh_from_db()
    return made


def test_the_page_offers_only_the_exceptions_that_have_rows(pages):
    page = pages.get("exhibit", "reconciliation.book").text
    assert "records/no-policy.csv" in page
    assert "records/ambiguous.csv" not in page

    response = pages.get("listing", "reconciliation.book", "no-policy")
    assert response.text == "file_row,segment,policy,accident_date,paid\n3,book,'=1+1,2024-04-01,25.5\n"
    assert response["Content-Disposition"].startswith("attachment")


def test_the_api_lists_misrated_terms_at_the_selected_rates(review, api):
    route = f"/api/v1/reviews/{review.pk}/exhibits/reconciliation.book/records/"
    header, *rows = api.get(f"{route}misrated-terms/").text.splitlines()
    assert header.endswith("term_premium,term_current_premium")
    assert rows == ["3,book,B,2024-01-01,2024-12-31,80,1,80,100"]
    assert api.get(f"{route}policy-rows/").status_code == 404
