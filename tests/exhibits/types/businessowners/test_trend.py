"""Index factors and exposure trend on other dates than the filing's. Expected values are worked by hand."""

import pytest

from tests.exhibits.types.businessowners.small import only_finding, small
from tests.support import calculated, errors_of, example, exclude, value, vary

INDEXED = {
    "components": "component,segment,loss_type,index\nfire,shop,fire,cpi",
    "trend_points": """
        series,period_end,amount
        fire-severity,2018-12-31,100
        fire-severity,2019-12-31,110
        cpi,2019-03-31,102
        cpi,2019-06-30,103
        cpi,2019-09-30,105
        cpi,2019-12-31,106
        cpi,2020-03-31,110
    """,
    "index_averages": "index,period_end,average\ncpi,2018-12-31,100\ncpi,2019-12-31,55",
}
FIVE_PERCENT = value("trend.cpi/selected/annual_change", 0.05)
GROWING = "component,segment,loss_type,exposure_series\nfire,shop,fire,values"


def test_without_a_basis_the_external_trend_rests_on_this_reviews_factors():
    result = calculated(small(FIVE_PERCENT, **INDEXED))
    assert result["cost-factors.cpi/2019-12-31/average"] == 104  # four quarters come before a supplied average
    assert result.frame("external-trend.cpi").loc["total"].dropna().to_dict() == {
        "current_cost_factor": 1.075,  # 0.4 × 1.100 + 0.6 × 1.058
        "annual_change": 0.05,
        "months": 16.5,
        "projection_factor": 1.069,
        "total_factor": 1.149,
        "trend_months": 30,
        "annual_factor": 1.057,
    }
    # 1.1 / 1.057 = 1.041; 1 + 0.67 × 0.041 = 1.027; 1.057 × 1.027 = 1.086
    assert result["loss-trend/fire/annual_factor"] == 1.086


def test_weights_by_volume_give_the_index_equal_weights():
    result = calculated(small(**INDEXED, assumptions={"all": {"year_weights": "volume"}}))
    assert result["external-trend.cpi/total/current_cost_factor"] == 1.079


def test_fewer_review_years_take_the_latest_rows_of_the_basis():
    result = calculated(vary(example("businessowners"), assumptions={"all": {"year_weights": [0.5, 0.5]}}))
    assert list(result.exhibits["external-trend.xci"].rows) == ["2016", "2017", "total"]
    assert result["external-trend.xci/total/current_cost_factor"] == 1.043
    assert result["external-trend.xci/total/trend_months"] == 35


def test_year_without_four_quarters_needs_its_average():
    errors = errors_of(small(**INDEXED | {"index_averages": None}))
    assert only_finding(errors, "0 points in the review year ending 2018-12-31").table == "index_averages"


def test_excluded_quarter_leaves_only_the_fit_and_says_so():
    result = calculated(small(exclude("trend.cpi/2020-03-31/actual"), **INDEXED))
    assert result["cost-factors.cpi/total/latest_index"] == 110
    only_finding(result.findings, "left out of the fit, but the current cost factors")


def test_average_on_another_base_draws_a_warning():
    result = calculated(small(**INDEXED | {"index_averages": "index,period_end,average\ncpi,2018-12-31,1.0"}))
    only_finding(result.findings, "implausible")


def test_exposure_history_fills_a_missing_year_with_the_selected_change():
    history = "series,year,change\nvalues,2018,0.10"
    selected = value("exposure-trend.values/selected/annual_change", 0.04)
    frame = calculated(small(selected, components=GROWING, exposure_changes=history)).frame("exposure-trend.values")
    assert frame["calendar_factor"].dropna().to_dict() == {"2017": 1.144, "2018": 1.04, "2019": 1}
    assert frame.loc["selected", "projection_factor"] == 1.061  # 1.04 ^ 1.5
    assert frame["trend_factor"].dropna().to_dict() == {"2018-12-31": 1.103, "2019-12-31": 1.061}


def test_exposure_series_without_history_is_flat_until_selected():
    result = calculated(small(components=GROWING))
    assert result["exposure-trend.values/2018-12-31/trend_factor"] == 1
    only_finding(result.findings, "no history and no selected change")
    result = calculated(small(value("exposure-trend.values/selected/annual_change", 0.1), components=GROWING))
    assert result["exposure-trend.values/2018-12-31/trend_factor"] == pytest.approx(1.1**2.5, abs=0.0005)
    assert result["net-trend.shop/total/expected_ratio"] == 1
