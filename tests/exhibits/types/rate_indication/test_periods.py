"""Periods that are not twelve months long, or not complete."""

import datetime as dt

import pytest

from tests.exhibits.types.commercial_auto.small import VANS
from tests.support import calculated, exclude, make_review, vary

QUARTERS = """
    segment,period_end,premium,losses
    book,2024-06-30,250,100
    book,2024-09-30,250,150
    book,2024-12-31,250,200
"""
HALF_YEAR = """
    segment,period_end,months,premium,losses
    book,2024-12-31,,1000,400
    book,2025-06-30,6,500,100
"""
TWO_YEARS = "segment,period_end,premium\nbook,2023-12-31,1000\nbook,2024-12-31,1000"


def review(experience, *selections, tables=None, **settings):
    """The average accident is on 2027-01-01."""
    settings = {"effective_date": dt.date(2026, 1, 1), **settings}
    return make_review("rate-indication", {"all": settings}, selections, experience=experience, **(tables or {}))


def codes(result):
    return [finding.code for finding in result.findings if finding.code.startswith("period")]


def triangle(*cells):
    return {"triangles": "segment,scope,period_end,age_months,losses\n" + "\n".join(f"book,state,{c}" for c in cells)}


def test_a_half_year_is_on_leveled_trended_and_weighted_as_one():
    changes = {"rate_changes": "segment,effective_date,change\nbook,2024-10-01,0.2"}
    result = calculated(review(HALF_YEAR, tables=changes))
    # Half of what is earned from January to June was written from October on: 1.2 / 1.1.
    assert result["premium.book/2025-06-30/on_level_factor"] == pytest.approx(12 / 11)
    assert result["losses.book/2025-06-30/trend_period"] == pytest.approx(1.75)
    assert result["losses.book/2024-12-31/trend_period"] == pytest.approx(2.5)
    assert result["summary/book/premium"] == pytest.approx(1000 * 12 / 11)
    assert result.exhibits["premium.book"].row_heading == "Period ending"
    assert codes(result) == []


@pytest.mark.parametrize(
    ("settings", "years", "found"),
    [
        ({"period_months": 3}, 2.125, []),
        ({}, 2.125, ["period-length-assumed"]),
        ({"period_months": 12}, 2.5, ["periods-overlap"]),
    ],
)
def test_quarters_are_trended_from_their_own_midpoints(settings, years, found):
    result = calculated(review(QUARTERS, **settings))
    assert result["losses.book/2024-12-31/trend_period"] == pytest.approx(years)
    assert codes(result) == found


def test_a_short_last_period_without_its_length_draws_a_check():
    assert codes(calculated(review(HALF_YEAR.replace(",6,", ",,")))) == ["periods-overlap"]


def test_a_year_that_the_experience_skips_draws_a_check():
    skipping = "segment,period_end,premium,losses\nbook,2022-12-31,1000,600\nbook,2024-12-31,1000,600"
    assert codes(calculated(review(skipping))) == ["period-missing"]
    assert codes(calculated(review(skipping.replace("2022", "2023")))) == []


def test_quarters_in_the_triangle_do_not_pass_for_years():
    quarters = triangle("2023-12-31,12,90", "2024-09-30,12,80", "2024-12-31,12,100")
    assert codes(calculated(review(TWO_YEARS, tables=quarters))) == ["periods-overlap"]


def test_review_periods_keeps_the_latest():
    result = calculated(review(QUARTERS, period_months=3, review_periods=2))
    assert result["indication.book/total/loss_ratio"] == pytest.approx(0.7)
    assert "premium.book/2024-06-30/on_level" in result.figures


@pytest.mark.parametrize(
    ("age", "selections", "settings", "found"),
    [
        (12, (), {}, []),
        (6, (), {}, ["period-incomplete"]),
        (12, (), {"experience_basis": "policy-year"}, ["period-incomplete"]),
        (18, (), {"experience_basis": "policy-year", "policy_term_months": 6}, []),
        (6, (exclude("indication.book/2024-12-31/loss_ratio"),), {}, []),
    ],
)
def test_a_period_that_is_not_fully_earned_draws_a_check(age, selections, settings, found):
    losses = triangle(f"2023-12-31,{age},300", f"2023-12-31,{age + 12},600", f"2024-12-31,{age},300")
    assert codes(calculated(review(TWO_YEARS, *selections, tables=losses, **settings))) == found


def test_without_a_triangle_the_evaluation_date_gives_the_age():
    experience = "segment,period_end,premium,losses\nbook,2024-12-31,1000,400"
    assert codes(calculated(review(experience, evaluation_date=dt.date(2024, 9, 30)))) == ["period-incomplete"]


def test_a_half_year_is_not_developed_to_a_whole_one():
    # A year has 100 at 6 months and 400 in the end, so its first half comes to 200.
    losses = triangle("2024-12-31,6,100", "2024-12-31,18,400", "2025-06-30,6,100")
    assert calculated(review(HALF_YEAR, tables=losses))["losses.book/2025-06-30/ultimate"] == pytest.approx(200)
    as_is = calculated(review(HALF_YEAR, tables=losses, part_period="as-is"))
    assert as_is["losses.book/2025-06-30/ultimate"] == pytest.approx(400)


@pytest.mark.parametrize(("settings", "factor"), [({}, 2), ({"part_period": "as-is"}, 4)])
def test_an_interpolated_factor_is_scaled_once(settings, factor):
    # Half of a year's losses have emerged at 12 months, and so a quarter at 6.
    cells = ["2023-12-31,12,200", "2023-12-31,24,400", "2023-12-31,30,400", "2024-12-31,12,200", "2024-12-31,18,300"]
    result = calculated(review(HALF_YEAR, tables=triangle(*cells, "2025-06-30,6,100"), **settings))
    assert result["losses.book/2025-06-30/development_factor"] == pytest.approx(factor)


def test_two_half_years_in_a_triangle_of_half_years_are_developed_in_full():
    losses = triangle("2024-12-31,6,200", "2024-12-31,12,400", "2025-06-30,6,100")
    result = calculated(review(HALF_YEAR.replace(",,", ",6,"), tables=losses))
    assert result["losses.book/2025-06-30/ultimate"] == pytest.approx(200)


def test_a_quarter_in_a_triangle_of_quarters_is_developed_in_full():
    losses = triangle("2024-06-30,3,50", "2024-06-30,6,100", "2024-09-30,3,75", "2024-09-30,6,150", "2024-12-31,3,200")
    with_months = QUARTERS.replace("losses", "losses,months").replace("0\n", "0,3\n")
    result = calculated(review(with_months, tables=losses))
    assert result["losses.book/2024-12-31/ultimate"] == pytest.approx(400)
    assert codes(result) == []


def test_a_bureau_review_of_half_years_draws_a_check():
    halves = {
        "experience": "segment,period_end,loss_costs,losses,claims\nvans,2021-06-30,9,7,180\nvans,2021-12-31,9,6,220",
        "triangles": None,
    }
    assert codes(calculated(VANS)) == []
    assert codes(calculated(vary(VANS, **halves))) == ["periods-overlap"]


def test_a_bureau_year_that_is_not_over_draws_a_check():
    cells = ["2020-12-31,6,250", "2020-12-31,18,600", "2021-12-31,6,275"]
    losses = triangle(*cells)["triangles"].replace("book", "vans")
    assert codes(calculated(vary(VANS, triangles=losses))) == ["period-incomplete"]
