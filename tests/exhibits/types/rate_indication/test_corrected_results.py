"""Losses that are already capped, rates with more than two decimals, and credibility in the indicated rate."""

import datetime as dt

import pytest

from tests.exhibits.types.commercial_auto.small import VANS
from tests.support import calculated, make_review, value, vary

TOTAL = "indication.book/total"
DATED = {"effective_date": dt.date(2026, 1, 1)}


def codes(result):
    return [finding.code for finding in result.findings]


def with_large_loss(losses="", **settings):
    return make_review(
        "rate-indication",
        {"all": {**DATED, "large_loss_threshold": 100, **settings}},
        experience=f"segment,period_end,premium,losses\nbook,2024-12-31,1000,{losses}",
        triangles="segment,scope,period_end,age_months,losses\nbook,state,2024-12-31,12,500",
        large_losses="segment,period_end,losses\nbook,2024-12-31,250",
    )


@pytest.mark.parametrize(
    ("review", "capped", "loaded", "asks"),
    [
        (with_large_loss(), 350, 500, True),
        (with_large_loss(triangle_basis="capped"), 500, 650, False),
        (with_large_loss(triangle_basis="uncapped"), 350, 500, False),
        (with_large_loss(losses=650), 500, 650, False),
    ],
)
def test_the_excess_is_taken_out_once_and_charged_once(review, capped, loaded, asks):
    result = calculated(review)
    assert result["losses.book/2024-12-31/capped"] == pytest.approx(capped)
    assert result[f"{TOTAL}/losses"] == pytest.approx(loaded)
    assert ("triangle-basis-unknown" in codes(result)) == asks


def adopting(current, loss_cost, **settings):
    rows = f"segment,class,exposures,current,loss_cost\nbook,a,1000,{current},{loss_cost}"
    return make_review("rate-indication", {"all": {"variable_expense_ratio": 0.2, **settings}}, bureau_loss_costs=rows)


@pytest.mark.parametrize(
    ("review", "revised", "coarse"),
    [
        (adopting(0.123, 0.109), "0.136", False),  # × 1.25 is 0.13625
        (adopting(0.1234, 0.109), "0.1363", False),
        (adopting(0.12, 0.109), "0.14", True),
        (adopting(0.12, 0.109, rate_decimals=3), "0.136", False),
        (adopting(123, 109, rate_decimals=0), "136", False),
    ],
)
def test_rates_keep_the_decimals_of_the_manual(review, revised, coarse):
    result = calculated(review)
    figure = result.figure("rates.book/a/revised")
    assert (figure.value, figure.text) == (float(revised), revised)
    assert ("coarse-rounding" in codes(result)) == coarse


def test_a_base_rate_keeps_its_decimals():
    review = make_review(
        "rate-indication",
        {"all": {"base_rate": 0.125}},
        [value(f"{TOTAL}/selected_change", 0.08)],
        rating_factors="segment,variable,level,current\nbook,zone,a,1",
        rating_cells="segment,zone,exposures\nbook,a,1000",
    )
    assert calculated(review).figure("rates.book/base/revised").text == "0.135"


def test_a_bureau_page_that_drops_the_decimals_in_force_draws_a_check():
    territories = (
        "segment,territory,exposures,average_loss_cost,experience_loss_cost,claims,current\nvans,1,9,5,6,99,4.35"
    )
    assert "coarse-rounding" not in codes(calculated(VANS))
    assert "coarse-rounding" in codes(calculated(vary(VANS, territories=territories)))


def half_credible(*selections, premium=100_000, **settings):
    """The experience needs a rate of 1,200 / 0.8 = 1,500, against 1,000 now."""
    settings |= {"variable_expense_ratio": 0.2, "full_credibility": 1000, "prior_effective_date": dt.date(2025, 1, 1)}
    experience = f"segment,period_end,premium,exposures,losses,claims\nbook,2024-12-31,{premium},100,120000,250"
    return calculated(make_review("rate-indication", {"all": DATED | settings}, selections, experience=experience))


@pytest.mark.parametrize("method", ["loss-ratio", "pure-premium"])
def test_the_indicated_rate_goes_with_the_indicated_change(method):
    result = half_credible(indication_method=method)
    figures = [result[f"{TOTAL}/{name}"] for name in ("experience_rate", "indicated_rate", "indicated_change")]
    assert figures == pytest.approx([1500, 1250, 0.25])


def test_a_selected_rate_sets_the_change_by_pure_premium():
    result = half_credible(value(f"{TOTAL}/indicated_rate", 1100), indication_method="pure-premium")
    assert result[f"{TOTAL}/indicated_change"] == pytest.approx(0.1)


def test_without_an_average_premium_the_rate_cannot_be_weighted():
    result = half_credible(premium="", indication_method="pure-premium")
    assert result[f"{TOTAL}/experience_rate"] == pytest.approx(1500)
    assert f"{TOTAL}/indicated_rate" not in result.figures
    assert "no-average-premium" in codes(result)
