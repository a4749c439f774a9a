"""Trend fits, on series whose answer is plain."""

import pytest

from tests.exhibits.types.commercial_auto.small import VANS
from tests.support import calculated, errors_of, exclude, vary


def review_of(amounts, *selections, **settings):
    points = [f"costs,{year}-12-31,{amount}" for year, amount in enumerate(amounts, start=2010)]
    table = "\n".join(["series,period_end,amount", *points])
    return vary(VANS, *selections, assumptions={"costs": settings}, trend_points=table)


def test_the_longest_fit_that_the_series_allows_is_selected():
    result = calculated(review_of([5, 100, 100, 200], trend_fits=[2, 3, 9]))
    assert result["trend.costs/2-point/annual_change"] == pytest.approx(1)
    assert result["trend.costs/3-point/r_squared"] == pytest.approx(0.75)
    assert result["trend.costs/selected/annual_change"] == 0.414
    assert "trend.costs/2010-12-31/fitted" not in result.figures


def test_an_exclusion_draws_no_older_point_in():
    result = calculated(review_of([5, 100, 0, 121], exclude("trend.costs/2012-12-31/actual"), trend_fits=[3]))
    assert result["trend.costs/selected/annual_change"] == 0.1
    assert result["trend.costs/2012-12-31/fitted"] == pytest.approx(110)


def test_a_flat_series_fits_perfectly():
    result = calculated(review_of([7, 7, 7]))
    assert (result["trend.costs/3-point/annual_change"], result["trend.costs/3-point/r_squared"]) == (0, 1)


def test_a_point_that_is_not_positive_is_named():
    (error,) = errors_of(review_of([100, 0, 121]))
    assert (error.table, error.row, error.column) == ("trend_points", 3, "amount")


def test_one_point_is_no_trend():
    assert "fewer than two points" in errors_of(review_of([100]))[0].message


def test_a_flat_series_of_quotients_fits_perfectly_despite_binary_noise():
    points = "series,period_end,amount,base\ncosts,2019-12-31,3.3,3\ncosts,2020-12-31,1.1,1\ncosts,2021-12-31,7.7,7"
    assert calculated(vary(VANS, trend_points=points))["trend.costs/3-point/r_squared"] == 1
