"""Any one input that is a hundred times too large or too small draws a finding, or hardly moves the overall change."""

import random

import pytest

import exhibits
from tests.exhibits.checks.slips import sample, silent_move
from tests.exhibits.types.businessowners.small import SMALL
from tests.exhibits.types.commercial_auto.small import VANS
from tests.exhibits.types.increased_limits.cases import small
from tests.exhibits.types.package_policy.small import with_every_exhibit
from tests.support import cap, example, value, vary

REVIEWS = {
    "rate-indication": lambda: example("rate-indication"),
    "commercial-auto": lambda: vary(
        VANS,
        value("trend.costs/selected/annual_change", 0.08),
        value("development.vans.state/selected/12", 1.25),
        cap("loss-costs.vans/*/selected_change", -0.2, 0.3),
    ),
    "businessowners": lambda: vary(SMALL, value("indication.shop/total/selected_change", 0.07)),
    "package-policy": with_every_exhibit,
    "increased-limits": small,
}
# docs/checks.md lists this kind: these cells have no loss costs for the period, and their packages have none either.
UNDETECTABLE = {"package-policy": {("cells.loss_costs", "row 12", 100), ("cells.loss_costs", "row 13", 100)}}


@pytest.mark.parametrize("review_type", REVIEWS)
def test_a_hundredfold_slip_is_found_or_moves_the_overall_change_by_under_five_points(review_type):
    review = REVIEWS[review_type]()
    before = exhibits.calculate(review).raise_for_errors()
    slips = sample(review, 2, random.Random(15))
    assert len(slips) > 15
    silent = [(slip.kind, slip.place, slip.factor) for slip in slips if abs(silent_move(before, slip)) >= 0.05]
    assert set(silent) <= UNDETECTABLE.get(review_type, set())
