"""Selections in the pages, on the toy review: trucks +20% on 200, cars 0% on 600."""

import pytest

from reviews.services.inputs import tables
from tests.toy import CARS, HEADER, TRUCKS, csv


def in_force(review):
    return [selection.describe() for selection in review.selections.current()]


def test_percentage_is_saved_as_a_fraction_and_the_cell_still_shows_what_was_computed(pages):
    assert pages.select(TRUCKS, value="10").status_code == 302
    assert in_force(pages.review) == [{"figure": TRUCKS, "kind": "value", "value": 0.1}]
    page = pages.get("exhibit", "indication.trucks").text
    assert 'computed </span>+20.0%</s> <span class="value">+10.0%</span><sup aria-hidden="true">◆' in page


def test_percentage_typed_by_address_needs_its_sign(pages):
    assert "Type it with its sign" in pages.select(TRUCKS, value="10", percent=False).text
    pages.select(TRUCKS, value="10%", percent=False)
    assert [each["value"] for each in in_force(pages.review)] == [0.1]


def test_new_value_takes_the_place_of_an_old_one_and_leaves_a_cap(pages):
    pages.select(TRUCKS, value="10")
    pages.select(TRUCKS, "cap", max="15", value="left over from another kind")
    pages.select(TRUCKS, "no-change")
    assert [each["kind"] for each in in_force(pages.review)] == ["cap", "no-change"]


def test_whole_column_is_capped_from_one_of_its_cells(pages):
    pages.select("indication.trucks/2022-12-31/ratio", "cap", max="1.2", percent=False, whole_column="on")
    assert in_force(pages.review) == [{"figure": "indication.trucks/*/ratio", "kind": "cap", "max": 1.2}]
    assert "on the whole column" in pages.get("figure", figure="indication.trucks/2023-12-31/ratio").text
    assert "on the whole column" not in pages.get("figure", figure="indication.trucks/total/ratio").text


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"value": "10", "reason": " "}, "Say why"),
        ({"value": "ten"}, "is not a number"),
        ({"kind": "cap"}, "Enter a limit"),
        ({"kind": "cap", "min": "5", "max": "-5"}, "below the lower limit"),
        ({"kind": "exclude"}, "not a point that an average"),
        ({"figure": "indication.vans/total/selected_change", "value": "1"}, "names no figure"),
        ({"figure": "nonsense", "value": "1"}, "exhibit/row/column"),
    ],
)
def test_bad_selection_is_explained_and_not_stored(pages, fields, message):
    assert message in pages.select(**{"figure": TRUCKS} | fields).text
    assert (pages.review.version, in_force(pages.review)) == (1, [])


def test_stale_selection_comes_back_at_the_new_version_only_once_the_user_is_told(pages):
    pages.select(CARS, value="4")
    faulty = pages.select(TRUCKS, value="ten", version=1).text
    assert 'name="version" value="1"' in faulty
    stale = pages.select(TRUCKS, value="10", reason="My long reason", version=1).text
    for text in (
        "Nothing was saved",
        "Cars: indication: Selected change → Value +4.0%",
        "My long reason",
        'value="10"',
    ):
        assert text in stale
    assert 'name="version" value="2"' in stale
    assert len(in_force(pages.review)) == 1


def test_preview_shows_the_coverage_and_the_total_and_stores_nothing(pages):
    preview = pages.post("preview-selection", figure=TRUCKS, kind="value", value="10", percent=True).text
    assert "<strong>+10.00%</strong><small>was +20.00%" in preview
    assert "<strong>+2.50%</strong><small>was +5.00%" in preview
    assert "Cars" not in preview
    assert (pages.review.version, pages.review.runs.count()) == (1, 1)


def test_failed_review_marks_its_old_figures_and_still_takes_and_withdraws_selections(pages, edit):
    pages.select(TRUCKS, value="10")
    tables.upload_table(**edit(), name="experience", file=csv(HEADER + "cars,2023-12-31,300,330\n"), filename="e.csv")
    for name, *args in (["review"], ["exhibit", "indication.trucks"], ["review-state"]):
        assert "Out of date" in pages.get(name, *args).text
    assert "+2.5%" not in pages.client.get("/").text
    assert "No current figures to export" in pages.get("exports").text
    assert "1 selection stops the calculation" in pages.get("selections").text

    pages.select(CARS, value="3")
    pages.post("withdraw-selections", selection=pages.review.selections.first().pk)
    assert (pages.review.calculation, pages.review.good_run.overall_change) == ("ready", 0.03)


def test_pending_review_says_that_its_figures_are_old(pages, edit, held_jobs):
    tables.upload_table(**edit(), name="experience", file=csv(HEADER + "cars,2023-12-31,300,330\n"), filename="e.csv")
    assert "are those of version 1" in pages.get("review").text
    assert "Out of date" in pages.get("figure", figure=TRUCKS).text
    held_jobs.release()
    assert "Out of date" not in pages.get("review").text


def test_cap_on_a_change_holds_after_rounding_unless_the_analyst_says_otherwise(pages):
    assert "Let rounding pass the cap" in pages.get("figure", figure=TRUCKS).text
    pages.select(TRUCKS, "cap", max="15")
    assert in_force(pages.review) == [{"figure": TRUCKS, "kind": "cap", "max": 0.15, "after_rounding": True}]
    pages.select(TRUCKS, "cap", max="15", rounding_may_pass="on")
    assert in_force(pages.review) == [{"figure": TRUCKS, "kind": "cap", "max": 0.15}]
