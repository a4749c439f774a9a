"""Provisions for catastrophes and reinsurance. The expected values are worked by hand."""

import pytest

from tests.exhibits.types.rate_indication.filed import (
    NO_EXPOSURES,
    NO_PREMIUM,
    TOTAL,
    YEAR,
    book,
    codes,
    messages,
    only_error,
)
from tests.support import calculated, exclude, value

INSURED = (
    "series,period_end,amount\nbook-insured,2022-12-31,100\nbook-insured,2023-12-31,121\nbook-insured,2024-12-31,121"
)
HISTORY = (
    "segment,year,catastrophe_losses,amount_insured\nbook,2022,1000,10000\nbook,2023,9000,30000\nbook,2024,0,40000"
)
BY_PURE_PREMIUM = {"indication_method": "pure-premium"}


def provisions(*rows):
    header = "segment,provision,basis,value,lae,recoveries,effective_date"
    return {"provisions": "\n".join([header, *(f"book,{row}" for row in rows)])}


@pytest.mark.parametrize("method", ["loss-ratio", "pure-premium"])
def test_each_basis_gives_an_amount_per_exposure_and_a_ratio(method):
    rows = provisions("hail,exposure,50,add,,", "quake,premium,0.02,included,,", "treaty,total,7000,included,4000,")
    result = calculated(book(tables=rows, ulae_ratio=0.1, variable_expense_ratio=0.2, indication_method=method))
    for provision, per_exposure in (("hail", 55), ("quake", 20), ("treaty", 30), ("total", 105)):
        assert result[f"provisions.book/{provision}/per_exposure"] == pytest.approx(per_exposure)
        assert result[f"provisions.book/{provision}/ratio"] == pytest.approx(per_exposure / 1000)
    assert result["provisions.book/treaty/net"] == 3000
    assert result[TOTAL + "indicated_rate"] == pytest.approx((660 + 105) / 0.8)
    assert result[TOTAL + "indicated_change"] == pytest.approx((0.66 + 0.105) / 0.8 - 1)
    assert not [code for code in codes(result) if code.endswith("not-used")]


def test_a_dated_contract_is_spread_over_the_book_as_it_will_have_grown():
    half_year = "segment,period_end,months,exposures,losses\nbook,2024-12-31,6,50,30000"
    rows = provisions("treaty,total,12100,included,,2026-04-01")
    result = calculated(book(experience=half_year, tables=rows, exposure_growth=0.1, **BY_PURE_PREMIUM))
    # From 2024-10-01 to 2026-10-01, on 100 exposures a year.
    assert result["provisions.book/treaty/base"] == pytest.approx(121)
    assert result[TOTAL + "indicated_rate"] == pytest.approx(700)
    assert only_error(book(tables=rows)).column == "exposure_growth"


@pytest.mark.parametrize(("start", "point"), [("actual", 121), (None, (100 * 121 * 121) ** (1 / 3) * 1.1)])
def test_the_amount_insured_is_projected_from_its_latest_point(start, point):
    tables = provisions("hurricane,insured,0.5,included,,") | {"trend_points": INSURED}
    result = calculated(
        book(tables=tables, keys={"book": {"insured_start": start}, "book-insured": {"trend_scale": 1000}})
    )
    # The fit grows by 10% a year, for the 2.5 years from 2024-07-01.
    assert result["provisions.book/total/amount_insured"] == pytest.approx(point * 1.1**2.5)
    assert result["provisions.book/hurricane/per_exposure"] == pytest.approx(0.5 * point * 1.1**2.5)


def test_an_excluded_point_is_not_the_start_of_the_amount_insured():
    tables = provisions("hurricane,insured,0.5,included,,") | {"trend_points": INSURED}
    result = calculated(book(exclude("trend.book-insured/2024-12-31/actual"), tables=tables))
    assert result["provisions.book/total/amount_insured"] == pytest.approx(121 * 1.21**3.5)


def test_a_history_by_amount_insured_is_a_provision_and_no_load():
    flat = value("trend.book-insured/selected/annual_change", 0)
    tables = {"catastrophes": HISTORY, "trend_points": INSURED}
    result = calculated(book(flat, tables=tables, ulae_ratio=0.1, insured_start="actual"))
    assert result["catastrophes.book/average/ratio"] == pytest.approx(0.4 / 3)
    assert result[TOTAL + "catastrophe_load"] == 0
    assert result["provisions.book/catastrophes/per_exposure"] == pytest.approx(0.4 / 3 * 1.1 * 121)
    assert "counted-twice" not in codes(result)
    assert "counted-twice" in codes(calculated(book(tables=tables, catastrophe_load=0.1)))


def test_provisions_are_added_after_credibility():
    settings = {"total_claims": 250, "full_credibility": 1000, "complement": "loss-ratio", "complement_value": 0.8}
    result = calculated(book(tables=provisions("hurricane,premium,0.1,included,,"), **settings))
    assert result[TOTAL + "weighted_ratio"] == pytest.approx(0.7 + 0.1)


@pytest.mark.parametrize(
    ("experience", "settings", "row", "lacking"),
    [
        (NO_EXPOSURES, {}, "hail,exposure,50,add,,", "exposures"),
        (NO_PREMIUM, BY_PURE_PREMIUM, "hail,premium,0.05,add,,", "premium"),
    ],
)
def test_a_provision_of_the_other_method_needs_the_average_premium(experience, settings, row, lacking):
    assert only_error(book(experience=experience, tables=provisions(row), **settings)).column == lacking
    result = calculated(book(experience=experience, tables=provisions(row), average_premium=1000, **settings))
    assert result[TOTAL + "indicated_change"] == pytest.approx(-0.35)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (provisions("hurricane,insured,0.5,add,,"), "no amount of insurance"),
        ({"catastrophes": HISTORY + "\nbook,2021,5,", "trend_points": INSURED}, "needed in every year"),
        ({"catastrophes": "segment,year,catastrophe_losses\nbook,2024,5"}, "needed in every year"),
        (provisions("catastrophes,exposure,5,add,,") | {"catastrophes": HISTORY}, "already gives a provision"),
    ],
)
def test_what_a_provision_lacks_is_an_error(tables, words):
    assert words in only_error(book(tables=tables)).message


def test_a_years_cost_needs_a_latest_year_with_business():
    review = book(experience=YEAR + "\nbook,2025-12-31,0,0,0", tables=provisions("treaty,total,100,included,,"))
    assert "to be spread over" in only_error(review).message


def test_inputs_of_provisions_that_move_nothing_are_named():
    rows = provisions("hail,exposure,50,add,,2026-01-01")
    result = calculated(book(tables=rows | {"trend_points": INSURED}, exposure_growth=0.02, insured_start="actual"))
    assert "date of the provision 'hail'" in messages(result, "cell-not-used")
    assert "book-insured" in messages(result, "rows-not-used")
    unused = messages(result, "assumption-not-used")
    assert "exposure_growth" in unused
    assert "insured_start" in unused


def test_provisions_beside_bureau_rates_alone_are_named():
    classes = {"bureau_loss_costs": "segment,class,exposures,current,loss_cost\nbook,a,10,100,70"}
    result = calculated(book(experience=None, tables=provisions("hail,exposure,5,add,,") | classes))
    assert "provisions move none" in messages(result, "rows-not-used")


def test_a_provision_on_the_basis_total_is_not_read_as_a_totals_row():
    rows = provisions("hail,exposure,50,included,,", "wind,exposure,50,included,,", "treaty,total,100,included,,")
    assert calculated(book(tables=rows))["provisions.book/total/per_exposure"] == pytest.approx(101)
