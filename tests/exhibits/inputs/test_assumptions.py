"""How assumptions are found and checked."""

import datetime as dt

import pytest

from tests.exhibits.types.commercial_auto.small import VANS
from tests.support import calculated, errors_of, example, vary, warnings_in


def test_a_dotted_key_comes_before_its_first_part_which_comes_before_all():
    settings = {"all": {"full_credibility": 1}, "vans.territory": {"full_credibility": 6400}}
    result = calculated(vary(VANS, assumptions=settings))
    assert result["relativities.vans.territory/01/credibility"] == 0.5
    assert result["indication.vans/total/credibility"] == 0.5
    assert result["assumptions/vans.territory/full_credibility"] == 6400
    assert result["assumptions/all/policy_term_months"] == 12


def test_trend_runs_to_the_average_accident_date():
    settings = {"trend_date": dt.date(2023, 4, 16), "rates_in_effect_months": 24, "policy_term_months": 6}
    # From July 2021: 21.5 months to the trend date, 12 to the average writing and 3 to the average accident.
    assert calculated(vary(VANS, assumptions={"all": settings}))["losses.vans/2021-12-31/trend_period"] == 3.042


@pytest.mark.parametrize(
    ("assumptions", "words"),
    [
        ({"all": {"tail_facter": 1}}, "Did you mean 'tail_factor'?"),
        ({"all": {"tail_factor": "1.05"}}, "Make it a number above 0"),
        ({"all": {"tail_factor": True}}, "Make it a number above 0"),
        ({"all": {"development_periods": 2.5}}, "a whole number above 0 or 'all'"),
        ({"all": {"development_rounding": ["link"]}}, "a list drawn from"),
        ({"all": {"effective_date": "soon"}}, "a date such as"),
        ({"van": {"tail_factor": 1}}, "Did you mean 'vans'?"),
        ({"all": {"effective_date": None}}, "'effective_date' (Effective date) is needed for 'vans'"),
        ({"all": {"prior_effective_date": dt.date(2024, 1, 1)}}, "is after the date"),
    ],
)
def test_a_bad_assumption_is_an_error_with_its_remedy(assumptions, words):
    (error,) = errors_of(vary(VANS, assumptions=assumptions))
    assert words in str(error)


def test_an_assumption_under_a_key_that_never_reads_it_draws_a_warning():
    result = calculated(vary(VANS, assumptions={"costs": {"tail_factor": 1.5}}))
    assert "'tail_factor' under 'costs' has no effect" in warnings_in(result)


def test_a_threshold_that_this_years_claims_do_not_need_is_not_misplaced():
    review = vary(example("commercial-auto"), assumptions={"ttt-liability": {"full_credibility": 3000}})
    result = calculated(review)
    assert result["indication.ttt-liability/2017-06-30/weight"] == 0.7
    assert "three_year_claims" not in warnings_in(result)
