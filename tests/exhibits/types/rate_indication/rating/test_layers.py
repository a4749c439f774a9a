"""Limit and deductible factors, on claims that are worked by hand."""

import datetime as dt

import pytest

from tests.exhibits.types.rate_indication.rating.plans import error_of, messages, plan
from tests.exhibits.types.rate_indication.records.extracts import TERM, extracts
from tests.support import calculated

PAYMENTS = "deductible,losses\n,100\n,900\n500,1500"


def sizes(rows, factors=None, **given):
    return plan(factors=factors, tables={"loss_sizes": rows}, **given)


def test_each_deductible_uses_only_the_policies_that_could_show_it():
    result = calculated(sizes(PAYMENTS, deductibles=[500, 0, 1000]))
    assert result["deductibles.book/500/retained"] == pytest.approx(0.4)
    assert result["deductibles.book/1000/retained"] == pytest.approx(0.4 * (1 - 900 / 1900))
    assert result["deductibles.book/0/factor"] == pytest.approx(2.5)


def test_a_limit_applies_after_the_deductible_and_a_layer_leaves_out_lower_limits():
    result = calculated(sizes("deductible,limit,losses\n,100,100\n,100,40\n50,300,250\n,300,70", limits=[100, 300]))
    assert result["limits.book/100/limited_severity"] == 310 / 4
    assert result["limits.book/300/layer_severity"] == 150 / 2
    assert result["limits.book/300/factor"] == pytest.approx(152.5 / 77.5)


def test_sizes_are_trended_and_limits_stay():
    rows = "period_end,losses\n2024-12-31,50\n2024-12-31,95"
    result = calculated(sizes(rows, limits=[100, 200], size_trend=0.1, effective_date=dt.date(2025, 7, 1)))
    assert result["limits.book/100/losses"] == pytest.approx(50 * 1.21 + 100)
    assert result["limits.book/200/losses"] == pytest.approx(95 * 1.21 - 100)


def by_deductible(level):
    factors = f"variable,level,current\ndeductible,0,1\ndeductible,{level},0.9"
    cells = f"deductible,exposures\n0,10\n{level},10"
    return sizes(PAYMENTS, factors, cells=cells, deductibles=[0, 500], relativity_method="deductibles")


def test_a_variable_takes_the_factors_of_its_amounts_with_full_credibility():
    assert calculated(by_deductible(500))["relativities.book.deductible/500/selected"] == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("review", "words"),
    [
        (by_deductible(250), "The level '250'"),
        (sizes("above,up_to,claims,losses\n0,200,2,150", limits=[100]), "100 falls inside the band from 0 to 200"),
        (sizes("above,up_to,claims,losses\n0,100,2,250", limits=[100]), "average claim outside"),
        (sizes("limit,losses\n100,120", limits=[100]), "average claim outside"),
        (sizes("limit,losses\n100,80", limits=[100, 200]), "a limit of 200 or more"),
        (sizes("deductible,losses\n500,80", deductibles=[0, 500]), "a deductible of 0 or less"),
        (sizes(PAYMENTS, limits=[100], size_trend=0.1), "without a period"),
    ],
)
def test_sizes_that_cannot_price_a_layer_are_refused(review, words):
    assert words in error_of(review)


def test_sizes_without_amounts_to_price_are_reported():
    assert "no limits or deductibles" in messages(calculated(sizes(PAYMENTS)), "rows-not-used")[0]


def recorded(deductible):
    policies = f"{TERM},deductible\nA,2024-01-01,2024-12-31,1,1200,{deductible}"
    claims = "policy,accident_date,paid,alae\nA,2024-03-01,1500,200\nA,2024-05-01,100,"
    return extracts(policies=policies, claims=claims, deductibles=[500, 1000])


def test_claim_records_take_their_policys_deductible_and_leave_out_alae():
    result = calculated(recorded(500))
    assert result["deductibles.book/1000/factor"] == pytest.approx(1000 / 1600)
    assert not messages(result, "sizes-without-terms")


def test_claim_records_need_deductibles_that_are_amounts():
    assert "None of the 2 claims" in messages(calculated(recorded("")), "sizes-without-terms")[0]
    assert "'2%' is not an amount" in error_of(recorded("2%"))
