"""A fact that a review is given twice is compared."""

import datetime as dt

import pytest

from tests.exhibits.types.businessowners.small import small
from tests.exhibits.types.commercial_auto.small import VANS
from tests.exhibits.types.package_policy.small import analyzed, cells, unanalyzed
from tests.support import calculated, example, vary


def messages(review, code="inputs-disagree"):
    return "\n".join(finding.message for finding in calculated(review).findings if finding.code == code)


def scaled(review, table, column, factor, rows=slice(None)):
    frame = review.tables[table].frame.copy()
    frame.loc[frame.index[rows], column] *= factor
    return vary(review, **{table: frame})


def test_an_auto_triangle_in_thousands_is_said_to_be_in_another_unit():
    said = messages(scaled(VANS, "triangles", "losses", 0.001))
    assert "700,000 by the experience, but 660 by the triangle's latest diagonal" in said
    assert "about a thousand times" in said


def test_a_triangle_that_has_moved_on_a_year_without_the_experience_is_named():
    triangle = """
        segment,scope,period_end,age_months,losses
        vans,multistate,2020-12-31,24,600
        vans,multistate,2020-12-31,36,610
        vans,multistate,2021-12-31,12,500
        vans,multistate,2021-12-31,24,600
        vans,multistate,2022-12-31,12,550
    """
    review = vary(VANS, triangles=triangle)
    assert "runs to 2022-12-31, but its experience only to 2021-12-31" in messages(review, "dates-disagree")
    assert messages(review) == ""


def test_territories_are_compared_with_the_latest_loss_costs():
    assert "2,000,000 by the territories'" in messages(scaled(VANS, "territories", "exposures", 2))


def test_wind_history_is_compared_with_the_experience():
    header = "segment,period_end,wind_losses,total_losses\nvans,2020-12-31,70000,700000\n"
    assert "400,000 by the wind" in messages(vary(VANS, wind_water=header + "vans,2021-12-31,9000,400000"))


def test_an_uninsured_part_above_its_loss_cost_is_named():
    rows = """
        segment,uim_segment,form,limit,current,um_factor,fixed
        vans,,split-bi,25000-50000,8,1,0
        vans,,split-bi,50000-100000,9,1.5,0
    """
    review = vary(VANS, um_loss_costs=rows, assumptions={"vans": {"basic_loss_cost": 8}})
    assert messages(review) == ""
    assert "come to 12.00" in messages(review, "part-exceeds-whole")


@pytest.mark.parametrize(("month", "is_found"), [(1, False), (2, True)])
def test_a_trend_date_may_be_six_months_from_the_effective_date(month, is_found):
    review = small(assumptions={"all": {"trend_date": dt.date(2021, month, 1)}})
    assert bool(messages(review, "dates-disagree")) == is_found


def test_businessowners_cells_are_compared_with_the_years_and_the_margins():
    assert "2,100 by the years of the experience, but 4,560" in messages(scaled(small(), "cells", "losses", 2))
    margins = "segment,variable,level,loss_costs,losses,risks\nshop,territory,north,1200,1000,2000"
    assert "1,000 by the margins, but 1,560 by the cells" in messages(small(margins=margins))


def test_year_weights_that_miss_a_digit_do_not_add_up():
    assert "add up to 0.46" in messages(
        small(assumptions={"all": {"year_weights": [0.4, 0.06]}}), "shares-do-not-add-up"
    )
    assert messages(small(assumptions={"all": {"year_weights": [2, 3]}}), "shares-do-not-add-up") == ""


@pytest.mark.parametrize(("pmf", "is_found"), [(0.88, False), (0.89, True)])
def test_a_property_pmf_may_be_three_points_from_its_ipmfs(pmf, is_found):
    # 0.8 and 1.0, weighted 3 to 1, average 0.85.
    review = unanalyzed([("31", "fire", 300, 0.8), ("31", "wind", 100, 1.0)], pmfs={"31-property": pmf})
    assert bool(messages(review)) == is_found


@pytest.mark.parametrize("method", ["bailey", "least-squares", "one-way"])
def test_supplied_relativities_are_compared_with_the_cells(method):
    rows = cells("10,,,100,500,1.0,,9", "31,,,100,500,1.2,,9", "32,,,100,500,0.8,,9")
    header = "coverage,variable,level,formula\nfire,top,10,1.0\n"
    fresh = analyzed(rows, method=method, supplied_relativities=header + "fire,top,31,1.15\nfire,top,32,0.85")
    stale = analyzed(rows, method=method, supplied_relativities=header + "fire,top,31,0.8\nfire,top,32,1.2")
    assert messages(fresh) == ""
    assert "0.800 by the supplied relativities, but 1.200 by the cells" in messages(stale)


def test_increased_limits_factors_in_force_are_compared_with_the_manual():
    assert "by the manual cells" in messages(scaled(example("increased-limits"), "manual", "current_factor", 1.3))


def test_a_base_rate_in_cents_disagrees_with_the_average_premium():
    review = vary(
        example("rate-indication"),
        experience=example("rate-indication").tables["experience"].frame.assign(exposures=100.0),
        rating_factors="segment,variable,level,current\nbook,zone,a,1",
        rating_cells="segment,zone,exposures\nbook,a,100",
    )
    assert messages(vary(review, assumptions={"book": {"base_rate": 125}})) == ""
    assert "12,500.00 by the rates in force" in messages(vary(review, assumptions={"book": {"base_rate": 12_500}}))
