"""The profit provision and the return on surplus. The expected values are worked by hand."""

import pytest

from tests.exhibits.types.rate_indication.filed import TOTAL, book, codes, messages, only_error
from tests.support import calculated, value

INVESTMENT = {
    "premium_to_surplus": 2,
    "investment_yield": 0.04,
    "tax_rate": 0.2,
    "profit_premium": 1000,
    "unearned_reserve": 400,
    "unearned_tax_ratio": 0.04,
    "agents_balance_ratio": 0.1,
    "reserve_ratio": 1.5,
    "prepaid_share": 0.5,
}
PROVISION = "underwriting.book/selected/profit_ratio"


def insurer(*selections, **settings):
    return book(*selections, **(INVESTMENT | {"variable_expense_ratio": 0.25} | settings))


def test_the_provision_that_earns_the_target_is_rounded_and_used():
    result = calculated(insurer(target_return=0.12))
    # 400 × (1 − 0.125 − 0.04) − 100, and then (0.04 − 0.04 × (0.234 + 1.125)) / 0.74.
    assert result["profit.book/total/premium_funds"] == pytest.approx(234)
    assert result["profit.book/target/profit_ratio"] == pytest.approx(-0.01436 / 0.74)
    assert result["profit.book/target/surplus_return"] == pytest.approx(0.12)
    assert result[PROVISION] == -0.019
    assert result["profit.book/selected/funds"] == pytest.approx(1387.5)
    assert result["profit.book/selected/surplus_return"] == pytest.approx(0.1206)
    assert result[TOTAL + "indicated_change"] == pytest.approx(0.6 / 0.769 - 1)
    assert "profit" not in messages(result, "default-used")


@pytest.mark.parametrize(
    "review",
    [
        insurer(profit_ratio=0.05),
        insurer(profit_ratio=0.05, target_return=0.12),
        insurer(value(PROVISION, 0.05), target_return=0.12),
    ],
)
def test_a_provision_that_is_given_stands_and_its_return_is_shown(review):
    result = calculated(review)
    assert result[PROVISION] == 0.05
    # Funds of 234 + 0.70 × 1,500 earn 5.136% of premium.
    assert result["profit.book/selected/surplus_return"] == pytest.approx((0.04 + 0.05136) * 2 + 0.04)
    assert "assumption-not-used" not in codes(result)


def test_adjustment_expense_is_not_prepaid_and_is_reserved_with_the_losses():
    rows = "segment,category,ratio\nbook,commission,0.15\nbook,general,0.1\nbook,ulae,0.05"
    keys = {"book.commission": {"prepaid_share": 1}}
    result = calculated(book(tables={"expense_categories": rows}, keys=keys, fixed_share=0, **INVESTMENT))
    assert result["profit.book/total/prepaid_ratio"] == pytest.approx(0.2)
    assert result["profit.book/selected/loss_reserves"] == pytest.approx(0.75 * 1500)


def test_a_category_with_no_ratio_is_said_not_to_be_prepaid():
    rows = {"expense_categories": "segment,category,year,amount,exposures\nbook,general,2024,500,100"}
    result = calculated(book(tables=rows, fixed_share=1, expense_trend=0, **INVESTMENT))
    assert result["profit.book/total/prepaid_ratio"] == 0
    assert "prepaid" in messages(result, "empty-counts-as-zero")


@pytest.mark.parametrize("name", INVESTMENT)
def test_each_input_of_the_return_is_needed(name):
    assert only_error(insurer(target_return=0.12, **{name: None})).column == name


def test_a_target_that_no_provision_reaches_is_an_error():
    assert "No profit provision" in only_error(insurer(target_return=0.12, investment_yield=0.6)).message


def test_an_unearned_reserve_given_as_a_ratio_draws_a_check():
    assert "nearned" in messages(calculated(insurer(unearned_reserve=0.4)), "implausible-value")


def test_investment_inputs_alone_are_named_as_unused():
    result = calculated(insurer(premium_to_surplus=None))
    assert "profit.book" not in result.exhibits
    assert "investment_yield" in messages(result, "assumption-not-used")
