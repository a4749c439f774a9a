"""Large losses that are not trended, and trend series from a segment's own losses. All are worked by hand."""

import datetime as dt

import pytest

from tests.support import calculated, errors_of, make_review, value, vary, warnings_in

EMPTY = make_review("rate-indication", {"all": {"effective_date": dt.date(2026, 1, 1)}})
CLAIMS = "segment,period_end,losses,claims\nbook,2024-12-31,350,2"
YEARLY = "segment,period_end,premium,losses,excess\nbook,2023-12-31,1000,520,20\nbook,2024-12-31,1000,650,150"
# Ultimate losses are 1,000, 1,100 and 1,210.
OWN = """
    segment,period_end,premium,losses,exposures,claims,development_factor
    book,2022-12-31,2000,1000,100,1200,1
    book,2023-12-31,2000,550,100,1200,2
    book,2024-12-31,2000,302.5,100,1200,4
"""
ON_PREMIUM = OWN.replace(",100,", ",,")


def book(*selections, tables, **settings):
    return vary(EMPTY, *selections, assumptions={"book": settings}, **tables)


def own(*selections, experience=OWN, series="developed", tables=None, **settings):
    tables = {"experience": experience, **(tables or {})}
    return calculated(book(*selections, tables=tables, experience_series=series, **settings))


def points(result, series):
    return [figure.value for figure in result.exhibits[f"trend.book-own-{series}"].column("actual")]


def test_untrended_claims_are_capped_as_they_stand():
    tables = {"experience": "segment,period_end,premium,losses\nbook,2024-12-31,1000,650", "large_losses": CLAIMS}
    result = calculated(book(tables=tables, loss_trend=0.1, large_loss_threshold=100, large_loss_basis="untrended"))
    assert result["losses.book/2024-12-31/capped"] == 500
    assert result["indication.book/total/large_loss_load"] == pytest.approx(0.3)
    assert result["indication.book/total/losses"] == pytest.approx(650 * 1.1**2.5)


def test_a_yearly_excess_needs_no_threshold_and_is_not_trended():
    result = calculated(book(tables={"experience": YEARLY}, loss_trend=0.1, review_periods=1))
    assert result["losses.book/2024-12-31/capped"] == 500
    assert result["indication.book/total/large_loss_load"] == pytest.approx(0.17)


def test_a_yearly_excess_is_not_taken_out_of_a_capped_triangle():
    tables = {
        "experience": "segment,period_end,premium,excess\nbook,2024-12-31,1000,150",
        "triangles": "segment,scope,period_end,age_months,losses\nbook,state,2024-12-31,12,500",
    }
    assert "taken out twice" in warnings_in(calculated(book(tables=tables)))
    result = calculated(book(tables=tables, triangle_basis="capped"))
    assert (result["losses.book/2024-12-31/reported"], result["losses.book/2024-12-31/capped"]) == (650, 500)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"experience": YEARLY, "large_losses": CLAIMS}, "both large losses and the column 'excess'"),
        ({"experience": YEARLY.replace("520,20", "520,")}, "every period of 'book' that has losses"),
        ({"experience": YEARLY.replace("520,20", "520,521")}, "more than that year's reported losses"),
    ],
)
def test_an_excess_that_cannot_be_used_is_an_error(tables, message):
    (error,) = errors_of(book(tables=tables))
    assert message in error.message


def test_developed_series_set_the_loss_trend():
    result = own()
    assert points(result, "frequency") == [12, 12, 12]
    assert points(result, "pure-premium") == pytest.approx([10, 11, 12.1])
    assert result["annual-trends.book/severity/annual_change"] == pytest.approx(0.1)
    assert result["losses.book/2024-12-31/trend_factor"] == pytest.approx(1.1**2.5)


def test_trend_points_take_precedence():
    given = "series,period_end,amount\nbook-pure-premium,2023-12-31,100\nbook-pure-premium,2024-12-31,103"
    assert own(tables={"trend_points": given})["annual-trends.book/loss/annual_change"] == pytest.approx(0.03)


def test_series_of_selected_ultimates_only_support_a_selection():
    result = own(value("losses.book/2024-12-31/ultimate", 1440), series="ultimate", loss_trend=0.02)
    assert result["trend.book-own-severity/selected/annual_change"] == pytest.approx(0.2)
    assert result["annual-trends.book/loss/annual_change"] == 0.02


def test_points_are_at_one_level_of_rates_and_benefits():
    indexes = "segment,index,applies_to,period_end,factor"
    for year, premium, wages, law in ((2022, 1.25, 2, 1.5), (2023, 1, 2, 1), (2024, 1, 1, 1)):
        for name, applies_to, factor in (("a", "premium", premium), ("b", "exposures", wages), ("c", "losses", law)):
            indexes += f"\nbook,{name},{applies_to},{year}-12-31,{factor}"
    tables = {"indexes": indexes, "rate_changes": "segment,effective_date,change\nbook,2025-06-01,0.25"}
    assert points(own(tables=tables), "pure-premium") == pytest.approx([7.5, 5.5, 12.1])
    on_premium = own(experience=ON_PREMIUM, tables=tables)
    assert points(on_premium, "pure-premium") == pytest.approx([1500 / 6250, 1100 / 5000, 1210 / 2500])


def test_short_periods_and_the_excess_stay_out_of_the_series():
    experience = """
        segment,period_end,months,exposures,losses,excess
        book,2022-12-31,,10,130,30
        book,2023-12-31,12,10,105,0
        book,2024-06-30,6,5,90,0
    """
    result = own(experience=experience)
    assert points(result, "pure-premium") == [10, 10.5]
    assert "trend.book-own-severity" not in result.exhibits
    assert result["annual-trends.book/loss/annual_change"] == pytest.approx(0.05)


def test_a_series_is_a_key_for_assumptions():
    review = book(tables={"experience": OWN}, experience_series="developed")
    result = calculated(vary(review, assumptions={"book-own-severity": {"trend_fits": [2], "trend_scale": 12}}))
    assert points(result, "severity") == pytest.approx([10, 11, 12.1])
    assert "trend.book-own-severity/2-point/annual_change" in result.figures


@pytest.mark.parametrize(
    ("experience", "settings", "warns"),
    [
        (ON_PREMIUM, {"premium_trend": 0.02}, True),
        (ON_PREMIUM, {"premium_trend": 0}, False),
        (ON_PREMIUM, {"premium_trend": 0.02, "series": "ultimate"}, False),
        (OWN, {"premium_trend": 0.02}, False),
        (OWN, {"exposure_trend": 0.02}, True),
    ],
)
def test_a_trend_that_the_series_is_already_net_of_draws_a_check(experience, settings, warns):
    assert ("already net of" in warnings_in(own(experience=experience, **settings))) == warns


def test_too_little_experience_for_a_series_draws_a_check():
    one_year = "segment,period_end,premium,losses\nbook,2024-12-31,1000,650"
    assert "no trend series of its own" in warnings_in(own(experience=one_year))
