"""The overall indication, on examples that are worked by hand."""

import datetime as dt

import pytest

from tests.support import calculated, errors_of, exclude, make_review, value, vary, warnings_in

TOTAL = "indication.book/total"
# The average accident is on 2019-01-01, so 2016 and 2017 are trended for 2.5 and 1.5 years.
BOOK = make_review(
    "rate-indication",
    {"all": {"effective_date": dt.date(2018, 1, 1), "variable_expense_ratio": 0.25}},
    experience="""
        segment,period_end,premium,exposures,losses
        book,2016-12-31,1000,10,700
        book,2017-12-31,1200,10,500
    """,
)
TRIANGLE = """
    segment,scope,period_end,age_months,losses
    book,state,2016-12-31,12,500
    book,state,2016-12-31,24,600
    book,state,2017-12-31,12,550
"""


def book(*selections, tables=None, **settings):
    return vary(BOOK, *selections, assumptions={"book": settings}, **(tables or {}))


def by_year(result, exhibit, column):
    return [figure.value for figure in result.exhibits[exhibit].column(column)]


@pytest.mark.parametrize(
    ("settings", "factors"),
    [
        ({}, [1.043478, 1.005988]),
        ({"policy_term_months": 6}, [1.037037, 1.0]),
        ({"experience_basis": "policy-year"}, [1.024390, 1.0]),  # 1.05 / 1.025
    ],
)
def test_on_level_factors_for_five_percent_in_mid_year(settings, factors):
    changes = {"rate_changes": "segment,effective_date,change\nbook,2016-07-01,0.05"}
    result = calculated(book(tables=changes, **settings))
    assert [round(factor, 6) for factor in by_year(result, "premium.book", "on_level_factor")] == factors


def test_on_level_factors_need_no_date_and_no_premium():
    review = make_review(
        "rate-indication",
        experience="segment,period_end\nbook,2016-12-31",
        rate_changes="segment,effective_date,change\nbook,2017-01-01,0.1",
    )
    result = calculated(review)
    assert result["premium.book/2016-12-31/on_level_factor"] == pytest.approx(1.1)
    assert f"{TOTAL}/indicated_change" not in result.figures


def test_the_two_methods_agree_by_volume():
    settings = {"fixed_expense_ratio": 0.1, "fixed_expense_per_exposure": 11, "ulae_ratio": 0.1}
    # (1,200 × 1.1 + 220 + 220) / 0.75 / 2,200
    for method in ("loss-ratio", "pure-premium"):
        result = calculated(book(indication_method=method, **settings))
        assert result[f"{TOTAL}/indicated_change"] == pytest.approx(1 / 15)
        assert result[f"{TOTAL}/indicated_rate"] == pytest.approx(352 / 3)


def test_past_and_future_trends_meet_at_the_break():
    future = value("annual-trends.book/loss/future_change", 0.2)
    result = calculated(book(future, loss_trend=0.1, trend_break_date=dt.date(2017, 1, 1)))
    assert by_year(result, "losses.book", "trend_factor") == pytest.approx([1.1**0.5 * 1.2**2, 1.2**1.5])


def test_a_policy_year_is_trended_half_a_term_less():
    assert by_year(calculated(book(experience_basis="policy-year")), "losses.book", "trend_period") == [2, 1]


def test_fitted_severity_and_frequency_displace_the_assumed_trend():
    points = "series,period_end,amount\nbook-severity,2016-12-31,100\nbook-severity,2017-12-31,110"
    future = value("annual-trends.book/frequency/future_change", -0.1)
    loss = (
        calculated(book(future, loss_trend=0.5, tables={"trend_points": points}))
        .frame("annual-trends.book")
        .loc["loss"]
    )
    assert loss.tolist() == pytest.approx([0.1, -0.01])


def test_three_ultimates():
    result = calculated(book(expected_loss_ratio=0.75, ultimate_method="cape-cod", tables={"triangles": TRIANGLE}))
    year = result.frame("losses.book").loc["2017-12-31"]
    assert result["losses.book/total/cape_cod_ratio"] == pytest.approx(0.6)  # 1,200 / (1,000 + 1,200 / 1.2)
    assert year[["chain_ladder", "bornhuetter_ferguson", "cape_cod"]].tolist() == pytest.approx([600, 650, 620])
    assert result["losses.book/total/ultimate"] == pytest.approx(1320)


def test_cape_cod_leaves_out_an_excluded_year_and_a_year_may_have_its_own_method():
    review = book(exclude("indication.book/2016-12-31/loss_ratio"), tables={"triangles": TRIANGLE})
    result = calculated(vary(review, assumptions={"book.2017-12-31": {"ultimate_method": "cape-cod"}}))
    assert result["losses.book/total/cape_cod_ratio"] == pytest.approx(0.5)
    assert result[f"{TOTAL}/loss_ratio"] == pytest.approx(0.5)


def test_the_excess_of_large_losses_comes_back_as_a_load():
    large = "segment,period_end,losses,claims\nbook,2016-12-31,250,\nbook,2016-12-31,250,2\nbook,2017-12-31,90,"
    result = calculated(book(large_loss_threshold=100, tables={"large_losses": large}))
    assert by_year(result, "losses.book", "capped") == [500, 500]
    assert result[f"{TOTAL}/large_loss_load"] == pytest.approx(0.2)  # (150 + 50) / 1,000
    assert by_year(result, "indication.book", "losses") == pytest.approx([600, 600])


def test_the_catastrophe_load_is_the_plain_mean_of_the_kept_years():
    history = "segment,year,catastrophe_losses,other_losses\nbook,2001,30,100\nbook,2002,100,1000\nbook,2003,900,100"
    review = book(exclude("catastrophes.book/2003/ratio"), catastrophe_load=0.9, tables={"catastrophes": history})
    assert calculated(review)[f"{TOTAL}/losses"] == pytest.approx(1200 * 1.2)


def test_thin_experience_is_weighted_against_trended_present_rates():
    claims = {"experience": "segment,period_end,premium,losses,claims\nbook,2017-12-31,1000,900,100"}
    settings = {"full_credibility": 400, "prior_indicated_change": 0.1, "prior_filed_change": 0.0}
    assert errors_of(book(tables=claims, **settings))[0].column == "prior_effective_date"
    future = value("annual-trends.book/loss/future_change", 0.21), value("losses.book/2017-12-31/trend_factor", 1)
    result = calculated(book(*future, tables=claims, prior_effective_date=dt.date(2017, 7, 1), **settings))
    assert result[f"{TOTAL}/indicated_change"] == pytest.approx(0.5 * 1.2 + 0.5 * 1.1 * 1.1 - 1)
    assert result["credibility/book/frequency_standard"] == 1082


@pytest.mark.parametrize(
    ("review", "words"),
    [
        (
            book(tables={"experience": "segment,period_end,premium,losses\nbook,2016-12-31,1,1\nbook,2017-12-31,,1"}),
            "has no premium",
        ),
        (
            book(
                fixed_expense_per_exposure=1,
                tables={"experience": "segment,period_end,premium,losses\nbook,2016-12-31,1,1"},
            ),
            "average premium",
        ),
        (book(ultimate_method="bornhuetter-ferguson"), "'expected_loss_ratio'"),
        (book(profit_ratio=0.75), "leave 0.0%"),
        (book(tables={"large_losses": "segment,period_end,losses\nbook,2016-12-31,1"}), "large_loss_threshold"),
        (vary(BOOK, assumptions={"all": {"effective_date": None}}), "effective_date"),
        (make_review("rate-indication"), "no data yet"),
    ],
)
def test_what_an_indication_lacks_is_an_error(review, words):
    (error,) = errors_of(review)
    assert words in error.message
    assert error.remedy


def test_data_under_a_misspelled_segment_is_named():
    result = calculated(book(tables={"rate_changes": "segment,effective_date,change\nboook,2016-07-01,0.05"}))
    assert "The rows of 'boook' in the table 'rate_changes' are not used" in warnings_in(result)
    assert "Did you mean 'book'?" in warnings_in(result)


def test_cape_cod_follows_a_selection_on_the_indications_base():
    premium = value("indication.book/2017-12-31/premium", 2400)
    result = calculated(book(premium, ultimate_method="cape-cod", tables={"triangles": TRIANGLE}))
    assert result["losses.book/total/cape_cod_ratio"] == pytest.approx(0.4)  # 1,200 / (1,000 + 2,400 / 1.2)
    assert result["losses.book/2017-12-31/ultimate"] == pytest.approx(660)  # 500 + 2,400 × 0.4 / 6


def test_a_future_trend_of_zero_counts_although_there_is_no_past_one():
    result = calculated(book(value("annual-trends.book/severity/future_change", 0), loss_trend=0.1))
    assert result.frame("annual-trends.book").loc["loss"].tolist() == [0.1, 0]


def test_large_losses_of_a_year_outside_the_experience_are_left_out_and_named():
    large = "segment,period_end,losses\nbook,2015-12-31,900\nbook,2016-12-31,300"
    result = calculated(book(large_loss_threshold=100, tables={"large_losses": large}))
    assert result[f"{TOTAL}/large_loss_load"] == pytest.approx(0.2)
    assert "no reported losses for 2015-12-31" in warnings_in(result)


def test_losses_that_are_younger_than_their_development_factor_are_named():
    ages = "".join(f"book,multistate,2016-12-31,{age},{age}\n" for age in (12, 24, 36))
    tables = {"triangles": TRIANGLE + ages, "experience": "segment,period_end,premium\nbook,2016-12-31,1000"}
    assert "at 24 months, but are developed from 36 months" in warnings_in(calculated(book(tables=tables)))
