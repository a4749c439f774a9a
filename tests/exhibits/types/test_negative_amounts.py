"""Recoveries, credits and empty years calculate in the tables where they do no harm."""

import pytest

from tests.exhibits.types.commercial_auto.small import VANS
from tests.exhibits.types.rate_indication.test_overall import BOOK
from tests.support import calculated, errors_of, vary

POLICIES = "policy,segment,premium,proposed_premium\n1,book,120,130\n1,book,-20,-20\n2,book,0,0\n"


def test_a_year_of_net_wind_recoveries_lowers_the_average():
    history = "segment,period_end,wind_losses,total_losses\nvans,2020-12-31,-10,90\nvans,2021-12-31,30,130"
    assert calculated(vary(VANS, wind_water=history))["wind-water.vans/average/ratio"] == pytest.approx(0.1)


def test_a_territory_with_net_recoveries_is_weighted_by_its_credibility():
    territories = VANS.tables["territories"].frame.to_csv(index=False).replace(",160.0,400.0", ",-20.0,16.0")
    result = calculated(vary(VANS, territories=territories))
    row = result.frame("relativities.vans.territory").loc["1"]
    assert (row["formula"], row["credibility"]) == pytest.approx((-0.1, 0.1))
    assert row["weighted"] > 0


def test_a_credit_counts_in_its_policy_and_a_policy_without_premium_in_nothing():
    total = calculated(vary(BOOK, policies=POLICIES)).frame("impact").loc["total"]
    assert [*total[["premium", "policies", "max_change"]]] == pytest.approx([100, 1, 0.1])


@pytest.mark.parametrize("row", ["3,book,-5,-5", "3,book,0,5"])
def test_a_policy_with_no_premium_to_change_is_refused(row):
    (error,) = errors_of(vary(BOOK, policies=POLICIES + row))
    assert (error.row, error.column) == (5, "premium")


def test_expenses_of_a_year_without_premium_are_named_and_left_out():
    expenses = "segment,year,premium,variable\nbook,2019,0,7\nbook,2020,100,20\nbook,2021,100,30"
    result = calculated(vary(BOOK, underwriting_expenses=expenses))
    assert result["underwriting.book/selected/variable_expense_ratio"] == 0.25
    assert [each.row for each in result.findings if each.code == "year-without-base"] == [2]
