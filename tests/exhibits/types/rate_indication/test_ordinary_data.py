"""Years with no business, negative amounts and years with no claims calculate, and say what was done."""

import datetime as dt

import pytest

from tests.exhibits.types.commercial_auto.small import VANS
from tests.support import calculated, make_review, vary

CHANGE = "indication.book/total/indicated_change"
HEADER = "segment,period_end,premium,exposures,losses,claims\n"
TWO_YEARS = "book,2016-12-31,1000,10,700,2000\nbook,2017-12-31,3000,30,1500,2000"


def review(rows, tables=None, **settings):
    settings = {"effective_date": dt.date(2018, 1, 1), "variable_expense_ratio": 0.5, **settings}
    return make_review("rate-indication", {"all": settings}, experience=HEADER + rows, **(tables or {}))


def weights_of(result, code):
    return [finding.weight for finding in result.findings if finding.code == code]


@pytest.mark.parametrize("first_year", ["0,0,0,0", "0,,,", ",0,,"])
@pytest.mark.parametrize(
    ("settings", "change"),
    [
        ({}, 0.1),  # 2,200 / 4,000 / 0.5
        ({"indication_method": "pure-premium"}, 0.1),
        ({"ultimate_method": "cape-cod"}, 0.1),
        ({"year_weights": "equal"}, 0.2),  # the mean of 70% and 50%
        ({"year_weights": [0.2, 0.2, 0.6]}, 0.1),
    ],
)
def test_a_year_without_business_has_no_weight(first_year, settings, change):
    result = calculated(review(f"book,2015-12-31,{first_year}\n{TWO_YEARS}", **settings))
    assert result[CHANGE] == pytest.approx(change)
    assert weights_of(result, "year-without-business") == ["note"]
    assert not weights_of(result, "year-without-base")


def test_the_triangle_need_not_have_a_year_without_business():
    triangle = "segment,scope,period_end,age_months,losses\nbook,state,2016-12-31,12,700\nbook,state,2017-12-31,12,1500"
    result = calculated(review(f"book,2015-12-31,0,0,,0\n{TWO_YEARS}", {"triangles": triangle}))
    assert result[CHANGE] == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("first_year", "settings", "change"),
    [
        ("0,0,200,1", {}, 0.2),  # 2,400 / 4,000
        ("-1000,-10,200,1", {}, 0.6),  # 2,400 / 3,000
        ("-1000,-10,200,1", {"year_weights": "equal"}, 0.2),
    ],
)
def test_a_year_with_losses_and_no_positive_premium_draws_a_check(first_year, settings, change):
    result = calculated(review(f"book,2015-12-31,{first_year}\n{TWO_YEARS}", **settings))
    assert result[CHANGE] == pytest.approx(change)
    assert weights_of(result, "year-without-base") == ["check"]


@pytest.mark.parametrize("amounts", ["0,0,0,0", "-50,1,10,1"])
def test_a_segment_without_premium_does_not_stop_the_others(amounts):
    result = calculated(review(f"{TWO_YEARS}\nvans,2017-12-31,{amounts}"))
    assert result["summary/total/indicated_change"] == pytest.approx(0.1)
    assert weights_of(result, "no-business") == ["check"]


TRANSACTIONS = """
    segment,scope,accident_date,transaction_date,amount
    book,state,2016-05-01,2016-08-01,175
    book,state,2016-05-01,2017-08-01,525
"""


@pytest.mark.parametrize(("method", "ultimate"), [("bornhuetter-ferguson", 1350), ("chain-ladder", 0)])
def test_a_year_with_no_transactions_yet_has_no_losses_so_far(method, ultimate):
    settings = {"evaluation_date": dt.date(2017, 12, 31), "ultimate_method": method, "expected_loss_ratio": 0.6}
    rows = "book,2016-12-31,1000,10,,2000\nbook,2017-12-31,3000,30,,0"
    result = calculated(review(rows, {"transactions": TRANSACTIONS}, **settings))
    assert result["losses.book/2017-12-31/ultimate"] == pytest.approx(ultimate)  # 1,800 × (1 − 1 / 4)
    assert weights_of(result, "year-without-claims") == ["check"]
    assert weights_of(result, "nothing-to-develop") == ([] if ultimate else ["check"])


def test_a_bureau_year_without_loss_costs_gives_up_its_weight():
    experience = (
        "segment,period_end,loss_costs,losses,claims\nvans,2020-12-31,0,0,0\nvans,2021-12-31,1000000,650000,220"
    )
    result = calculated(vary(VANS, experience=experience))
    # 650,000 × 1.2 × 1.1 × 1.269 / 1,000,000
    assert result["indication.vans/total/experience_ratio"] == 1.089
    assert weights_of(result, "year-without-business") == ["note"]
