"""Factors for occurrence and aggregate limits, and their pages."""

import numpy as np
import pytest

from tests.exhibits.types.increased_limits.cases import TABLES, frame_of, small, tennessee
from tests.support import calculated, cap, example_result, no_change, value, warnings_in

CELL = "manual.table-3/200000-500000"


def page(result, table="table-3", column="selected_factor"):
    return result.frame(f"manual.{table}")[column].dropna()


@pytest.fixture(scope="module")
def filed():
    return example_result("increased-limits")


def test_aggregate_ratios_agree_with_a_monte_carlo_run(filed):
    random, review = np.random.default_rng(5), tennessee()
    severity = frame_of(review, "severity").query("segment == 'table-3'")
    frequency = frame_of(review, "frequency")[1:]  # the first kind of policy has no claims to speak of
    kind = random.choice(len(frequency), 4_000_000, p=frequency["weight"] / frequency["weight"].sum())
    counts = random.poisson(random.gamma(frequency["r"].to_numpy()[kind], 1 / frequency["beta"].to_numpy()[kind]))
    policy = np.repeat(np.arange(len(counts)), counts)
    sizes = random.exponential(random.choice(severity["mean"], len(policy), p=severity["weight"]))
    for limit, aggregate in [(25_000, 50_000), (100_000, 100_000), (200_000, 300_000), (1_000_000, 1_000_000)]:
        totals = np.bincount(policy, np.minimum(sizes, limit))
        lost = np.maximum(totals - aggregate, 0)
        share = lost.sum() / totals.sum()
        error = np.sqrt(((lost - share * totals) ** 2).sum()) / totals.sum()
        assert error < 0.001
        assert 1 - filed[f"manual.table-3/{limit}-{aggregate}/aggregate_ratio"] == pytest.approx(share, abs=3 * error)


@pytest.mark.parametrize("mean_count", [1e-12, 0.5, 200])
def test_aggregate_ratio_of_a_geometric_count_of_exponentials_is_the_closed_form(mean_count):
    aggregate = round(2000 * (1 + mean_count))
    manual = f"segment,occurrence_limit,aggregate_limit\na,1000000,{aggregate}"
    result = calculated(small(manual=manual, frequency=f"weight,r,beta\n1,1,{1 / mean_count}"))
    assert result[f"manual.a/1000000-{aggregate}/aggregate_ratio"] == pytest.approx(
        1 - np.exp(-2), abs=2e-4 if mean_count > 1 else 1e-6
    )


def test_model_factor_cuts_indemnity_but_not_alae():
    result = calculated(
        small(
            value("manual.a/1000-2000/aggregate_ratio", 1),
            value("manual.a/2000-2000/aggregate_ratio", 0.8),
            manual="segment,occurrence_limit,aggregate_limit\na,2000,2000",
            frequency="weight,r,beta\n1,1,1",
        )
    )
    assert result["manual.a/2000-2000/model_factor"] == pytest.approx((865 * 0.8 + 200) * (1 + 107 / 1065) / 915)
    assert result["manual.a/1000-2000/current_factor"] == 1


def test_filed_pages_are_consistent_and_show_each_cell_once(filed):
    for table in TABLES:
        assert filed[f"manual.{table}/total/violations"] == 0
        grids = [filed.exhibits[f"{name}.{table}"] for name in ("page", "referral-page")]
        shown = [cell for grid in grids for (_, column), cell in grid.cells.items() if column in grid.manual]
        assert sorted(cell.row for cell in shown) == sorted(page(filed, table).index)
    assert filed.exhibits["page.table-1"]["200000"]["table-1-25000"].value == 0.75
    assert next(iter(filed.exhibits["referral-page.table-1"].rows)) == "1500000"


def test_the_anchor_keeps_its_model_factor_and_a_tie_goes_to_the_lower_aggregate():
    result = calculated(tennessee(assumptions={"table-3": {"anchor_multiple": 2}}))  # 400 is between 300 and 500
    assert page(result).filter(regex="^200000-").tolist() == [1.16, 1.19, 1.21, 1.22, 1.23, 1.24, 1.25]


@pytest.mark.parametrize("column", ["selected_factor", "indicated_factor"])
def test_a_selection_that_breaks_a_page_moves_no_other_cell_and_names_the_cells(filed, column):
    result = calculated(tennessee(value(f"{CELL}/{column}", 1.17)))
    assert page(result).compare(page(filed)).index.tolist() == ["200000-500000"]
    unfollowed, warning = result.findings
    assert unfollowed.code == "summary-cannot-follow"
    assert "falls from 200,000 / 300,000 (1.18) to 200,000 / 500,000 (1.17)" in warning.message
    assert "from 200,000 / 500,000 (1.17) to 200,000 / 600,000 (1.21) is steeper" in warning.message
    assert "from 200,000 / 500,000 (1.17) to 300,000 / 500,000" in warning.message
    assert warning.figure == f"{CELL}/selected_factor"
    assert result["manual.table-3/total/violations"] == 3


def test_a_selected_occurrence_factor_carries_into_its_cells(filed):
    result = calculated(tennessee(value("factors.table-3/1000000/selected_factor", 1.7)))
    moved = page(result, column="model_factor") / page(filed, column="model_factor")
    assert moved.filter(regex="^1000000-").tolist() == pytest.approx([1.7 / 1.77] * 8)
    assert set(moved.filter(regex="^(?!1000000-)")) == {1}


def test_a_cap_on_every_cell_sets_the_factors_that_it_reaches():
    result = calculated(tennessee(cap("manual.table-3/*/selected_change", high=0.02)))
    assert result["manual.table-3/10000000-10000000/selected_factor"] == 2.85  # 2.79 × 1.02
    assert result["manual.table-3/10000000-10000000/selected_change"] == 0.02
    assert result["manual.table-3/10000000-10000000/filed_change"] == pytest.approx(2.85 / 2.79 - 1)
    assert result[f"{CELL}/selected_factor"] == 1.2


@pytest.mark.parametrize(
    ("row", "frozen"),
    [
        ("summary/total", "."),
        ("summary/table-3", "."),
        ("changes.table-3/200000", "^200000-"),
        (CELL, "^200000-500000$"),
    ],
)
def test_an_nc_freezes_the_cells_under_it(filed, row, frozen):
    result = calculated(tennessee(no_change(f"{row}/selected_change"), value(f"{CELL}/selected_factor", 9)))
    expected = page(filed).copy()
    expected.update(page(filed, column="current_factor").filter(regex=frozen))
    assert page(result).equals(expected)
    assert "an N.C. freezes that figure" in warnings_in(result)


def test_a_new_cell_is_priced_under_an_nc_and_has_no_change(filed):
    manual = frame_of(tennessee(), "manual")
    manual.loc[manual["occurrence_limit"] == 25_000, "current_factor"] = None
    result = calculated(tennessee(no_change("summary/total/selected_change"), manual=manual))
    assert result["manual.table-1/25000-100000/selected_factor"] == 0.74
    assert "manual.table-1/25000-100000/selected_change" not in result.figures


def test_a_very_large_rate_prints_in_full():
    assert example_result("increased-limits").exhibits["frequency"]["1"]["beta"].text == "9,985,808,490,000"
