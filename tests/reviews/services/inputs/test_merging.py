"""An upload or a paste can be merged into the table in use."""

import pytest

from exhibits.intake import ReadOptions
from reviews.errors import Refused
from reviews.services.inputs import review_details, tables
from tests.toy import csv

MERGE = ReadOptions.from_json({"merge": True})


@pytest.fixture
def book(analyst):
    return review_details.create_review(actor=analyst, type="rate-indication")


def upload(review, name, text, options=None):
    review.refresh_from_db()
    edit = {"review_id": review.pk, "actor": review.owner, "seen_version": review.version}
    tables.upload_table(**edit, name=name, file=csv(text), filename="upload.csv", options=options)
    return tables.load(review.tables.current().get(name=name))


def test_a_new_diagonal_adds_to_its_triangle(book):
    upload(book, "triangles", "segment,scope,period_end,12,24\nauto,state,2022,100,150\nauto,state,2023,110.25,\n")
    diagonal = "auto,state,2022,36,160\nauto,state,2023-12-31,24,170\nauto,state,2024,12,120\n"
    table = upload(book, "triangles", f"segment,scope,period_end,age_months,losses\n{diagonal}", MERGE)
    cells = {(row.period_end.year, row.age_months): row.losses for row in table.frame.itertuples()}
    assert cells == {
        (2022, 12): 100,
        (2022, 24): 150,
        (2022, 36): 160,
        (2023, 12): 110.25,
        (2023, 24): 170,
        (2024, 12): 120,
    }
    assert table.findings == ()


def test_a_replaced_row_keeps_its_place_and_the_columns_that_the_file_lacks(book):
    upload(book, "experience", "segment,period_end,premium,losses\n=a,2022,1000,600\n=a,2023,1100,-700\n")
    table = upload(book, "experience", "segment,period_end,losses\n=a,2024,500\n=a,2022-12-31,650\n", MERGE)
    rows = table.frame.fillna({"premium": 0})
    assert [(row.segment, row.premium, row.losses) for row in rows.itertuples()] == [
        ("=a", 1000, 650),
        ("=a", 1100, -700),
        ("=a", 0, 500),
    ]


def test_increments_are_not_merged(book):
    triangle = "segment,scope,period_end,12,24\nauto,state,2022,100,150\n"
    upload(book, "triangles", triangle)
    with pytest.raises(Refused, match="Increments cannot be merged"):
        upload(book, "triangles", triangle, MERGE.answer("amounts", "incremental"))


def test_pasted_rows_are_merged_when_the_box_is_ticked(review, analyst, client):
    client.force_login(analyst)
    cells = "segment\tperiod_end\tloss_costs\tlosses\ntrucks\t2024-12-31\t100\t150\n"
    preview = client.post(f"/reviews/{review.pk}/data/experience/paste/", {"cells": cells, "merge": "on"})["Location"]
    assert "merged into the table in use" in client.get(preview).text
    client.post(preview, {"action": "accept", "version": review.version})
    assert review.tables.current().get().rows == 5
