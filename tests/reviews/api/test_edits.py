"""Saving edits together and restoring a version, on the toy review: trucks +20% on 200, cars 0% on 600."""

import json

import pytest

from reviews import audit
from reviews.services.calculation import snapshots
from reviews.services.inputs import assumptions, tables
from tests.reviews.api.test_formulas import value_at
from tests.reviews.api.test_scenarios_and_years import write
from tests.toy import CARS, NEXT_EXPERIENCE, OVERALL, TRUCKS, csv


@pytest.fixture
def url(review):
    return f"/api/v1/reviews/{review.pk}/"


def edits(reason, values):
    selections = [{"figure": figure, "kind": "value", "value": value} for figure, value in values.items()]
    return {"selections": selections, "reason": reason}


def in_force(review):
    return list(review.selections.current().values_list("figure", "value", "reason"))


def test_edits_make_one_version_and_a_restore_brings_back_every_input(api, url, review):
    assert write(api, url, "post", "edits/", edits("First", {TRUCKS: 0.1, CARS: 0.02}))["version"] == 2
    then = snapshots.input_hash(snapshots.take(review))
    write(api, url, "post", "edits/", edits("Second", {TRUCKS: 0.3}))
    assert in_force(review) == [(CARS, 0.02, "First"), (TRUCKS, 0.3, "Second")]
    writer = {"review_id": review.pk, "actor": review.selections.first().added_by}
    assumptions.set_assumptions(**writer, seen_version=3, values={"all": {"effective_date": "2025-07-01"}})
    tables.upload_table(**writer, seen_version=4, name="experience", file=csv(NEXT_EXPERIENCE), filename="a.csv")

    assert write(api, url, "post", "restore/", {"version": 2, "reason": "Back"})["version"] == 6
    assert in_force(review) == [(TRUCKS, 0.1, "First"), (CARS, 0.02, "First")]
    assert snapshots.input_hash(snapshots.take(review)) == then
    assert value_at(api, url, OVERALL) == pytest.approx(0.04)
    assert audit.verify().faults == []


def test_one_bad_edit_saves_none(api, url, review):
    body = edits("Why", {TRUCKS: 0.1, "no/such/figure": 1})
    assert api.post(f"{url}edits/", body, format="json", headers={"If-Match": '"1"'}).status_code == 400
    assert in_force(review) == []


def test_the_grid_refuses_a_bare_fraction_and_a_stale_save_and_deletes(client, api, url, review):
    write(api, url, "post", "edits/", edits("First", {TRUCKS: 0.1}))
    client.force_login(review.selections.first().added_by)

    def save(version, **edit):
        form = {"edits": json.dumps([{"figure": TRUCKS, **edit}]), "reason": "Why", "version": version}
        return client.post(f"/reviews/{review.pk}/edits/", form).json()

    assert "could be a fraction" in save(2, kind="value", value="0.05")["error"]
    stale = save(1, kind="value", value="5")
    assert ("Nothing was saved" in stale["error"], stale["version"]) == (True, 2)
    assert save(2, kind="clear") == {"version": 3}
    assert in_force(review) == []
