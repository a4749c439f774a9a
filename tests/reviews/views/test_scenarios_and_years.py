"""The pages of scenarios, of the next review and of the comparison."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from exhibits.figures.comparison import Waterfall, WaterfallStep
from reviews.models import Membership, Review
from reviews.services.next_review import roll_forward
from reviews.views.prior_review import stairs
from tests.reviews.views.conftest import Pages
from tests.toy import CARS, TRUCKS

YEARS = [f"indication.{segment}/{year}-12-31/ratio" for segment in ("cars", "trucks") for year in (2022, 2023)]


def copied(pages, edit):
    return Pages(pages.client, roll_forward.carry_over(**edit(), table_names=["experience"]))


def queries(pages, name):
    with CaptureQueriesContext(connection) as captured:
        assert pages.get(name).status_code == 200
    return len(captured)


def test_queries_do_not_grow_with_scenarios_proposals_or_reviews(pages, edit):
    def counts(figures):
        for figure in figures:
            pages.select(figure, value="101")
            pages.post("scenario-selection", figure=figure, kind="value", percent=True, value="99")
        new = copied(pages, edit)
        new.post("carried-over", accept=new.review.proposals.first().pk)
        return queries(pages, "scenarios"), [queries(new, name) for name in ("years", "comparison", "carried-over")]

    assert counts([TRUCKS, CARS]) == counts(YEARS)
    assert pages.review.scenarios.count() == 6


def test_a_stranger_to_the_prior_sees_nothing_of_it_and_a_viewer_writes_nothing(pages, edit, viewer):
    pages.select(TRUCKS, value="12")
    new = copied(pages, edit)
    Membership.objects.create(review=new.review, user=viewer)
    pages.client.force_login(viewer)
    assert [new.get(name).status_code for name in ("comparison", "waterfall", "next-review")] == [403] * 3
    assert "not a member of the prior" in new.get("years").text
    assert not any("Toy, 2024" in new.get(name).text for name in ("years", "carried-over", "audit"))
    assert ">hidden<" in new.get("carried-over").text
    writes = ("scenarios", "scenario-selection", "years", "next-review", "carried-over")
    assert {new.post(name).status_code for name in writes} == {403}


def test_a_bad_date_comes_back_and_a_stale_form_is_explained(pages):
    assert "does not fit" in pages.post("next-review", **{"title": "Next", "all/effective_date": "soon"}).text
    assert "has changed since" in pages.post("next-review", title="Next", version=0).text
    assert "has changed since" in pages.post("scenarios", action="create", version=0).text
    assert (Review.objects.count(), pages.review.scenarios.count()) == (1, 0)


def test_a_scenario_can_do_without_a_selection_and_its_name_stays_text(pages):
    pages.select(TRUCKS, value="40")
    pages.client.post(pages.url("scenarios"), {"version": 2, "action": "create", "name": "<b>Bare</b>"})
    pages.post("scenarios", action="leave-out", scenario=pages.review.scenarios.get().pk, figure=TRUCKS)
    page = pages.get("scenarios").text
    assert "(-5.00)</small> <strong>+5.0%" in page
    assert "<b>Bare" not in page
    assert "selected change. as computed" in pages.get("audit").text.lower()


def test_printed_effects_add_up():
    waterfall = Waterfall(0, 0.00012, tuple(WaterfallStep(name, 0.00004) for name in "abc"))
    assert [stair.change for stair in stairs(waterfall)] == pytest.approx([0, 0.0001, 0])
